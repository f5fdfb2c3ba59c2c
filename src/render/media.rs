//! Texture files.

use std::path::{Path, PathBuf};

use image::metadata::Orientation;
use image::{DynamicImage, ImageReader, Limits};
use tetra_runtime::texture::{Dimension, Filter, Format, Texture};
use tetra_runtime::{Direct, maths};

use crate::front::normalise;
use crate::program::diagnostic::{Error, ErrorKind};
use crate::program::{Channel, Input, MediaFile, Program};

/// The most texels in one texture: 8192 × 8192.
pub(super) const MOST_TEXELS: u64 = 1 << 26;

/// The most bytes that all of a program's textures and buffers may take.
pub(super) const MOST_BYTES: u64 = 3 << 30;

/// What a decoded picture takes for each texel, at most.
const DECODED_BYTES: u64 = 8;

const VOLUME_HEADER: usize = 20;

/// Where a file is. A program's own name for it counts only from its last separator on.
fn locate(file: &MediaFile, media: &Path) -> Result<PathBuf, Error> {
    match file {
        MediaFile::Path(path) => Ok(path.clone()),
        MediaFile::Named(name) => match name.rsplit(['/', '\\', ':']).next() {
            None | Some("" | "." | "..") => {
                Err(Error::new(ErrorKind::Media, format!("the texture `{name}` has no file name")))
            }
            Some(name) => {
                let path = media.join(name);
                Ok(if path.exists() { path } else { with_other_blanks(media, name).unwrap_or(path) })
            }
        },
    }
}

/// Loading a source makes all its blanks plain, and macOS names its screenshots with a narrow one.
fn with_other_blanks(folder: &Path, name: &str) -> Option<PathBuf> {
    let entries = folder.read_dir().ok()?.flatten();
    entries
        .filter(|entry| normalise(&entry.file_name().to_string_lossy()) == name)
        .map(|entry| entry.path())
        .min()
}

/// The five files of a cubemap that go with its first.
fn later_faces(first: &Path) -> impl Iterator<Item = PathBuf> {
    (1..6).map(|number| {
        let mut name = first.file_stem().unwrap_or_default().to_owned();
        name.push(format!("_{number}."));
        name.push(first.extension().unwrap_or_default());
        first.with_file_name(name)
    })
}

impl Program {
    /// The files on disk that the program stands on: its sources, includes and textures.
    pub fn files(&self) -> Vec<PathBuf> {
        let sources = self.sources.files().iter().map(|file| file.path.clone());
        sources.filter(|file| file.is_file()).chain(self.texture_files()).collect()
    }

    /// The files on disk that its channels read.
    pub fn texture_files(&self) -> Vec<PathBuf> {
        let mut files = Vec::new();
        for channel in self.passes.iter().flat_map(|pass| &pass.channels).flatten() {
            if let Input::Image(file) | Input::Cubemap(file) | Input::Volume(file) = &channel.input
                && let Ok(path) = locate(file, &self.media)
            {
                files.extend(later_faces(&path).filter(|_| matches!(channel.input, Input::Cubemap(_))));
                files.push(path);
            }
        }
        files.retain(|file| file.is_file());
        files
    }
}

fn refusal(path: &Path, cause: impl std::fmt::Display) -> Error {
    if path.exists() {
        return Error::new(ErrorKind::Media, format!("cannot read the texture {}: {cause}", path.display()));
    }
    Error::new(
        ErrorKind::Media,
        format!("the texture {} is missing: put it there, or name its folder with --media", path.display()),
    )
}

fn check_size(path: &Path, size: [u32; 3]) -> Result<(), Error> {
    match size.iter().map(|&side| u128::from(side)).product::<u128>() {
        0 => Err(refusal(path, "it is empty")),
        texels if texels > MOST_TEXELS.into() => {
            Err(refusal(path, format!("it has more than {MOST_TEXELS} texels")))
        }
        _ => Ok(()),
    }
}

/// A texture of zeros, unless it would take more than `room` bytes.
pub(super) fn allocate(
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

fn picture(path: &Path, faces: u32, vflip: bool) -> Result<DynamicImage, Error> {
    let open = || {
        ImageReader::open(path)
            .and_then(ImageReader::with_guessed_format)
            .map_err(|error| refusal(path, error))
    };
    let (width, height) = open()?.into_dimensions().map_err(|error| refusal(path, error))?;
    check_size(path, [width, height, faces])?;
    let mut reader = open()?;
    // The default would refuse a large picture, and with none a colour profile can inflate without end.
    let mut limits = Limits::default();
    limits.max_alloc = Some(u64::from(width) * u64::from(height) * DECODED_BYTES + (64 << 20));
    reader.limits(limits);
    let mut picture = reader.decode().map_err(|error| refusal(path, error))?;
    if vflip {
        picture.apply_orientation(Orientation::FlipVertical);
    }
    Ok(picture)
}

/// Goes through the runtime's own `pow`, since the platform's differs between machines.
fn linear(encoded: f32) -> f32 {
    if encoded <= 0.04045 {
        return encoded / 12.92;
    }
    let base = (encoded + 0.055) / 1.055;
    f32::from_bits(maths::pow(&Direct, base.to_bits().into(), 2.4f32.to_bits().into()) as u32)
}

fn from_pictures(
    pictures: Vec<DynamicImage>,
    dimension: Dimension,
    channel: &Channel,
    room: u64,
) -> Result<Texture, Error> {
    let first = &pictures[0];
    let deep = first.color().bytes_per_pixel() > first.color().channel_count();
    let format = if deep || channel.srgb { Format::Floats } else { Format::Bytes };
    let size = [first.width(), first.height(), pictures.len() as u32];
    let room = room.saturating_sub(DECODED_BYTES * size.map(u64::from).iter().product::<u64>());
    let mut texture = allocate(room, dimension, format, size, channel.filter == Filter::Mipmap)?;
    let face_words = texture.base().len() / pictures.len();
    for (picture, words) in pictures.into_iter().zip(texture.base_mut().chunks_mut(face_words)) {
        if format == Format::Bytes {
            words
                .iter_mut()
                .zip(picture.into_rgba8().pixels())
                .for_each(|(word, pixel)| *word = u32::from_le_bytes(pixel.0));
            continue;
        }
        for (index, (word, &level)) in words.iter_mut().zip(picture.into_rgba16().iter()).enumerate() {
            let value = f32::from(level) / f32::from(u16::MAX);
            *word = if channel.srgb && index % 4 != 3 { linear(value) } else { value }.to_bits();
        }
    }
    texture.update_mipmaps();
    Ok(texture)
}

pub(super) fn load_image(
    file: &MediaFile,
    media: &Path,
    channel: &Channel,
    room: u64,
) -> Result<Texture, Error> {
    from_pictures(vec![picture(&locate(file, media)?, 1, channel.vflip)?], Dimension::Flat, channel, room)
}

pub(super) fn load_cubemap(
    file: &MediaFile,
    media: &Path,
    channel: &Channel,
    room: u64,
) -> Result<Texture, Error> {
    let first = locate(file, media)?;
    let mut faces = vec![picture(&first, 6, channel.vflip)?];
    let side = faces[0].width();
    for face in later_faces(&first) {
        faces.push(picture(&face, 6, channel.vflip)?);
    }
    if faces.iter().any(|face| face.width() != side || face.height() != side) {
        return Err(refusal(&first, "a cubemap's six faces must be squares of one size"));
    }
    from_pictures(faces, Dimension::Cube, channel, room)
}

/// Shadertoy's format: `BIN\n`, three 32-bit sizes, a byte for the number of components, three more
/// header bytes, then a byte for each component of each texel.
pub(super) fn load_volume(
    file: &MediaFile,
    media: &Path,
    channel: &Channel,
    room: u64,
) -> Result<Texture, Error> {
    let path = locate(file, media)?;
    let mut bytes = Vec::new();
    let longest = VOLUME_HEADER as u64 + 4 * MOST_TEXELS;
    std::fs::File::open(&path)
        .and_then(|file| std::io::Read::read_to_end(&mut std::io::Read::take(file, longest), &mut bytes))
        .map_err(|error| refusal(&path, error))?;
    let Some((header, body)) =
        bytes.split_first_chunk::<VOLUME_HEADER>().filter(|(header, _)| header.starts_with(b"BIN"))
    else {
        return Err(refusal(&path, "it is not a volume in Shadertoy's .bin format"));
    };
    let size = std::array::from_fn(|axis| u32::from_le_bytes(header.as_chunks().0[axis + 1]));
    check_size(&path, size)?;
    let components = usize::from(header[16]);
    if !(1..=4).contains(&components) || body.len() != components * size.iter().product::<u32>() as usize {
        return Err(refusal(&path, "its length is not one to four bytes for each texel in its header"));
    }
    let mut texture =
        allocate(room, Dimension::Volume, Format::Bytes, size, channel.filter == Filter::Mipmap)?;
    for (word, texel) in texture.base_mut().iter_mut().zip(body.chunks(components)) {
        let mut rgba = [0, 0, 0, u8::MAX];
        rgba[..components].copy_from_slice(texel);
        *word = u32::from_le_bytes(rgba);
    }
    texture.update_mipmaps();
    Ok(texture)
}
