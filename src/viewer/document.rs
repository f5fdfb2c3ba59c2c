//! The file or folder that the viewer was given: the only thing that it ever writes.

use std::fs::{self, File};
use std::io::{self, Read, Write};
use std::path::{Path, PathBuf};

use serde_json::{Value, json};

use super::encoding::{Style, decode};
use crate::batch::files::WholeFile;

/// The library's limit on a source.
const MOST_BYTES: u64 = 16 << 20;

pub struct Document {
    path: PathBuf,
    pub is_folder: bool,
}

impl Document {
    pub fn open(path: PathBuf) -> Result<Self, String> {
        let document = Self { is_folder: path.is_dir(), path };
        if !document.is_folder {
            document.read().map_err(|cause| format!("cannot read {}: {cause}", document.path.display()))?;
        }
        Ok(document)
    }

    pub fn path(&self) -> &Path {
        &self.path
    }

    /// The path as diagnostics give it.
    pub fn name(&self) -> String {
        self.path.to_string_lossy().into()
    }

    /// For the page. There is no text if the file cannot be read.
    pub fn describe(&self) -> Value {
        let whole_path = std::path::absolute(&self.path).unwrap_or_else(|_| self.path.clone());
        json!({
            "name": whole_path.file_name().unwrap_or_default().to_string_lossy(),
            "path": whole_path.to_string_lossy(),
            "sourceName": self.name(),
            "isFolder": self.is_folder,
            "text": self.read().ok().map(|(text, _)| text),
        })
    }

    fn read(&self) -> io::Result<(String, Style)> {
        // Opening a pipe would wait for ever.
        if !self.path.metadata()?.is_file() {
            return Err(io::Error::other("it is not a regular file"));
        }
        let mut bytes = Vec::new();
        if File::open(&self.path)?.take(MOST_BYTES + 1).read_to_end(&mut bytes)? as u64 > MOST_BYTES {
            return Err(io::Error::other(format!("it is larger than the limit of {} MiB", MOST_BYTES >> 20)));
        }
        decode(&bytes).ok_or_else(|| io::Error::other("it is not text in UTF-8, UTF-16 or Windows-1252"))
    }

    /// Replaces the file, unless it has changed since the page saw it hold `base`.
    pub fn save(&self, text: &str, base: Option<&str>) -> Result<(), String> {
        self.replace(text, base).map_err(|cause| format!("cannot save {}: {cause}", self.path.display()))
    }

    fn replace(&self, text: &str, base: Option<&str>) -> io::Result<()> {
        let style = match self.read() {
            Ok((current, style)) if base == Some(&current) => style,
            Ok(_) => return Err(io::Error::other("it has changed on disk")),
            Err(cause) if cause.kind() == io::ErrorKind::NotFound => Style::default(),
            Err(cause) => return Err(cause),
        };
        let permissions = self.path.metadata().ok().map(|found| found.permissions());
        if permissions.as_ref().is_some_and(fs::Permissions::readonly) {
            return Err(io::Error::other("it is read-only"));
        }
        let mut file = WholeFile::beside(&self.path)?;
        if let Some(permissions) = permissions {
            fs::set_permissions(file.draft(), permissions)?;
        }
        file.out.write_all(&style.encode(text))?;
        file.commit_durably(&self.path)
    }
}
