//! Cube maps: six pictures, in the order +X, -X, +Y, -Y, +Z, -Z.

use std::path::{Path, PathBuf};

use image::DynamicImage;
use tetra_runtime::texture::Dimension;

use super::picture;
use super::source::Still;
use crate::program::Channel;
use crate::program::diagnostic::Error;

/// The five files that go with the first: `sky_1.png` and so on, after `sky.png` or `sky_0.png`.
pub(super) fn later_faces(first: &Path) -> impl Iterator<Item = PathBuf> {
    (1..6).map(|number| {
        let numbered = |stem: &std::ffi::OsStr| {
            let mut name = stem.to_owned();
            name.push(format!("_{number}."));
            name.push(first.extension().unwrap_or_default());
            first.with_file_name(name)
        };
        let stem = first.file_stem().unwrap_or_default();
        match stem.to_str().and_then(|stem| stem.strip_suffix("_0")) {
            Some(shorter) if !numbered(stem).exists() => numbered(shorter.as_ref()),
            _ => numbered(stem),
        }
    })
}

pub(super) fn open(first: &Path, is_stock: bool, channel: &Channel, room: u64) -> Result<Still, Error> {
    let mut faces = vec![picture::decode(first, 6)?];
    let side = faces[0].width();
    for face in later_faces(first) {
        faces.push(picture::decode(&face, 6)?);
    }
    if faces.iter().any(|face| face.width() != side || face.height() != side) {
        return Err(picture::refusal(first, "a cubemap's six faces must be squares of one size"));
    }
    from_faces(faces, is_stock, channel, room)
}

pub(super) fn from_faces(
    mut faces: Vec<DynamicImage>,
    is_stock: bool,
    channel: &Channel,
    room: u64,
) -> Result<Still, Error> {
    let side = faces[0].width();
    // Turning each face over turns the whole cube over only if its top and bottom also change places.
    if channel.vflip {
        faces.swap(2, 3);
    }
    let texture = picture::to_texture(faces, Dimension::Cube, channel, room)?;
    // Shadertoy gives its own cube maps no resolution.
    Ok(Still { texture, resolution: if is_stock { [0; 3] } else { [side, side, 1] } })
}
