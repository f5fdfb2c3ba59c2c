use std::fs::File;
use std::io::{self, Read, Seek, SeekFrom, Write};
use std::path::{Path, PathBuf};

use image::codecs::jpeg::JpegEncoder;
use image::{ExtendedColorType, ImageReader};

use super::queue::{Incoming, Layout};
use super::{Format, exr, ffmpeg, gif, png, y4m};
use crate::batch::{Rate, Size};
use crate::terminal::Failure;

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
