//! Cube maps: six pictures, in the order +X, -X, +Y, -Y, +Z, -Z.

use std::path::{Path, PathBuf};

use image::DynamicImage;
use tetra_runtime::texture::Dimension;

use super::source::Still;
use super::{picture, resolved};
use crate::program::diagnostic::Error;
use crate::program::{Channel, Files};

/// The words that other tools put in the faces' names.
pub(crate) const FACE_NAMES: [[&str; 6]; 4] = [
    ["e", "w", "u", "d", "n", "s"],
    ["east", "west", "up", "down", "north", "south"],
    ["px", "nx", "py", "ny", "pz", "nz"],
    ["posx", "negx", "posy", "negy", "posz", "negz"],
];

/// All six files, if they exist and their names differ by one set of [`FACE_NAMES`].
fn named_faces(first: &Path, files: &Files) -> Option<[PathBuf; 6]> {
    let name = first.file_name()?.to_str()?;
    let mut candidates = FACE_NAMES.iter().flat_map(|words| {
        name.rmatch_indices(words[0]).map(|(at, found)| {
            words.map(|word| first.with_file_name([&name[..at], word, &name[at + found.len()..]].concat()))
        })
    });
    candidates.find(|faces| faces.iter().all(|face| files.has_file(face)))
}

/// The five files that go with the first: `sky_1.png` and so on, after `sky.png` or `sky_0.png`, or else
/// `sky_nx.png` and so on after `sky_px.png`.
pub(super) fn later_faces(first: &Path, files: &Files) -> impl Iterator<Item = PathBuf> {
    let named = named_faces(first, files);
    (1..6).map(move |number| {
        let numbered = |stem: &std::ffi::OsStr| {
            let mut name = stem.to_owned();
            name.push(format!("_{number}."));
            name.push(first.extension().unwrap_or_default());
            first.with_file_name(name)
        };
        let stem = first.file_stem().unwrap_or_default();
        match stem.to_str().and_then(|stem| stem.strip_suffix("_0")) {
            Some(shorter) if !files.has(&numbered(stem)) => numbered(shorter.as_ref()),
            _ => named
                .as_ref()
                .filter(|_| !files.has(&numbered(stem)))
                .map_or(numbered(stem), |faces| faces[number].clone()),
        }
    })
}

pub(super) fn open(
    first: &Path,
    files: &Files,
    is_stock: bool,
    channel: &Channel,
    room: u64,
) -> Result<Still, Error> {
    let mut faces = vec![resolved::face(first, files)?];
    let side = faces[0].width();
    for face in later_faces(first, files) {
        faces.push(resolved::face(&face, files)?);
    }
    if faces.iter().any(|face| face.width() != side || face.height() != side) {
        return Err(resolved::refusal(first, "a cubemap's six faces must be squares of one size"));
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
