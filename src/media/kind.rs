//! What a file holds. Its content decides, and its name helps where the content does not say.

use std::fs::File;
use std::io::Read;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use image::ImageFormat;

use super::texels::refusal;
use super::video::{self, Clip};
use super::{audio, dds, sequence};
use crate::program::diagnostic::Error;

const VIDEO: [&str; 19] = [
    "mp4", "m4v", "mov", "mkv", "webm", "ogv", "avi", "mpg", "mpeg", "ts", "mts", "m2ts", "wmv", "flv",
    "3gp", "mxf", "y4m", "nut", "dv",
];

const AUDIO: [&str; 15] = [
    "mp3", "wav", "flac", "ogg", "oga", "opus", "m4a", "aac", "aif", "aiff", "wma", "mka", "weba", "caf",
    "ac3",
];

pub(super) enum Kind {
    Picture,
    Sequence(Vec<PathBuf>),
    /// A video, or an animated picture.
    Video(Arc<dyn Clip>),
    Audio,
}

fn has_extension(path: &Path, extensions: &[&str]) -> bool {
    path.extension().is_some_and(|found| extensions.iter().any(|known| found.eq_ignore_ascii_case(known)))
}

pub(crate) fn is_named_as_video(path: &Path) -> bool {
    has_extension(path, &VIDEO)
}

pub(crate) fn is_named_as_audio(path: &Path) -> bool {
    has_extension(path, &AUDIO)
}

/// What messages call a file that has not been read.
pub(super) fn noun(path: &Path) -> &'static str {
    match (is_named_as_video(path), is_named_as_audio(path)) {
        (true, _) => "video",
        (_, true) => "audio file",
        _ => "texture",
    }
}

/// A file's first bytes, if it is one that can be read more than once.
pub(super) fn beginning(path: &Path) -> Result<Vec<u8>, Error> {
    let refuse = |cause: &dyn std::fmt::Display| refusal(noun(path), path, cause);
    match path.metadata().map_err(|error| refuse(&error))? {
        found if found.is_dir() => {
            return Err(refuse(&"it is a folder; name its pictures as in frames/####.png"));
        }
        found if !found.is_file() => return Err(refuse(&"it is a pipe or a device, and not a file")),
        found if found.len() == 0 => return Err(refuse(&"it is empty")),
        _ => {}
    }
    let mut bytes = Vec::new();
    File::open(path)
        .and_then(|file| file.take(64).read_to_end(&mut bytes))
        .map_err(|error| refuse(&error))?;
    Ok(bytes)
}

pub(super) fn of(path: &Path) -> Result<Kind, Error> {
    if let Some(files) = sequence::files(path) {
        return Ok(Kind::Sequence(files));
    }
    let beginning = beginning(path)?;
    let by_content = image::guess_format(&beginning).ok();
    let is_heif = matches!(beginning.get(4..12), Some(b"ftypheic" | b"ftypheix" | b"ftypmif1"));
    match by_content.or(ImageFormat::from_path(path).ok()) {
        Some(format @ (ImageFormat::Gif | ImageFormat::WebP)) => {
            return Ok(video::animation(path, format)?.map_or(Kind::Picture, Kind::Video));
        }
        Some(format) if format.reading_enabled() && !is_heif => return Ok(Kind::Picture),
        _ if dds::is_dds(&beginning) => return Ok(Kind::Picture),
        None if !is_heif => {}
        _ => {
            let cause = "pictures can be PNG, JPEG, WebP, GIF, BMP, TGA, TIFF, EXR or HDR; convert it to one of those";
            return Err(refusal("texture", path, cause));
        }
    }
    if !is_named_as_video(path) && audio::is_built_in(path) {
        return Ok(Kind::Audio);
    }
    let streams = video::probe(path)?;
    match (&streams.video, &streams.audio) {
        (Some(clip), _) => Ok(Kind::Video(clip.clone())),
        (None, Some(_)) => Ok(Kind::Audio),
        (None, None) => Err(refusal(noun(path), path, "it holds neither pictures nor sound")),
    }
}
