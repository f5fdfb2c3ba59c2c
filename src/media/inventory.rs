//! Which media a program uses, and where they are.

use std::path::PathBuf;

use super::locate::{Found, locate};
use super::stock::{self, Kind};
use super::{cubemap, sequence};
use crate::program::{Files, Input, Program};

/// A file that one of a program's channels names.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct MediaUse {
    /// The pass that reads it, such as `Buffer A`.
    pub pass: String,
    /// The channel's number.
    pub channel: usize,
    /// What the program or the user calls it.
    pub name: String,
    /// The files that it is read from: one, a cube map's six, or a sequence's.
    pub files: Vec<PathBuf>,
    /// The files that should be there and are not.
    pub missing: Vec<PathBuf>,
    /// The name of the stand-in that takes its place, if one does.
    pub stand_in: Option<&'static str>,
    /// Where Shadertoy serves the real files, if a stand-in takes their place.
    pub addresses: Vec<String>,
}

/// One of Shadertoy's files or live inputs, which a channel reads as `stock:NAME`.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct StandIn {
    /// Such as `rgba-noise-medium`.
    pub name: &'static str,
    /// `picture`, `cubemap`, `volume`, `video` or `music`.
    pub kind: &'static str,
    /// What an export calls it. A live input has no path.
    pub site_path: Option<String>,
    /// The name that older exports give its file.
    pub alias: Option<&'static str>,
}

impl StandIn {
    /// Every stand-in.
    pub fn all() -> impl Iterator<Item = Self> {
        stock::all().iter().map(|stock| Self {
            name: stock.name,
            kind: match stock.kind {
                Kind::Picture => "picture",
                Kind::Cubemap => "cubemap",
                Kind::Volume => "volume",
                Kind::Video => "video",
                Kind::Music => "music",
            },
            site_path: stock.site_path(),
            alias: Some(stock.alias).filter(|alias| !alias.is_empty()),
        })
    }
}

impl Program {
    /// The files that the program's channels name, pass by pass.
    pub fn media(&self) -> Vec<MediaUse> {
        let mut uses = Vec::new();
        for pass in &self.passes {
            for (number, channel) in pass.channels.iter().enumerate() {
                let Some(input) = channel.as_ref().map(|channel| &channel.input) else { continue };
                let Some(file) = input.file() else { continue };
                let (mut paths, mut stock) = (Vec::new(), None);
                match locate(file, self) {
                    Ok(Found::Memory(_) | Found::Resolved(..)) => {}
                    Ok(Found::StandIn(found)) => stock = Some(found),
                    Ok(Found::File(path, _)) if matches!(input, Input::Cubemap(_)) => {
                        paths.extend(cubemap::later_faces(&path, &Files::default()));
                        paths.push(path);
                    }
                    Ok(Found::File(path, _)) => paths = sequence::files(&path).unwrap_or(vec![path]),
                    Err(_) => paths.push(file.name().into_owned().into()),
                }
                let (files, missing) = paths.into_iter().partition(|path| path.is_file());
                uses.push(MediaUse {
                    pass: pass.kind.to_string(),
                    channel: number,
                    name: file.name().into_owned(),
                    files,
                    missing,
                    stand_in: stock.map(|stock| stock.name),
                    addresses: stock.map(|stock| stock.addresses()).unwrap_or_default(),
                });
            }
        }
        uses
    }

    /// The files on disk that the program stands on: its sources, includes and media.
    pub fn files(&self) -> Vec<PathBuf> {
        let sources = self.sources.files().iter().map(|file| file.path.clone());
        sources.filter(|file| file.is_file()).chain(self.texture_files()).collect()
    }

    /// The files on disk that its channels read, and its input.
    pub fn texture_files(&self) -> Vec<PathBuf> {
        let mut files: Vec<_> = self.media().into_iter().flat_map(|used| used.files).collect();
        // An input that no channel takes may still give the sound.
        if let Some(input) = self.input.as_ref().filter(|input| input.is_file() && !files.contains(input)) {
            files.push(input.clone());
        }
        files
    }

    /// The names of the stand-ins that take the place of files, each once.
    pub fn stand_ins(&self) -> Vec<&'static str> {
        let mut names: Vec<_> = self.media().iter().filter_map(|used| used.stand_in).collect();
        names.sort_unstable();
        names.dedup();
        names
    }
}
