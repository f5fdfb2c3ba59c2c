use std::fs::File;
use std::io::{self, Read, Seek, SeekFrom, Write};
use std::path::{Path, PathBuf};

use clap::builder::{PossibleValuesParser, TypedValueParser};
use clap::value_parser;
use image::codecs::jpeg::JpegEncoder;
use image::{ExtendedColorType, ImageReader};

use super::queue::{Incoming, Layout};
use super::{Format, exr, ffmpeg, gif, png, y4m};
use crate::cli::options::{FrameOptions, Rate, Size};
use crate::terminal::Failure;
use crate::terminal::is_standard_stream;

/// The most pixels for the formats that need a whole frame in memory. The others take it in strips.
const LARGEST_WHOLE_FRAME: usize = 16_384 * 16_384;

const DEFAULT_QUALITY: u8 = 90;

#[derive(clap::Args)]
pub struct EncodingOptions {
    /// The output's format [default: from its extension]
    #[arg(long, value_name = "NAME", ignore_case = true)]
    format: Option<Format>,

    /// Keep the shader's alpha; otherwise the picture is opaque
    #[arg(long)]
    alpha: bool,

    /// Bits per channel of a PNG, an APNG or a MOV's source [default: 8]
    #[arg(long, value_name = "BITS", value_parser = PossibleValuesParser::new(["8", "16"]).map(|bits| bits == "16"))]
    depth: Option<bool>,

    /// The quality of a JPEG, MP4 or WebM, from 1 to 100 [default: 90]
    #[arg(long, value_name = "Q", value_parser = value_parser!(u8).range(1..=100))]
    quality: Option<u8>,
}

impl EncodingOptions {
    pub fn encoding(&self, output: &Path, frames: &FrameOptions) -> Result<Encoding, Failure> {
        let format = self.format.or_else(|| Format::of_path(output)).ok_or_else(|| {
            Failure::Usage(match is_standard_stream(output) {
                true => format!("standard output needs a --format: {}", Format::list(Format::streams)),
                false => {
                    let known = Format::list(|_| true);
                    format!("{} needs a known extension, or --format: {known}", output.display())
                }
            })
        })?;
        let deep = self.depth == Some(true);
        for (is_given, option, applies) in [
            (self.alpha, "--alpha", Format::has_alpha as fn(Format) -> bool),
            (deep, "--depth 16", Format::has_depth),
            (self.quality.is_some(), "--quality", Format::has_quality),
        ] {
            if is_given && !applies(format) {
                let others = Format::list(applies);
                return Err(Failure::Usage(format!("{option} does not apply to {format}, only to {others}")));
            }
        }
        let needs_whole_frame =
            format.is_video() || matches!(format, Format::Jpeg | Format::Gif | Format::Y4m);
        if needs_whole_frame && frames.size.pixels() > LARGEST_WHOLE_FRAME {
            let limit = format!("a {format} frame has at most {LARGEST_WHOLE_FRAME} pixels");
            return Err(Failure::Usage(format!("{limit}; png and exr have no such limit")));
        }
        let quality = self.quality.unwrap_or(DEFAULT_QUALITY);
        Ok(Encoding { format, size: frames.size, rate: frames.rate, alpha: self.alpha, deep, quality })
    }
}

/// All that decides an output's bytes, apart from the pixels.
#[derive(Clone, Copy, Debug)]
pub struct Encoding {
    pub format: Format,
    pub size: Size,
    pub rate: Rate,
    pub alpha: bool,
    /// Sixteen bits a channel.
    pub deep: bool,
    pub quality: u8,
}

impl Encoding {
    pub fn needs_floats(&self) -> bool {
        self.deep || self.is_unclamped()
    }

    pub fn is_unclamped(&self) -> bool {
        self.format == Format::Exr
    }

    pub fn check_tools(&self) -> Result<(), Failure> {
        if self.format.is_video() { ffmpeg::check_installed(self) } else { Ok(()) }
    }

    pub fn warnings(&self) -> impl IntoIterator<Item = &'static str> {
        gif::warning(self).into_iter().chain(ffmpeg::warning(self))
    }

    /// Writes what comes before the first frame of a stream.
    pub fn write_header(&self, out: &mut impl Write) -> io::Result<()> {
        if self.format == Format::Y4m { y4m::write_header(self, out) } else { Ok(()) }
    }

    /// Encodes the next frame in the queue as a file.
    pub fn write_frame(&self, frame: &mut Incoming, out: &mut (impl Write + Seek)) -> io::Result<()> {
        if self.format == Format::Exr { exr::write(self, frame, out) } else { self.stream_frame(frame, out) }
    }

    /// As `write_frame`, for the formats that never seek.
    pub fn stream_frame(&self, frame: &mut Incoming, out: &mut impl Write) -> io::Result<()> {
        match self.format.of_one_frame() {
            Format::Jpeg => JpegEncoder::new_with_quality(out, self.quality)
                .encode(
                    &frame.whole(Layout::Rgb)?,
                    self.size.width,
                    self.size.height,
                    ExtendedColorType::Rgb8,
                )
                .map_err(io::Error::other),
            Format::Gif => gif::write(self, frame, out),
            Format::Y4m => y4m::write(self, frame, out),
            Format::Rgb24 => frame.pieces(Layout::Rgb, |bytes| out.write_all(bytes)),
            Format::Rgba if self.alpha => frame.pieces(Layout::Rgba, |bytes| out.write_all(bytes)),
            Format::Rgba => frame.pieces(Layout::Opaque, |bytes| out.write_all(bytes)),
            _ => png::write(self, frame, out),
        }
    }

    /// Joins frames' files into one, without encoding them again. Video has [`super::join_segments`].
    pub fn join_frames(&self, frames: &[PathBuf], out: &mut impl Write) -> io::Result<()> {
        match self.format {
            Format::Apng => png::join(self, frames, out),
            Format::Gif => gif::join(self, frames, out),
            _ => {
                self.write_header(out)?;
                frames.iter().try_for_each(|frame| io::copy(&mut File::open(frame)?, out).map(drop))
            }
        }
    }

    /// The size of the frame in a file, unless the file is missing or, as after a power cut, cut short.
    pub fn size_of_written(&self, path: &Path) -> Option<Size> {
        let length = path.metadata().ok()?.len();
        let expecting = |expected: usize| (length == expected as u64).then_some(self.size);
        let ending: &[u8] = match self.format.of_one_frame() {
            Format::Exr => return exr::size_of_written(path),
            Format::Y4m => return expecting(y4m::frame_length(self.size)),
            Format::Rgb24 => return expecting(self.size.pixels() * 3),
            Format::Rgba => return expecting(self.size.pixels() * 4),
            Format::Jpeg => b"\xff\xd9",
            Format::Gif => b"\0;",
            _ => b"IEND\xae\x42\x60\x82",
        };
        let (mut file, mut found) = (File::open(path).ok()?, Vec::new());
        file.seek(SeekFrom::End(-(ending.len() as i64))).and_then(|_| file.read_to_end(&mut found)).ok()?;
        let (width, height) =
            ImageReader::open(path).ok()?.with_guessed_format().ok()?.into_dimensions().ok()?;
        (found == ending).then_some(Size { width, height })
    }
}
