use std::fmt;
use std::path::Path;

use clap::ValueEnum;

#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
pub enum Format {
    Png,
    #[value(alias = "jpg")]
    Jpeg,
    Exr,
    Gif,
    Apng,
    #[value(alias = "m4v")]
    Mp4,
    Webm,
    Mov,
    Y4m,
    #[value(alias = "rgb")]
    Rgb24,
    Rgba,
    Wav,
}

impl Format {
    pub fn of_path(path: &Path) -> Option<Self> {
        Self::from_str(path.extension()?.to_str()?, true).ok()
    }

    /// The names of the formats that pass `test`, for a message.
    pub fn list(test: impl Fn(Self) -> bool) -> String {
        let formats = Self::value_variants().iter().filter(|format| test(**format));
        formats.map(ToString::to_string).collect::<Vec<_>>().join(", ")
    }

    /// Whether ffmpeg encodes it.
    pub fn is_video(self) -> bool {
        matches!(self, Self::Mp4 | Self::Webm | Self::Mov)
    }

    /// Whether one file can hold many frames.
    pub fn holds_many(self) -> bool {
        !matches!(self, Self::Png | Self::Jpeg | Self::Exr)
    }

    /// Whether an encoded frame is a file in its own right.
    pub fn stands_alone(self) -> bool {
        matches!(self, Self::Png | Self::Jpeg | Self::Exr | Self::Rgb24 | Self::Rgba)
    }

    /// Whether frames can be written to a pipe as they come.
    pub fn streams(self) -> bool {
        matches!(self, Self::Png | Self::Jpeg | Self::Y4m | Self::Rgb24 | Self::Rgba | Self::Wav)
    }

    pub fn has_alpha(self) -> bool {
        !matches!(self, Self::Jpeg | Self::Mp4 | Self::Y4m | Self::Rgb24 | Self::Wav)
    }

    pub fn has_depth(self) -> bool {
        matches!(self, Self::Png | Self::Apng | Self::Mov)
    }

    pub fn has_quality(self) -> bool {
        matches!(self, Self::Jpeg | Self::Mp4 | Self::Webm)
    }

    /// What a frame is encoded as before it is joined to others.
    pub fn of_one_frame(self) -> Self {
        if self.is_video() || self == Self::Apng { Self::Png } else { self }
    }
}

impl fmt::Display for Format {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.to_possible_value().ok_or(fmt::Error)?.get_name())
    }
}
