//! Textures within the limits on memory, and the errors that all kinds of file share.

use std::fmt::Display;
use std::path::Path;

use tetra_runtime::texture::{Dimension, Filter, Format, Texture};
use tetra_runtime::{Direct, maths};

use crate::program::Channel;
use crate::program::diagnostic::{Error, ErrorKind};

/// The most texels in one texture: 8192 × 8192.
pub(crate) const MOST_TEXELS: u64 = 1 << 26;

/// The most bytes that all of a program's textures and buffers may take.
pub(crate) const MOST_BYTES: u64 = 3 << 30;

/// The longest video or sound.
pub(super) const MOST_HOURS: u32 = 24;

/// Pictures up to this many texels are stored for fast filtering, in five times the memory.
const MOST_QUADS: u64 = 1 << 22;

/// Why the file at `path` cannot be used. `noun` is `texture`, `video` or the like.
pub(super) fn refusal(noun: &str, path: &Path, cause: impl Display) -> Error {
    let message = match path.try_exists() {
        Ok(false) => format!("the {noun} {} is missing", path.display()),
        _ => format!("cannot read the {noun} {}: {cause}", path.display()),
    };
    Error::new(ErrorKind::Media, message)
}

pub(super) fn too_long(noun: &str, path: &Path) -> Error {
    refusal(noun, path, format!("it is longer than the limit of {MOST_HOURS} hours"))
}

pub(super) fn check_size(noun: &str, path: &Path, size: [u32; 3]) -> Result<(), Error> {
    size_problem(size).map_or(Ok(()), |cause| Err(refusal(noun, path, cause)))
}

pub(super) fn size_problem(size: [u32; 3]) -> Option<String> {
    match size.iter().map(|&side| u128::from(side)).product::<u128>() {
        0 => Some("it is empty".into()),
        texels => (texels > MOST_TEXELS.into()).then(|| format!("it has more than {MOST_TEXELS} texels")),
    }
}

/// A texture of zeros, unless it would take more than `room` bytes.
pub(crate) fn allocate(
    room: u64,
    dimension: Dimension,
    format: Format,
    size: [u32; 3],
    mipmaps: bool,
) -> Result<Texture, Error> {
    let words = size.map(u64::from).iter().product::<u64>() * format.words() as u64;
    if 4 * words * (1 + u64::from(mipmaps)) > room {
        return Err(Error::new(
            ErrorKind::Media,
            format!("the textures and buffers need more than the limit of {} GiB", MOST_BYTES >> 30),
        ));
    }
    Ok(Texture::new(dimension, format, size, mipmaps))
}

/// A flat texture of bytes that is too small to count against the limit.
pub(super) fn small([width, height]: [u32; 2], mipmaps: bool) -> Texture {
    Texture::new(Dimension::Flat, Format::Bytes, [width, height, 1], mipmaps)
}

/// A texture for a video's pictures, which [`set_bytes`] can fill for this channel.
pub(super) fn for_bytes([width, height]: [u32; 2], channel: &Channel, room: u64) -> Result<Texture, Error> {
    let format = if channel.srgb { Format::Floats } else { Format::Video };
    allocate(room, Dimension::Flat, format, [width, height, 1], channel.filter == Filter::Mipmap)
}

/// Fills a texture from [`for_bytes`] with RGBA bytes whose top row comes first.
pub(super) fn set_bytes(texture: &mut Texture, rgba: &[u8], channel: &Channel) {
    let [width, height, _] = texture.size().map(|side| side as usize);
    let row_words = width * texture.format().words();
    let levels = channel.srgb.then(|| std::array::from_fn::<_, 256, _>(|level| linear(level as f32 / 255.0)));
    for (number, row) in rgba.chunks_exact(4 * width).enumerate() {
        let place = if channel.vflip { height - 1 - number } else { number };
        let words = &mut texture.base_mut()[place * row_words..][..row_words];
        if let Some(levels) = &levels {
            for (index, (word, &level)) in words.iter_mut().zip(row).enumerate() {
                *word = if index % 4 == 3 { f32::from(level) / 255.0 } else { levels[usize::from(level)] }
                    .to_bits();
            }
        } else {
            for (word, &pixel) in words.iter_mut().zip(row.as_chunks().0) {
                *word = u32::from_le_bytes(pixel);
            }
        }
    }
    texture.update_mipmaps();
}

/// The same texels, in the form that is quickest to filter.
pub(super) fn for_filtering(texture: Texture, channel: &Channel) -> Texture {
    let texels: u64 = texture.size().map(u64::from).iter().product();
    let suits_quads = texture.format() == Format::Bytes && channel.filter != Filter::Nearest;
    if suits_quads && texels <= MOST_QUADS { texture.to_quads(channel.wrap) } else { texture }
}

/// The texel that reads as (`level`, 0, 0, 1), as a one-channel texture does.
pub(super) fn red(level: u8) -> u32 {
    u32::from_le_bytes([level, 0, 0, u8::MAX])
}

/// From sRGB. It goes through the runtime's own `pow`, since the platform's differs between machines.
pub(super) fn linear(encoded: f32) -> f32 {
    if encoded <= 0.04045 {
        return encoded / 12.92;
    }
    let base = (encoded + 0.055) / 1.055;
    f32::from_bits(maths::pow(&Direct, base.to_bits().into(), 2.4f32.to_bits().into()) as u32)
}
