use std::fs::File;
use std::io::{self, Seek, Write};
use std::path::PathBuf;

use image::ExtendedColorType;
use image::codecs::jpeg::JpegEncoder;

use super::queue::{Incoming, Layout};
use super::{Format, exr, gif, png, video, y4m, yuv420};
use crate::batch::{Rate, Size};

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
    /// Whether the frames come from a video, through `--input`.
    pub filters_video: bool,
}

impl Encoding {
    pub fn needs_floats(&self) -> bool {
        self.deep || self.is_unclamped()
    }

    pub fn is_unclamped(&self) -> bool {
        self.format == Format::Exr
    }

    /// Whether a video's frames wait as the planes that its encoder takes, and not as PNGs. That is several times
    /// quicker, but rounds otherwise than ffmpeg does, and other jobs must keep the bits that they always had.
    pub fn is_planar(&self) -> bool {
        let is_even = (self.size.width | self.size.height).is_multiple_of(2);
        self.filters_video && matches!(self.format, Format::Mp4 | Format::Webm) && is_even && !self.alpha
    }

    /// The extension of a frame that waits to be joined.
    pub fn frame_extension(&self) -> String {
        if self.is_planar() { "yuv".into() } else { self.format.of_one_frame().to_string() }
    }

    pub fn warnings(&self) -> impl IntoIterator<Item = &'static str> {
        gif::warning(self).into_iter().chain(video::warning(self))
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
            _ if self.is_planar() => yuv420::write(self.size, frame, out),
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
}
