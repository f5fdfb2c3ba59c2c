use std::collections::HashSet;
use std::fs::File;
use std::io::{self, BufReader, Write};
use std::path::PathBuf;

use color_quant::NeuQuant;
use gif::{DecodeOptions, DisposalMethod, Encoder, MemoryLimit, Repeat};
use image::codecs::gif::GifEncoder;
use image::{ExtendedColorType, Rgba, RgbaImage, imageops};

use super::queue::{Incoming, Layout};
use super::{Encoding, Format};
use crate::batch::{Rate, Size};

/// Browsers show a frame that asks for fewer hundredths of a second for ten of them.
const SHORTEST_DELAY: u16 = 2;

/// The fastest rate at which a GIF plays as long as it should.
pub const FASTEST_RATE: Rate = Rate { frames: 100 / SHORTEST_DELAY as u32, seconds: 1 };

const COLOURS: usize = 256;

/// About how many pixels a frame's palette is learnt from.
const PALETTE_SAMPLES: usize = 20_000;

pub fn warning(encoding: &Encoding) -> Option<&'static str> {
    (encoding.format == Format::Gif && encoding.rate.per_second() > FASTEST_RATE.per_second())
        .then_some("a GIF plays at most 50 frames a second, so this one runs slow; use --fps 50 or --fps 25")
}

pub fn write(encoding: &Encoding, frame: &mut Incoming, out: &mut impl Write) -> io::Result<()> {
    let Size { width, height } = encoding.size;
    let rgba = frame.whole(if encoding.alpha { Layout::Rgba } else { Layout::Opaque })?;
    let mut picture = RgbaImage::from_raw(width, height, rgba).expect("the queue gives whole frames");
    harden_alpha(&mut picture);
    let mut colours = HashSet::new();
    let is_colourful = picture.pixels().any(|pixel| colours.insert(*pixel) && colours.len() > COLOURS);
    // Shaders are full of gradients, which a palette alone breaks into patches. Dithering needs two columns.
    if is_colourful && width > 1 {
        let stride = (encoding.size.pixels() / PALETTE_SAMPLES).clamp(1, 30);
        let palette = NeuQuant::new(stride as i32, COLOURS, &picture);
        imageops::dither(&mut picture, &palette);
        harden_alpha(&mut picture);
    }
    // The encoder would ignore an error in writing its last bytes.
    let mut file = Vec::new();
    GifEncoder::new(&mut file)
        .encode(&picture, width, height, ExtendedColorType::Rgba8)
        .map_err(io::Error::other)?;
    out.write_all(&file)
}

/// A GIF has one transparent colour and no half tones.
fn harden_alpha(picture: &mut RgbaImage) {
    for Rgba(pixel) in picture.pixels_mut() {
        *pixel = if pixel[3] < 128 { [0; 4] } else { [pixel[0], pixel[1], pixel[2], u8::MAX] };
    }
}

/// Makes a looping GIF of the palettes and compressed data in frames' files.
pub fn join(encoding: &Encoding, frames: &[PathBuf], out: &mut impl Write) -> io::Result<()> {
    let (width, height) = (encoding.size.width as u16, encoding.size.height as u16);
    let mut encoder = Encoder::new(out, width, height, &[]).map_err(io::Error::other)?;
    encoder.set_repeat(Repeat::Infinite).map_err(io::Error::other)?;
    let mut options = DecodeOptions::new();
    options.skip_frame_decoding(true);
    options.set_memory_limit(MemoryLimit::Unlimited);
    for (index, path) in frames.iter().enumerate() {
        let decoder =
            options.clone().read_info(BufReader::new(File::open(path)?)).map_err(io::Error::other)?;
        for frame in decoder {
            let mut frame = frame.map_err(io::Error::other)?;
            frame.delay = delay(encoding.rate, index);
            frame.dispose = if encoding.alpha { DisposalMethod::Background } else { DisposalMethod::Keep };
            encoder.write_lzw_pre_encoded_frame(&frame).map_err(io::Error::other)?;
        }
    }
    encoder.into_inner().map(drop).map_err(io::Error::other)
}

/// In hundredths of a second. Rounding each frame's start, not its length, keeps the whole in time.
fn delay(rate: Rate, index: usize) -> u16 {
    let start = |index: usize| (index as f64 * 100.0 / rate.per_second()).round();
    ((start(index + 1) - start(index)) as u16).max(SHORTEST_DELAY)
}
