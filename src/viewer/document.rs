//! The file or the folder of passes that the viewer was given.

use std::fs;
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use serde_json::{Value, json};
use tetra::{TextStyle, pass_of_file};

use super::protocol::Problem;
use crate::batch::files::{WholeFile, file_names, folder_of};

pub struct Document {
    path: PathBuf,
    pub is_folder: bool,
}

impl Document {
    pub fn open(path: PathBuf) -> Result<Self, String> {
        let document = Self { is_folder: path.is_dir(), path };
        if !document.is_folder {
            read(&document.path).map_err(|cause| unreadable(&document.path, cause))?;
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

    pub fn folder(&self) -> &Path {
        if self.is_folder { &self.path } else { folder_of(&self.path) }
    }

    /// The files that the page edits.
    pub fn files(&self) -> Vec<PathBuf> {
        if !self.is_folder {
            return vec![self.path.clone()];
        }
        let passes = file_names(&self.path).filter(|name| pass_of_file(name).is_some());
        let mut files: Vec<_> =
            passes.map(|name| self.path.join(name)).filter(|path| path.is_file()).collect();
        files.sort();
        files
    }

    /// For the page. A file that cannot be read has no text.
    pub fn describe(&self) -> Value {
        let whole_path = std::path::absolute(&self.path).unwrap_or_else(|_| self.path.clone());
        let (mut files, mut problems) = (Vec::new(), Vec::new());
        for path in self.files().into_iter().filter(|_| self.is_folder) {
            let name = path.file_name().unwrap_or_default().to_string_lossy();
            let text = read(&path).map_err(|cause| problems.push(Problem::from(unreadable(&path, cause))));
            files
                .push(json!({ "name": name, "pass": pass_of_file(&name), "text": text.ok().map(|it| it.0) }));
        }
        let source_name = if self.is_folder { self.path.join("") } else { self.path.clone() };
        json!({
            "name": whole_path.file_name().unwrap_or("folder".as_ref()).to_string_lossy(),
            "path": whole_path.to_string_lossy(),
            "sourceName": source_name.to_string_lossy(),
            "isFolder": self.is_folder,
            "text": read(&self.path).ok().map(|(text, _)| text),
            "files": self.is_folder.then_some(files),
            "problems": problems,
        })
    }

    /// The file that the page means: the document, or one of a folder's passes.
    pub fn file(&self, name: Option<&str>) -> Result<PathBuf, String> {
        match name {
            None if !self.is_folder => Ok(self.path.clone()),
            Some(name) if self.is_folder && pass_of_file(name).is_some() => Ok(self.path.join(name)),
            _ => Err(format!("{} has no such pass", self.path.display())),
        }
    }

    /// Replaces a file, or with no text removes it, unless it has changed since the page saw it hold `base`.
    /// `prepare` is called once that is known.
    pub fn save(
        &self,
        path: &Path,
        text: Option<&str>,
        base: Option<&str>,
        prepare: impl FnOnce() -> io::Result<()>,
    ) -> Result<(), String> {
        let saved = check(path, base).and_then(|style| match text {
            Some(text) => prepare().and_then(|()| replace(path, &style.unwrap_or_default().encode(text))),
            None if !self.is_folder => Err(io::Error::other("only a folder's pass can be removed")),
            None => style.map_or(Ok(()), |_| fs::remove_file(path)),
        });
        saved.map_err(|cause| format!("cannot save {}: {cause}", path.display()))
    }
}

fn unreadable(path: &Path, cause: io::Error) -> String {
    format!("cannot read {}: {cause}", path.display())
}

fn read(path: &Path) -> io::Result<(String, TextStyle)> {
    // Opening a pipe would wait for ever.
    if !path.metadata()?.is_file() {
        return Err(io::Error::other("it is not a regular file"));
    }
    TextStyle::read(path)
}

/// How a file that may be replaced was saved, if it exists.
fn check(path: &Path, base: Option<&str>) -> io::Result<Option<TextStyle>> {
    match read(path) {
        Ok((current, _)) if base != Some(&current) => Err(io::Error::other("it has changed on disk")),
        Ok(_) if path.metadata()?.permissions().readonly() => Err(io::Error::other("it is read-only")),
        Ok((_, style)) => Ok(Some(style)),
        Err(cause) if cause.kind() == io::ErrorKind::NotFound => Ok(None),
        Err(cause) => Err(cause),
    }
}

fn replace(path: &Path, bytes: &[u8]) -> io::Result<()> {
    let mut file = WholeFile::beside(path)?;
    if let Ok(found) = path.metadata() {
        fs::set_permissions(file.draft(), found.permissions())?;
    }
    file.out.write_all(bytes)?;
    file.commit_durably(path)
}
