use std::path::PathBuf;
use std::sync::Arc;

use super::{Error, ErrorKind, Permit, Terms};
use crate::program::Files;

/// A text that a user wrote, with `\n` line endings.
#[derive(Debug, PartialEq, Eq)]
pub(crate) struct SourceFile {
    pub path: PathBuf,
    /// The path as messages show it, which loses any bytes that are not UTF-8.
    pub name: String,
    pub text: String,
}

/// A place in one of a program's [`Sources`]. Lines and columns count from 1, columns in characters.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct Location {
    pub file: u32,
    pub line: u32,
    pub column: u32,
}

/// The files that a program came from.
#[derive(Clone, Debug, Default)]
pub(crate) struct Sources {
    files: Vec<Arc<SourceFile>>,
    pub terms: Terms,
    /// Where the files that these name come from.
    pub origin: Files,
    /// Which of those they may name.
    pub permit: Option<Permit>,
}

impl Sources {
    pub fn new(origin: Files) -> Self {
        Self { origin, ..Self::default() }
    }

    /// Returns the new file's number, for [`Location::file`].
    pub fn add(&mut self, path: impl Into<PathBuf>, text: impl Into<String>) -> u32 {
        let path = path.into();
        self.files.push(Arc::new(SourceFile {
            name: path.to_string_lossy().into(),
            path,
            text: text.into(),
        }));
        self.files.len() as u32 - 1
    }

    pub fn files(&self) -> &[Arc<SourceFile>] {
        &self.files
    }

    pub fn error(&self, location: Location, message: impl Into<String>) -> Error {
        let error = Error::new(ErrorKind::Source, message);
        match self.files.get(location.file as usize) {
            Some(file) if location.line > 0 => error.at(Arc::clone(file), location),
            _ => error,
        }
    }

    /// `file:line`, for notes that point at a second place.
    pub fn describe(&self, location: Location) -> String {
        match self.files.get(location.file as usize) {
            Some(file) => format!("{}:{}", file.name, location.line),
            None => format!("line {}", location.line),
        }
    }
}
