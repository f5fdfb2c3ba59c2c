//! Finds the file that a channel names. A real file always wins over a stand-in.

use std::path::{Path, PathBuf};

use super::stock::{self, Stock};
use crate::program::diagnostic::{Error, ErrorKind};
use crate::program::{MediaFile, Program};

pub(crate) enum Found {
    /// Where the file is, or else where it should be; and which of Shadertoy's it is.
    File(PathBuf, Option<&'static Stock>),
    /// The same, for a path that only the program's resolver may be asked about.
    Resolved(PathBuf, Option<&'static Stock>),
    StandIn(&'static Stock),
    /// The embedding program supplies it, under this name.
    Memory(String),
}

/// The folder in which a user keeps Shadertoy's stock files for all shaders: `TETRA_MEDIA`, or else
/// `tetra/media` in the system's folder for users' data. An empty `TETRA_MEDIA` means none.
pub fn media_folder() -> Option<PathBuf> {
    match std::env::var_os("TETRA_MEDIA") {
        Some(folder) => (!folder.is_empty()).then(|| folder.into()),
        None => Some(dirs::data_dir()?.join("tetra").join("media")),
    }
}

/// Which of Shadertoy's files this is, going by its name.
pub(crate) fn stock_of(file: &MediaFile) -> Option<&'static Stock> {
    match file {
        MediaFile::Named(name) => stock::by_path(name),
        MediaFile::Stock(name) => stock::by_name(name).ok(),
        MediaFile::Path(_) | MediaFile::Resolved(_) | MediaFile::Memory(_) => None,
    }
}

pub(crate) fn locate(file: &MediaFile, program: &Program) -> Result<Found, Error> {
    let stock = stock_of(file);
    let wanted = match file {
        MediaFile::Path(path) => return Ok(Found::File(path.clone(), None)),
        MediaFile::Resolved(path) => return Ok(Found::Resolved(path.clone(), None)),
        MediaFile::Memory(name) => return Ok(Found::Memory(name.clone())),
        MediaFile::Stock(_) => None,
        // A program's own name for a file counts only from its last separator on.
        MediaFile::Named(name) => match name.rsplit(['/', '\\', ':']).next() {
            None | Some("" | "." | "..") => {
                return Err(Error::new(ErrorKind::Media, format!("the texture `{name}` has no file name")));
            }
            name => name,
        },
    };
    if let Some((_, path)) = program.media_files.iter().find(|(name, _)| Some(&**name) == wanted) {
        return Ok(Found::File(path.clone(), stock));
    }
    let files = &program.sources.origin;
    if !files.is_disk() {
        let Some(stock) = stock else {
            return Ok(Found::Resolved(program.media.join(wanted.unwrap_or_default()), None));
        };
        let real = names_of(stock, wanted).map(|name| program.media.join(name)).find(|path| files.has(path));
        return Ok(real.map_or(Found::StandIn(stock), |path| Found::Resolved(path, Some(stock))));
    }
    let Some(stock) = stock else {
        return Ok(Found::File(in_folder(&program.media, wanted.unwrap_or_default()), None));
    };
    let folders = [Some(program.media.clone()), Some(program.folder.clone()), media_folder()];
    let real = folders.iter().flatten().find_map(|folder| real_file(stock, wanted, folder));
    Ok(real.map_or(Found::StandIn(stock), |path| Found::File(path, Some(stock))))
}

fn in_folder(folder: &Path, name: &str) -> PathBuf {
    let path = folder.join(name);
    if path.exists() {
        return path;
    }
    // Loading a source makes all its blanks plain, and macOS names its screenshots with a narrow one.
    let visible = |name: &str| name.replace(['\u{200b}', '\u{2060}', '\u{feff}'], "");
    first_in(folder, |other| visible(other).replace(char::is_whitespace, " ") == name).unwrap_or(path)
}

fn first_in(folder: &Path, fits: impl Fn(&str) -> bool) -> Option<PathBuf> {
    let entries = folder.read_dir().ok()?.flatten();
    entries.filter(|entry| fits(&entry.file_name().to_string_lossy())).map(|entry| entry.path()).min()
}

/// A stock file under any of its names. A live input has none, so a recording goes by the stand-in's.
fn real_file(stock: &Stock, wanted: Option<&str>, folder: &Path) -> Option<PathBuf> {
    if stock.site_path().is_none() {
        let is_recording = |name: &str| {
            name.rsplit_once('.').is_some_and(|(stem, _)| stem == stock.name)
                && (super::kind::is_named_as_video(name.as_ref())
                    || super::kind::is_named_as_audio(name.as_ref()))
        };
        return first_in(folder, is_recording);
    }
    names_of(stock, wanted).map(|name| folder.join(name)).find(|path| path.is_file())
}

fn names_of(stock: &Stock, wanted: Option<&str>) -> impl Iterator<Item = String> {
    let names = stock.site_path().map(|site_path| {
        // A copy of the site keeps the folders of its paths.
        let in_copy = site_path.trim_start_matches('/');
        [wanted, site_path.rsplit('/').next(), Some(stock.alias), Some(in_copy)]
            .map(|name| name.map(String::from))
    });
    names.into_iter().flatten().flatten()
}
