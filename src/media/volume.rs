//! Volumes in Shadertoy's `.bin` format.
//!
//! The header is `BIN` and a byte, three 32-bit sizes, a byte for the number of components, a byte for the layout
//! and a 16-bit format. Each texel's components follow, as bytes or as floats.

use std::fs::File;
use std::io::Read;
use std::path::Path;

use tetra_runtime::texture::{Dimension, Filter, Format};

use super::picture::refusal;
use super::source::Still;
use super::texels;
use crate::program::Channel;
use crate::program::diagnostic::Error;

const FLOATS: u16 = 10;

pub(super) fn open(path: &Path, channel: &Channel, room: u64) -> Result<Still, Error> {
    let file = File::open(path).map_err(|error| refusal(path, error))?;
    read(file, &|cause| refusal(path, cause), channel, room)
}

pub(super) fn read(
    mut file: impl Read,
    refusal: &dyn Fn(String) -> Error,
    channel: &Channel,
    room: u64,
) -> Result<Still, Error> {
    let mut header = [0; 20];
    if file.read_exact(&mut header).is_err() || !header.starts_with(b"BIN") {
        return Err(refusal("it is not a volume in Shadertoy's .bin format".into()));
    }
    let size = std::array::from_fn(|axis| u32::from_le_bytes(header.as_chunks().0[axis + 1]));
    texels::size_problem(size).map_or(Ok(()), |cause| Err(refusal(cause)))?;
    let components = usize::from(header[16]);
    let has_floats = u16::from_le_bytes([header[18], header[19]]) == FLOATS;
    let length = components.min(4) * size.iter().product::<u32>() as usize * if has_floats { 4 } else { 1 };
    let mut body = Vec::new();
    file.take(length as u64 + 1).read_to_end(&mut body).map_err(|error| refusal(error.to_string()))?;
    if !(1..=4).contains(&components) || body.len() != length {
        let unit = if has_floats { "floats" } else { "bytes" };
        return Err(refusal(format!("its length is not one to four {unit} for each texel in its header")));
    }
    from_components(
        &body,
        components,
        if has_floats { Format::Floats } else { Format::Bytes },
        size,
        channel,
        room,
    )
}

pub(super) fn from_components(
    body: &[u8],
    components: usize,
    format: Format,
    size: [u32; 3],
    channel: &Channel,
    room: u64,
) -> Result<Still, Error> {
    let mut texture =
        texels::allocate(room, Dimension::Volume, format, size, channel.filter == Filter::Mipmap)?;
    if format == Format::Floats {
        let given = body.as_chunks::<4>().0.chunks(components);
        for (rgba, texel) in texture.base_mut().chunks_mut(4).zip(given) {
            rgba[3] = 1f32.to_bits();
            rgba.iter_mut().zip(texel).for_each(|(word, &bytes)| *word = u32::from_le_bytes(bytes));
        }
    } else {
        for (word, texel) in texture.base_mut().iter_mut().zip(body.chunks(components)) {
            let mut rgba = [0, 0, 0, u8::MAX];
            rgba[..components].copy_from_slice(texel);
            *word = u32::from_le_bytes(rgba);
        }
    }
    texture.update_mipmaps();
    Ok(Still { texture: texels::for_filtering(texture, channel), resolution: size })
}
