//! Frames' files, read again to see what they hold.

use std::fs;
use std::io::Cursor;
use std::path::Path;

use image::{DynamicImage, ImageReader};

use super::queue::last_strip;
use super::{Encoding, Format, y4m};
use crate::batch::Size;

/// Black, in limited range.
const BLACK_LUMA: u8 = 16;

/// A frame's file, decoded.
#[derive(PartialEq)]
pub struct ReadBack {
    pub size: Size,
    /// Whether it ends in black rows, as a frame that was given up does.
    pub ends_black: bool,
    pixels: blake3::Hash,
}

impl Encoding {
    /// `None` if the file is not a whole frame in this format.
    pub fn read_back(&self, path: &Path) -> Option<ReadBack> {
        let (bytes, pixels) = (fs::read(path).ok()?, self.size.pixels());
        // Decoders forgive a missing end.
        let is_whole = match self.format.of_one_frame() {
            Format::Y4m => bytes.len() == y4m::frame_length(self.size),
            Format::Rgb24 => bytes.len() == 3 * pixels,
            Format::Rgba => bytes.len() == 4 * pixels,
            Format::Jpeg => bytes.ends_with(b"\xff\xd9"),
            Format::Gif => bytes.ends_with(b"\0;"),
            Format::Png => bytes.ends_with(b"IEND\xae\x42\x60\x82"),
            _ => true,
        };
        if !is_whole {
            return None;
        }
        let first = last_strip(self.size, self.needs_floats()).start as usize * self.size.width as usize;
        let ends_black = match self.format {
            Format::Y4m => bytes[y4m::MARKER.len()..][first..pixels].iter().all(|&luma| luma == BLACK_LUMA),
            Format::Rgb24 | Format::Rgba => is_black(&bytes, bytes.len() / pixels, 3, first),
            _ => {
                let reader = ImageReader::new(Cursor::new(bytes)).with_guessed_format().ok()?;
                return Some(read_picture(&reader.decode().ok()?, first));
            }
        };
        Some(ReadBack { size: self.size, ends_black, pixels: blake3::hash(&bytes) })
    }
}

fn read_picture(picture: &DynamicImage, first_of_last_strip: usize) -> ReadBack {
    let (bytes, colour) = (picture.as_bytes(), picture.color());
    let pixel_bytes = usize::from(colour.bytes_per_pixel());
    let alpha_bytes = usize::from(colour.has_alpha()) * pixel_bytes / usize::from(colour.channel_count());
    ReadBack {
        size: Size { width: picture.width(), height: picture.height() },
        ends_black: is_black(bytes, pixel_bytes, pixel_bytes - alpha_bytes, first_of_last_strip),
        pixels: blake3::hash(bytes),
    }
}

fn is_black(bytes: &[u8], pixel_bytes: usize, colour_bytes: usize, first_pixel: usize) -> bool {
    let mut pixels = bytes.chunks_exact(pixel_bytes).skip(first_pixel);
    pixels.all(|pixel| pixel[..colour_bytes].iter().all(|&byte| byte == 0))
}
