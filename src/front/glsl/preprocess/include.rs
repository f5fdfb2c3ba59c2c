//! `#include`, and the rules for every path that a shader gives.

use std::path::{Path, PathBuf};

use super::Preprocessor;
use crate::front::glsl::limits;
use crate::front::text;
use crate::program::diagnostic::{Error, Location, Sources};

/// The file that the line at `location` means by `name`: the one beside that line's file, unless there is none
/// and one of `folders` has it. `role` is what the message calls it.
pub fn locate(
    name: &str,
    role: &str,
    location: Location,
    sources: &Sources,
    folders: &[PathBuf],
) -> Result<PathBuf, Error> {
    let name = name.replace('\\', "/");
    if Path::new(&name).has_root() || name.contains(':') {
        return Err(sources.error(location, format!("{role}'s path must be relative to this file")));
    }
    let beside = sources.files()[location.file as usize].path.with_file_name("").join(&name);
    let mut candidates = [beside.clone()].into_iter().chain(folders.iter().map(|folder| folder.join(&name)));
    let found = candidates.find(|path| sources.origin.has(path));
    if let Some(Err(cause)) = sources.permit.as_ref().map(|it| it.check(found.as_ref().unwrap_or(&beside))) {
        return Err(sources.error(location, text::unreadable(name, cause).message()));
    }
    match found {
        Some(path) if !sources.origin.has_file(&path) => {
            Err(sources.error(location, text::unreadable(path.display(), "it is not a plain file").message()))
        }
        found => Ok(found.unwrap_or(beside)),
    }
}

/// The number in `sources` of the file that the line at `location` names, which is read if it is new.
pub fn read(path: PathBuf, location: Location, sources: &mut Sources) -> Result<u32, Error> {
    if let Some(known) = sources.files().iter().position(|file| file.path == path) {
        return Ok(known as u32);
    }
    let text =
        text::read_from(&sources.origin, &path).map_err(|error| sources.error(location, error.message()))?;
    Ok(sources.add(path, text))
}

/// What stands between the quotes or the angle brackets of an `#include`.
pub fn included_name(operand: &str) -> Option<&str> {
    // glslViewer lets a semicolon follow.
    let operand = operand.trim_end_matches([';', ' ']);
    let between = |open, close| operand.strip_prefix(open)?.strip_suffix(close);
    between('"', '"').or(between('<', '>'))
}

impl Preprocessor<'_, '_> {
    pub(super) fn path_of(&self, file: u32) -> &Path {
        &self.sources.files()[file as usize].path
    }

    pub(super) fn include_line(&mut self, operand: &str, location: Location) -> Result<(), Error> {
        match included_name(operand) {
            Some(name) => self.include(name, false, location),
            None => Err(self.sources.error(location, "`#include` needs a file's name in quotes")),
        }
    }

    /// With `once`, the file is taken to say `#pragma once`.
    pub(super) fn include(&mut self, name: &str, once: bool, location: Location) -> Result<(), Error> {
        self.includes += 1;
        let refusal = |message: &str| self.sources.error(location, message);
        if !self.shader.may_include {
            return Err(refusal("an export cannot `#include` files"));
        } else if self.includes > limits::INCLUDES {
            return Err(refusal(&format!("there are more includes than the limit of {}", limits::INCLUDES)));
        } else if self.files.len() > limits::INCLUDE_DEPTH {
            let message = format!("includes nest deeper than the limit of {}", limits::INCLUDE_DEPTH);
            return Err(refusal(&message).with_note("a file that includes itself needs `#pragma once`"));
        }
        let path =
            locate(name, "an included file", location, self.sources, &self.shader.options.include_folders)?;
        if self.read_once.contains(&self.sources.origin.identity(&path)) || self.is_common(&path) {
            return Ok(());
        } else if once {
            self.read_once.insert(self.sources.origin.identity(&path));
        }
        let file = read(path, location, self.sources)
            .map_err(|error| error.with_note("`-I DIR` names a further folder to look in"))?;
        self.count_text(self.sources.files()[file as usize].text.len(), location)?;
        self.open(file);
        Ok(())
    }

    /// Whether `path` means Common, which has been read already. Like a folder's files, it may be in any case.
    fn is_common(&self, path: &Path) -> bool {
        let commons = &self.shader.files[..self.shader.files.len().saturating_sub(1)];
        commons.iter().map(|&file| self.path_of(file)).any(|common| {
            self.sources.origin.identity(path) == self.sources.origin.identity(common)
                || !self.sources.origin.has(path) && path.as_os_str().eq_ignore_ascii_case(common)
        })
    }
}
