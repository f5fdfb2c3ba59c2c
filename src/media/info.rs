use std::path::Path;

use super::kind::{self, Kind};
use super::{audio, picture};
use crate::program::diagnostic::Error;

/// What a picture, a video, an audio file or a numbered sequence holds.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct MediaInfo {
    /// The width and height, after any rotation. An audio file has none.
    pub size: Option<[u32; 2]>,
    /// A video's frames a second, as a numerator and a denominator. If the rate varies, this is its usual one.
    pub rate: Option<[u32; 2]>,
    /// How long a video or an audio file plays before it loops.
    pub seconds: Option<f64>,
    /// How many pictures a sequence has. It shows one in each frame, at any rate.
    pub frames: Option<u32>,
    /// Whether it has a sound track.
    pub has_sound: bool,
}

impl MediaInfo {
    /// `picture`, `video` or `audio`, going by a file's extension alone.
    pub fn kind_by_name(path: impl AsRef<Path>) -> Option<&'static str> {
        let path = path.as_ref();
        let is_picture = image::ImageFormat::from_path(path).is_ok_and(|format| format.reading_enabled());
        let kinds = [
            (is_picture, "picture"),
            (kind::is_named_as_video(path), "video"),
            (kind::is_named_as_audio(path), "audio"),
        ];
        kinds.into_iter().find_map(|(fits, kind)| fits.then_some(kind))
    }

    /// Looks at a file, or at the files of a pattern such as `shot/####.png`.
    pub fn of(path: impl AsRef<Path>) -> Result<Self, Error> {
        let path = path.as_ref();
        Ok(match kind::of(path)? {
            Kind::Picture => Self { size: Some(picture::size(path)?), ..Self::default() },
            Kind::Sequence(files) => Self {
                size: Some(picture::size(&files[0])?),
                frames: Some(files.len() as u32),
                ..Self::default()
            },
            Kind::Video(clip) => clip.info().clone(),
            Kind::Audio => Self { seconds: Some(audio::seconds(path)?), has_sound: true, ..Self::default() },
        })
    }
}
