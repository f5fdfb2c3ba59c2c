//! Media that come from a [`Resolver`](crate::Resolver).

use std::io::Cursor;
use std::path::Path;

use image::codecs::gif::GifDecoder;
use image::codecs::webp::WebPDecoder;
use image::{AnimationDecoder, ImageFormat};

use super::picture::{self, Stored};
use super::source::open_file;
use super::stock::Stock;
use super::{Context, Source, cubemap, kind, volume};
use crate::program::diagnostic::{Error, ErrorKind};
use crate::program::{Channel, Files, Input, Resource};

pub(super) const NEEDS_A_FILE: &str = "what plays must be supplied as a file, and not as bytes";

/// Unlike the error for a file on disk, this does not look whether there is one.
pub(super) fn refusal(name: &Path, cause: impl std::fmt::Display) -> Error {
    Error::new(ErrorKind::Media, format!("cannot read the {} {}: {cause}", kind::noun(name), name.display()))
}

pub(super) fn open(
    name: &Path,
    stock: Option<&Stock>,
    channel: &Channel,
    context: &Context,
) -> Result<Box<dyn Source>, Error> {
    let (files, room) = (&context.program.sources.origin, context.room);
    if matches!(channel.input, Input::Cubemap(_)) {
        return Ok(Box::new(cubemap::open(name, files, stock.is_some(), channel, room)?));
    }
    let bytes = match files.get(name).map_err(|cause| refusal(name, cause))? {
        Resource::File(path) => return open_file(&path, stock, channel, context),
        Resource::Bytes(bytes) => bytes,
    };
    if matches!(channel.input, Input::Volume(_)) {
        return Ok(Box::new(volume::read(&bytes[..], &|cause| refusal(name, cause), channel, room)?));
    }
    let stored = Stored::bytes(name, &bytes);
    let plays = matches!(channel.input, Input::Music(_))
        || kind::is_named_as_video(name)
        || kind::is_named_as_audio(name);
    if plays || is_animated(&bytes, stored) {
        return Err(refusal(name, NEEDS_A_FILE));
    }
    Ok(Box::new(picture::open(stored, stock.is_some_and(|stock| stock.one_channel), true, channel, room)?))
}

/// One face of a cube map.
pub(super) fn face(name: &Path, files: &Files) -> Result<image::DynamicImage, Error> {
    match files.get(name).map_err(|cause| refusal(name, cause))? {
        Resource::File(path) => picture::decode(&path, 6),
        Resource::Bytes(bytes) => picture::decode(Stored::bytes(name, &bytes), 6),
    }
}

fn is_animated(bytes: &[u8], stored: Stored) -> bool {
    match image::guess_format(bytes) {
        // Looking for a second frame decodes the first, so its size must be within the limit.
        Ok(ImageFormat::Gif) if picture::stored_size(stored, 1).is_ok() => {
            GifDecoder::new(Cursor::new(bytes)).is_ok_and(|it| it.into_frames().nth(1).is_some())
        }
        Ok(ImageFormat::WebP) => WebPDecoder::new(Cursor::new(bytes)).is_ok_and(|it| it.has_animation()),
        _ => false,
    }
}
