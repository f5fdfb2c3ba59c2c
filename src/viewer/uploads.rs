//! The media that are dropped on the page. They wait in a temporary folder until a Save needs them.

use std::collections::BTreeMap;
use std::fs::{self, File};
use std::io;
use std::path::{Path, PathBuf};
use std::sync::{Mutex, MutexGuard, PoisonError};

use serde::Serialize;
use tempfile::TempDir;
use tetra::MediaInfo;

use crate::batch::files::{WholeFile, digest_of, file_names};

pub const MOST_BYTES: usize = 256 << 20;
const MOST_BYTES_IN_ALL: usize = 2 << 30;
const MOST_FILES: usize = 256;
const LONGEST_STEM: usize = 60;

/// How many of a folder's files the page's menu lists.
const MOST_LISTED: usize = 500;

#[derive(Serialize)]
pub struct MediaFile {
    name: String,
    kind: &'static str,
}

pub struct Uploads {
    /// Where a shader finds media by name.
    pub media: PathBuf,
    state: Mutex<State>,
}

#[derive(Default)]
struct State {
    folder: Option<TempDir>,
    files: BTreeMap<String, (PathBuf, &'static str)>,
    bytes: usize,
}

impl State {
    fn folder(&mut self) -> io::Result<&Path> {
        if self.folder.is_none() {
            self.folder = Some(tempfile::Builder::new().prefix("tetra-view-").tempdir()?);
        }
        Ok(self.folder.as_ref().expect("it has just been made").path())
    }
}

impl Uploads {
    pub fn new(media: PathBuf) -> Self {
        Self { media, state: Mutex::default() }
    }

    fn lock(&self) -> MutexGuard<'_, State> {
        self.state.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// A folder for other work, which also goes when the viewer ends.
    pub fn scratch_folder(&self) -> io::Result<TempDir> {
        TempDir::new_in(self.lock().folder()?)
    }

    /// Removes the temporary folder.
    pub fn discard(&self) {
        *self.lock() = State::default();
    }

    /// Keeps a file under a name like `given` that means no other file.
    pub fn add(&self, given: &str, bytes: &[u8]) -> Result<MediaFile, String> {
        let (stem, extension) = given.rsplit_once('.').unwrap_or((given, ""));
        let (stem, extension) = (plain(stem), plain(extension).to_ascii_lowercase());
        let named_as = MediaInfo::kind_by_name(format!("{stem}.{extension}"));
        let named_as = named_as.ok_or("it is not named as a picture, a song or a video")?;
        let digest = blake3::hash(bytes);
        let is_free = |path: &Path| path.symlink_metadata().is_err() || holds(path, bytes.len(), digest);

        let mut state = self.lock();
        let folder = state.folder().map_err(|cause| cause.to_string())?.to_owned();
        let numbered = (2..).map(|number| format!("{stem}-{number}.{extension}"));
        let mut names = [format!("{stem}.{extension}")].into_iter().chain(numbered);
        let name = names.find(|name| is_free(&folder.join(name)) && is_free(&self.media.join(name)));
        let name = name.expect("there is no end to the names");
        if let Some(&(_, kind)) = state.files.get(&name) {
            return Ok(MediaFile { name, kind });
        }
        if state.files.len() == MOST_FILES || state.bytes + bytes.len() > MOST_BYTES_IN_ALL {
            let size = MOST_BYTES_IN_ALL >> 30;
            return Err(format!("one run of the viewer takes at most {MOST_FILES} files and {size} GiB"));
        }
        let path = folder.join(&name);
        let written = fs::write(&path, bytes).map_err(|cause| cause.to_string());
        let shortened = |error: tetra::Error| error.message().replace(&*path.to_string_lossy(), &name);
        let info = written.and_then(|()| MediaInfo::of(&path).map_err(shortened));
        let info = info.inspect_err(|_| drop(fs::remove_file(&path)))?;
        let kind = if info.size.is_none() { "audio" } else { named_as };
        state.bytes += bytes.len();
        state.files.insert(name.clone(), (path, kind));
        Ok(MediaFile { name, kind })
    }

    /// The names that the media folder lacks, and where their files are meanwhile.
    pub fn waiting(&self) -> Vec<(String, PathBuf)> {
        let files = &self.lock().files;
        let waiting = files.iter().filter(|(name, _)| self.media.join(name).symlink_metadata().is_err());
        waiting.map(|(name, (path, _))| (name.clone(), path.clone())).collect()
    }

    /// Copies into the media folder those that a shader's text names.
    pub fn keep_for(&self, text: &str) -> io::Result<()> {
        let is_part_of_name = |c: char| c.is_alphanumeric() || "._-".contains(c);
        let is_named = |name: &str| text.split(|c| !is_part_of_name(c)).any(|word| word == name);
        for (name, path) in self.waiting().into_iter().filter(|(name, _)| is_named(name)) {
            let kept = self.media.join(name);
            let copied = WholeFile::beside(&kept).and_then(|mut copy| {
                io::copy(&mut File::open(path)?, &mut copy.out)?;
                copy.commit_durably(&kept)
            });
            copied.map_err(|cause| io::Error::other(format!("cannot write {}: {cause}", kept.display())))?;
        }
        Ok(())
    }

    /// What a channel can be wired to.
    pub fn list(&self) -> Vec<MediaFile> {
        // No line of a shader could spell these.
        let is_spellable =
            |name: &String| !name.contains(|c: char| c.is_control() || "\"\\:\u{fffd}".contains(c));
        let beside = file_names(&self.media).filter(|name| is_spellable(name) && !name.starts_with('.'));
        let mut files: BTreeMap<_, _> =
            beside.filter_map(|name| MediaInfo::kind_by_name(&name).map(|kind| (name, kind))).collect();
        while files.len() > MOST_LISTED {
            files.pop_last();
        }
        files.extend(self.lock().files.iter().map(|(name, &(_, kind))| (name.clone(), kind)));
        files.into_iter().map(|(name, kind)| MediaFile { name, kind }).collect()
    }
}

/// Part of a name that needs no quoting in any language, and leads nowhere else.
fn plain(part: &str) -> String {
    let kept = part.chars().take(LONGEST_STEM).map(|c| if c.is_alphanumeric() || c == '-' { c } else { '_' });
    let plain = String::from_iter(kept);
    if plain.starts_with(char::is_alphanumeric) { plain } else { format!("file{plain}") }
}

fn holds(path: &Path, length: usize, digest: blake3::Hash) -> bool {
    path.metadata().is_ok_and(|found| found.is_file() && found.len() == length as u64)
        && digest_of(path).is_ok_and(|found| found == digest)
}
