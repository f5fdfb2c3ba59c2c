//! Picture files.

use std::fs::File;
use std::io::{self, BufRead, BufReader, Cursor, Read, Seek};
use std::path::Path;

use image::metadata::Orientation;
use image::{ColorType, DynamicImage, ImageDecoder, ImageError, ImageFormat, ImageReader, Limits};
use tetra_runtime::texture::{Dimension, Filter, Format, Texture};

use super::source::Still;
use super::{dds, resolved, texels};
use crate::program::Channel;
use crate::program::diagnostic::Error;

pub(super) fn refusal(path: &Path, cause: impl std::fmt::Display) -> Error {
    texels::refusal("texture", path, cause)
}

/// A file on disk, or one's content with a name for it.
#[derive(Clone, Copy)]
pub(super) struct Stored<'a> {
    path: &'a Path,
    bytes: Option<&'a [u8]>,
}

pub(super) trait Stream: BufRead + Seek {}

impl<T: BufRead + Seek> Stream for T {}

impl<'a, P: AsRef<Path> + ?Sized> From<&'a P> for Stored<'a> {
    fn from(path: &'a P) -> Self {
        Self { path: path.as_ref(), bytes: None }
    }
}

impl<'a> Stored<'a> {
    pub fn bytes(name: &'a Path, bytes: &'a [u8]) -> Self {
        Self { path: name, bytes: Some(bytes) }
    }

    pub fn stream(self) -> io::Result<Box<dyn Stream + 'a>> {
        Ok(match self.bytes {
            Some(bytes) => Box::new(Cursor::new(bytes)),
            None => Box::new(BufReader::new(File::open(self.path)?)),
        })
    }

    pub fn refusal(self, cause: impl std::fmt::Display) -> Error {
        if self.bytes.is_some() { resolved::refusal(self.path, cause) } else { refusal(self.path, cause) }
    }
}

/// Why a decoder gave up on a file.
fn failure(file: Stored, error: ImageError) -> Error {
    match error {
        ImageError::IoError(error) if error.kind() == io::ErrorKind::UnexpectedEof => {
            file.refusal("it is cut short")
        }
        // The EXR decoder takes a grey picture for a damaged one.
        _ if matches!(error, ImageError::Unsupported(_)) || error.to_string().contains("rgb channels") => {
            file.refusal(error).with_note("save it again as RGB or RGBA, or as a PNG")
        }
        _ => file.refusal(error),
    }
}

pub(super) fn open<'a>(
    file: impl Into<Stored<'a>>,
    one_channel: bool,
    is_read_often: bool,
    channel: &Channel,
    room: u64,
) -> Result<Still, Error> {
    let mut picture = decode(file, 1)?;
    if one_channel {
        let mut rgba = picture.into_rgba8();
        rgba.pixels_mut().for_each(|pixel| pixel.0 = texels::red(pixel.0[0]).to_le_bytes());
        picture = rgba.into();
    }
    still(picture, is_read_often, channel, room)
}

pub(super) fn still(
    picture: DynamicImage,
    is_read_often: bool,
    channel: &Channel,
    room: u64,
) -> Result<Still, Error> {
    let texture = to_texture(vec![picture], Dimension::Flat, channel, room)?;
    let texture = if is_read_often { texels::for_filtering(texture, channel) } else { texture };
    Ok(Still { resolution: texture.size(), texture })
}

fn reader(file: Stored<'_>) -> Result<ImageReader<Box<dyn Stream + '_>>, Error> {
    let mut reader = ImageReader::new(file.stream().map_err(|error| file.refusal(error))?);
    // The name counts only where the content does not say.
    if let Ok(format) = ImageFormat::from_path(file.path) {
        reader.set_format(format);
    }
    reader.with_guessed_format().map_err(|error| file.refusal(error))
}

/// What a decoder may allocate for a picture of this size. The default would refuse a large picture, and with
/// no limit a colour profile can inflate without end.
pub(super) fn limits([width, height]: [u32; 2]) -> Limits {
    let mut limits = Limits::default();
    limits.max_alloc = Some(u64::from(width) * u64::from(height) * 16 + (64 << 20));
    limits
}

/// The size in the file, before any rotation.
pub(super) fn stored_size<'a>(file: impl Into<Stored<'a>>, faces: u32) -> Result<[u32; 2], Error> {
    let file = file.into();
    let (width, height) = reader(file)?.into_dimensions().map_err(|error| failure(file, error))?;
    texels::size_problem([width, height, faces]).map_or(Ok([width, height]), |cause| Err(file.refusal(cause)))
}

fn decoder(file: Stored, faces: u32) -> Result<(impl ImageDecoder, Orientation), Error> {
    let mut reader = reader(file)?;
    reader.limits(limits(stored_size(file, faces)?));
    let mut decoder = reader.into_decoder().map_err(|error| failure(file, error))?;
    // Viewers, too, show a picture whose metadata they cannot read.
    let orientation = decoder.orientation().unwrap_or(Orientation::NoTransforms);
    Ok((decoder, orientation))
}

/// The size that [`decode`] gives.
pub(super) fn size(path: &Path) -> Result<[u32; 2], Error> {
    use Orientation::{Rotate90, Rotate90FlipH, Rotate270, Rotate270FlipH};
    if let Some(table) = dds::decode(path.into(), 1)? {
        return Ok([table.width(), table.height()]);
    }
    let (decoder, orientation) = decoder(path.into(), 1)?;
    let (width, height) = decoder.dimensions();
    let is_turned = matches!(orientation, Rotate90 | Rotate270 | Rotate90FlipH | Rotate270FlipH);
    Ok(if is_turned { [height, width] } else { [width, height] })
}

/// The picture, turned as its EXIF data says. It is one of `faces`, which count towards the limit on size.
pub(super) fn decode<'a>(file: impl Into<Stored<'a>>, faces: u32) -> Result<DynamicImage, Error> {
    let file = file.into();
    if let Some(table) = dds::decode(file, faces)? {
        return Ok(table);
    }
    let (decoder, orientation) = decoder(file, faces)?;
    if reader(file)?.format() == Some(ImageFormat::Jpeg) && check_jpeg_is_whole(file).is_err() {
        return Err(file.refusal("it is cut short"));
    }
    let mut picture = DynamicImage::from_decoder(decoder).map_err(|error| failure(file, error))?;
    picture.apply_orientation(orientation);
    Ok(picture)
}

/// Looks for the marker that ends the picture, since the decoder paints what is missing grey without a word.
fn check_jpeg_is_whole(file: Stored) -> io::Result<()> {
    let mut file = file.stream()?;
    let mut byte = [0];
    loop {
        if byte != [0xff] {
            file.skip_until(0xff)?;
        }
        file.read_exact(&mut byte)?;
        match byte[0] {
            0xd9 => return Ok(()),
            // Padding, an escaped 0xff, and the markers with no segment.
            0xff | 0x00 | 0x01 | 0xd0..=0xd8 => {}
            // A segment may hold a whole thumbnail, with markers of its own.
            _ => {
                let mut length = [0; 2];
                file.read_exact(&mut length)?;
                file.seek_relative(u16::from_be_bytes(length).saturating_sub(2).into())?;
            }
        }
    }
}

/// One texture from pictures of one size: a flat one's only picture, or a cube's faces.
pub(super) fn to_texture(
    pictures: Vec<DynamicImage>,
    dimension: Dimension,
    channel: &Channel,
    room: u64,
) -> Result<Texture, Error> {
    let first = &pictures[0];
    let is_deep = first.color().bytes_per_pixel() > first.color().channel_count();
    let format = if is_deep || channel.srgb { Format::Floats } else { Format::Bytes };
    let size = [first.width(), first.height(), pictures.len() as u32];
    let decoded_bytes = u64::from(first.color().bytes_per_pixel().max(8));
    let room = room.saturating_sub(decoded_bytes * size.map(u64::from).iter().product::<u64>());
    let mut texture = texels::allocate(room, dimension, format, size, channel.filter == Filter::Mipmap)?;
    fill(&mut texture, pictures, channel);
    Ok(texture)
}

/// Replaces the texels of a texture that [`to_texture`] made from pictures of this size.
pub(super) fn fill(texture: &mut Texture, pictures: Vec<DynamicImage>, channel: &Channel) {
    let (format, face_words) = (texture.format(), texture.base().len() / pictures.len());
    for (mut picture, words) in pictures.into_iter().zip(texture.base_mut().chunks_mut(face_words)) {
        if channel.vflip {
            picture.apply_orientation(Orientation::FlipVertical);
        }
        if format == Format::Bytes {
            for (word, pixel) in words.iter_mut().zip(picture.into_rgba8().pixels()) {
                *word = u32::from_le_bytes(pixel.0);
            }
        } else if matches!(picture.color(), ColorType::Rgb32F | ColorType::Rgba32F) {
            set_floats(words, picture.into_rgba32f().iter().copied(), channel.srgb);
        } else {
            let fraction = |&level: &u16| f32::from(level) / f32::from(u16::MAX);
            set_floats(words, picture.into_rgba16().iter().map(fraction), channel.srgb);
        }
    }
    texture.update_mipmaps();
}

fn set_floats(words: &mut [u32], components: impl Iterator<Item = f32>, srgb: bool) {
    for (index, (word, value)) in words.iter_mut().zip(components).enumerate() {
        *word = if srgb && index % 4 != 3 { texels::linear(value) } else { value }.to_bits();
    }
}
