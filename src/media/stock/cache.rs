//! Keeps the stand-ins that are slow to make in a per-user folder.
//!
//! A file is a BLAKE3 checksum, then the texels. Whatever goes wrong here costs only the time to make the
//! stand-in again, so nothing is reported.

use std::fs::{self, File};
use std::io::{self, Read, Write};
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicU32, Ordering};

/// Its number rises when the format or any stand-in's bits change, so that releases can share a cache.
const FOLDER: &str = "stand-ins-1";

/// `None` if the user has no cache folder, or has turned it off with an empty `TETRA_CACHE`.
pub(super) fn root() -> Option<PathBuf> {
    match std::env::var_os("TETRA_CACHE") {
        Some(folder) if folder.is_empty() => None,
        Some(folder) => Some(PathBuf::from(folder)),
        None => Some(dirs::cache_dir()?.join("tetra")),
    }
}

pub(super) struct Entry {
    path: PathBuf,
    /// Has taken in the name and the recipe, so a file that was made for another counts as damaged.
    hasher: blake3::Hasher,
}

impl Entry {
    pub(super) fn new(root: &Path, name: &str, recipe: &str) -> Self {
        let mut hasher = blake3::Hasher::new();
        hasher.update(name.as_bytes()).update(&[0]).update(recipe.as_bytes());
        Self { path: root.join(FOLDER).join(name), hasher }
    }

    fn checksum(&self, texels: &[u8]) -> [u8; blake3::OUT_LEN] {
        self.hasher.clone().update(texels).finalize().into()
    }

    /// The texels, if they are there and whole.
    pub(super) fn read(&self, length: usize) -> Option<Vec<u8>> {
        let (mut checksum, mut texels) = ([0; blake3::OUT_LEN], vec![0; length]);
        if fs::metadata(&self.path).ok()?.len() != (checksum.len() + length) as u64 {
            return None;
        }
        let mut file = File::open(&self.path).ok()?;
        file.read_exact(&mut checksum).and_then(|()| file.read_exact(&mut texels)).ok()?;
        (checksum == self.checksum(&texels)).then_some(texels)
    }

    /// Writes beside the file and then renames, so that a reader never meets half of one.
    pub(super) fn write(&self, texels: &[u8]) {
        static WRITES: AtomicU32 = AtomicU32::new(0);
        let number = WRITES.fetch_add(1, Ordering::Relaxed);
        let draft = self.path.with_extension(format!("{}-{number}.tmp", std::process::id()));
        let write = || -> io::Result<()> {
            self.path.parent().map_or(Ok(()), fs::create_dir_all)?;
            let mut file = File::create_new(&draft)?;
            file.write_all(&self.checksum(texels))?;
            file.write_all(texels)?;
            drop(file);
            fs::rename(&draft, &self.path)
        };
        if write().is_err() {
            fs::remove_file(&draft).ok();
        }
    }
}
