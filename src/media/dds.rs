//! DDS files of 32-bit floats, in which lookup tables are passed around. The `image` crate reads only compressed ones.

use std::io::Read;

use image::{DynamicImage, Rgba32FImage};

use super::picture::Stored;
use super::texels;
use crate::program::diagnostic::Error;

const MAGIC: &[u8; 4] = b"DDS ";

/// Where each of these stands among the header's 32 words.
const HEIGHT: usize = 3;
const WIDTH: usize = 4;
const FOUR_CC: usize = 21;
const SHAPE: usize = 28;

pub(super) fn is_dds(beginning: &[u8]) -> bool {
    beginning.starts_with(MAGIC)
}

fn words<const N: usize>(file: &mut impl Read) -> Option<[u32; N]> {
    let mut bytes = [[0; 4]; N];
    file.read_exact(bytes.as_flattened_mut()).ok()?;
    Some(bytes.map(u32::from_le_bytes))
}

/// The largest level of the picture, or `None` if the file is no DDS. It is one of `faces`.
pub(super) fn decode(stored: Stored, faces: u32) -> Result<Option<DynamicImage>, Error> {
    let mut file = stored.stream().map_err(|error| stored.refusal(error))?;
    if words(&mut file) != Some([u32::from_le_bytes(*MAGIC)]) {
        return Ok(None);
    }
    let cut_short = || stored.refusal("it is cut short");
    let rest: [u32; 31] = words(&mut file).ok_or_else(cut_short)?;
    let field = |number: usize| rest[number - 1];
    let components = match &field(FOUR_CC).to_le_bytes() {
        _ if field(SHAPE) != 0 => 0,
        [116, 0, 0, 0] => 4,
        b"DX10" => match words(&mut file).ok_or_else(cut_short)? {
            // A format, then that it is flat, no cube and no array.
            [2, 3, 0, ..=1, _] => 4,
            [6, 3, 0, ..=1, _] => 3,
            [16, 3, 0, ..=1, _] => 2,
            [41, 3, 0, ..=1, _] => 1,
            _ => 0,
        },
        _ => 0,
    };
    if components == 0 {
        return Err(
            stored.refusal("a DDS file must be one flat picture of 32-bit floats; convert it to PNG or EXR")
        );
    }
    let (width, height) = (field(WIDTH), field(HEIGHT));
    texels::size_problem([width, height, faces]).map_or(Ok(()), |cause| Err(stored.refusal(cause)))?;
    // It grows as it is read, so a false size costs no memory.
    let mut floats = Vec::new();
    for _ in 0..u64::from(width) * u64::from(height) {
        let mut texel = [0.0, 0.0, 0.0, 1.0];
        for component in &mut texel[..components] {
            *component = words(&mut file).map(|[bits]| f32::from_bits(bits)).ok_or_else(cut_short)?;
        }
        floats.extend(texel);
    }
    Ok(Rgba32FImage::from_raw(width, height, floats).map(Into::into))
}
