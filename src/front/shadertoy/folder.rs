//! GLSL files: one on its own, or a folder with one for each pass.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use super::Project;
use crate::front::{Language, LoadOptions, glsl, text};
use crate::program::diagnostic::{Error, ErrorKind};
use crate::program::{PassKind, Program};

/// What a file is, in the order that the files are read.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Role {
    Common,
    Buffer(u8),
    Cube,
    Image,
    Sound,
}

pub fn translate_file(path: &Path, text: String, options: &LoadOptions) -> Result<Program, Error> {
    if let Some(program) = glsl::translate_for_host(path, &text, options)? {
        return Ok(program);
    }
    let mut project = Project::new(options);
    project.may_include = true;
    let may_have_sound = text.contains("mainSound");
    let file = project.sources.add(path, text);
    let (has_picture, has_sound) = match may_have_sound {
        true => glsl::entry_points(
            &project.shader(PassKind::Image, &[file], Default::default(), options),
            &project.sources,
        )?,
        false => (true, false),
    };
    if has_sound {
        project.passes.push((PassKind::Sound, file, Default::default()));
    }
    if has_picture || !has_sound {
        project.passes.push((PassKind::Image, file, Default::default()));
    }
    project.compile(&path.to_string_lossy(), options)
}

impl Role {
    fn pass(self) -> Option<PassKind> {
        match self {
            Self::Sound => Some(PassKind::Sound),
            Self::Common => None,
            Self::Buffer(number) => Some(PassKind::Buffer(number)),
            Self::Cube => Some(PassKind::Cube),
            Self::Image => Some(PassKind::Image),
        }
    }
}

/// What a file of this name is in a folder of passes: `Common`, or a pass such as `Buffer A`. A path is none.
pub fn pass_of_file(name: &str) -> Option<String> {
    let role = role(name.as_ref()).filter(|_| Path::new(name).file_name() == Some(name.as_ref()))?;
    Some(role.pass().map_or("Common".into(), |kind| kind.to_string()))
}

pub fn translate_folder(folder: &Path, options: &LoadOptions) -> Result<Program, Error> {
    let unreadable = |error| text::unreadable(folder.display(), error);
    let mut files = Vec::new();
    for entry in folder.read_dir().map_err(unreadable)? {
        let path = entry.map_err(unreadable)?.path();
        if role(&path).is_some() && path.is_file() {
            files.push((text::read(&path)?, path));
        }
    }
    translate_passes(folder, files, options)
}

/// Takes each file's text and path.
pub fn translate_passes(
    folder: &Path,
    files: Vec<(String, PathBuf)>,
    options: &LoadOptions,
) -> Result<Program, Error> {
    let files = by_role(files)?;
    if !files.contains_key(&Role::Image) && !files.contains_key(&Role::Sound) {
        return Err(Error::new(
            ErrorKind::Source,
            format!("the folder `{}` has no `Image.glsl`", folder.display()),
        ));
    }
    let mut project = Project::new(options);
    project.may_include = true;
    for (role, (text, path)) in files {
        let file = project.sources.add(path, text);
        match role.pass() {
            Some(kind) => project.passes.push((kind, file, Default::default())),
            None => project.common.push(file),
        }
    }
    project.compile(&folder.to_string_lossy(), options)
}

fn by_role(listed: Vec<(String, PathBuf)>) -> Result<BTreeMap<Role, (String, PathBuf)>, Error> {
    let mut files = BTreeMap::new();
    for (text, path) in listed {
        if let Some(role) = role(&path)
            && let Some((_, other)) = files.insert(role, (text, path.clone()))
        {
            let (first, second) =
                (other.as_path().min(&path).display(), other.as_path().max(&path).display());
            return Err(Error::new(ErrorKind::Source, format!("`{first}` and `{second}` are the same pass")));
        }
    }
    Ok(files)
}

/// Letter case, blanks, `_` and `-` make no difference.
fn role(path: &Path) -> Option<Role> {
    let stem = path.file_stem()?.to_str()?.replace([' ', '_', '-'], "").to_ascii_lowercase();
    let role = match stem.as_bytes() {
        b"common" => Role::Common,
        b"cubea" => Role::Cube,
        b"image" => Role::Image,
        b"sound" => Role::Sound,
        [word @ .., letter @ b'a'..=b'd'] if word == b"buffer" || word == b"buf" => {
            Role::Buffer(letter - b'a')
        }
        _ => return None,
    };
    (Language::detect(path.file_name()?.to_str()?, "") == Language::Glsl).then_some(role)
}
