//! Where the files that a shader names come from: the disk, or the embedding program's [`Resolver`].
//!
//! Whatever looks at a path that a shader has given must go through [`Files`].

use std::panic::AssertUnwindSafe;
use std::path::{Component, Path, PathBuf};
use std::sync::{Arc, Mutex, PoisonError};
use std::{fmt, io};

use rustc_hash::FxHashMap;

type Resolve = dyn Fn(&str) -> io::Result<Resource> + Send + Sync;

/// Supplies every file that a shader names, in place of the disk: includes, passes and media.
///
/// It is asked for a path with `/` between its parts, which starts from the folder in the program's own name, from
/// an include folder or from the media folder. `.` and `..` are resolved first, and a path that would start with
/// `..` is never asked for. So if those three are relative, no path leads out of a folder that it is joined to.
#[derive(Clone)]
pub struct Resolver(Arc<AssertUnwindSafe<Box<Resolve>>>);

/// A [`Resolver`]'s answer.
#[derive(Clone)]
#[non_exhaustive]
pub enum Resource {
    /// The content of a source, a still picture or a volume.
    Bytes(Arc<[u8]>),
    /// A file on disk that the shader may read. Videos, animations and audio must be given this way.
    File(PathBuf),
}

impl Resolver {
    /// With an error of the kind `NotFound`, the next place is tried, or a stand-in. Any other is reported.
    pub fn new(resolve: impl Fn(&str) -> io::Result<Resource> + Send + Sync + 'static) -> Self {
        Self(Arc::new(AssertUnwindSafe(Box::new(resolve))))
    }
}

impl fmt::Debug for Resolver {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("Resolver")
    }
}

impl fmt::Debug for Resource {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Bytes(bytes) => write!(f, "Bytes({} of them)", bytes.len()),
            Self::File(path) => write!(f, "File({path:?})"),
        }
    }
}

/// `Ok(None)` if there is no such file.
type Answer = Result<Option<Resource>, String>;

/// By default, the disk.
#[derive(Clone, Debug, Default)]
pub(crate) struct Files(Option<Arc<Resolved>>);

#[derive(Debug)]
struct Resolved {
    resolver: Resolver,
    /// Loading looks at a file several times, and must find the same each time.
    answers: Mutex<FxHashMap<PathBuf, Answer>>,
}

/// Whether one path is sure to be the same file for both.
impl PartialEq for Files {
    fn eq(&self, other: &Self) -> bool {
        self.0.as_ref().map(Arc::as_ptr) == other.0.as_ref().map(Arc::as_ptr)
    }
}

impl Resolved {
    fn ask(&self, path: &Path) -> Answer {
        let path = without_dots(path);
        if path.starts_with("..") || path.as_os_str().is_empty() {
            return Ok(None);
        }
        let answers = || self.answers.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some(known) = answers().get(&path) {
            return known.clone();
        }
        let answer =
            match (self.resolver.0.0)(&path.to_string_lossy().replace(std::path::MAIN_SEPARATOR, "/")) {
                Err(error) if error.kind() == io::ErrorKind::NotFound => Ok(None),
                answer => answer.map(Some).map_err(|error| error.to_string()),
            };
        answers().entry(path).or_insert(answer).clone()
    }
}

fn without_dots(path: &Path) -> PathBuf {
    let mut plain = PathBuf::new();
    for part in path.components() {
        match part {
            Component::CurDir => {}
            Component::ParentDir if plain.file_name().is_some() => _ = plain.pop(),
            Component::ParentDir if plain.has_root() => {}
            _ => plain.push(part),
        }
    }
    plain
}

impl Files {
    pub fn new(resolver: Option<&Resolver>) -> Self {
        Self(resolver.map(|it| Arc::new(Resolved { resolver: it.clone(), answers: Mutex::default() })))
    }

    pub fn is_disk(&self) -> bool {
        self.0.is_none()
    }

    /// Whether anything is there, even if it cannot be read.
    pub fn has(&self, path: &Path) -> bool {
        self.0.as_ref().map_or_else(|| path.exists(), |it| !matches!(it.ask(path), Ok(None)))
    }

    /// As [`has`](Self::has), but not for a folder or a device.
    pub fn has_file(&self, path: &Path) -> bool {
        if self.is_disk() { path.is_file() } else { self.has(path) }
    }

    /// The same for every path that leads to one file.
    pub fn identity(&self, path: &Path) -> PathBuf {
        if self.is_disk() {
            path.canonicalize().unwrap_or_else(|_| path.to_owned())
        } else {
            without_dots(path)
        }
    }

    /// What to read for `path`, or why there is nothing.
    pub fn get(&self, path: &Path) -> Result<Resource, String> {
        match &self.0 {
            Some(resolved) => resolved.ask(path)?.ok_or_else(|| "no such file is supplied".into()),
            None => Ok(Resource::File(path.into())),
        }
    }
}
