//! Which files the page's text may name, by `#include` or as a host's texture or pass.
//!
//! They are the shaders and media in the folders that the viewer was given, and whatever the document on disk
//! names. The page can change that document, so what comes into it by a Save does not count.

use std::collections::HashSet;
use std::path::{Component, Path, PathBuf};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use tetra::{LoadOptions, MediaInfo, Permit, Program};

/// What GLSL is kept in.
const SOURCES: [&str; 13] =
    ["glsl", "frag", "fs", "fsh", "glslf", "vert", "vs", "vsh", "glslv", "glsli", "glslinc", "inc", "h"];

pub struct Access {
    folders: Vec<PathBuf>,
    document: Option<(PathBuf, LoadOptions)>,
    named: Mutex<Named>,
}

/// What the document on disk has named, by who wrote that.
#[derive(Default)]
struct Named {
    by_user: HashSet<PathBuf>,
    by_page: HashSet<PathBuf>,
}

impl Access {
    pub fn new(folders: &[PathBuf], document: Option<&Path>, load: &LoadOptions) -> Arc<Self> {
        Arc::new(Self {
            folders: folders.iter().map(|folder| real(folder)).collect(),
            document: document.map(|path| (path.into(), load.clone())),
            named: Mutex::default(),
        })
    }

    pub fn permit(self: &Arc<Self>) -> Permit {
        let access = Arc::clone(self);
        Permit::new(move |path| match access.allows(&real(path)) {
            true => Ok(()),
            false => Err("the viewer was not given it; start it with -I and the folder that holds it".into()),
        })
    }

    /// Runs `save`, which changes the document for the page.
    pub fn saving<T>(&self, save: impl FnOnce() -> T) -> T {
        let mut named = self.lock();
        self.learn(&mut named);
        let saved = save();
        named.by_page.extend(self.named_on_disk());
        saved
    }

    fn lock(&self) -> MutexGuard<'_, Named> {
        self.named.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn allows(&self, path: &Path) -> bool {
        let is_plain =
            |part| matches!(part, Component::Normal(name) if !name.to_string_lossy().starts_with('.'));
        let is_in = |folder| path.strip_prefix(folder).is_ok_and(|rest| rest.components().all(is_plain));
        let is_source =
            path.extension().is_some_and(|it| SOURCES.iter().any(|known| it.eq_ignore_ascii_case(known)));
        if (is_source || MediaInfo::kind_by_name(path).is_some()) && self.folders.iter().any(is_in) {
            return true;
        }
        let mut named = self.lock();
        if !named.by_user.contains(path) {
            self.learn(&mut named);
        }
        named.by_user.contains(path)
    }

    fn learn(&self, Named { by_user, by_page }: &mut Named) {
        by_user.extend(self.named_on_disk().into_iter().filter(|path| !by_page.contains(path)));
    }

    fn named_on_disk(&self) -> Vec<PathBuf> {
        let Some((path, options)) = &self.document else { return Vec::new() };
        let (note, noted) = std::sync::mpsc::channel();
        let mut options = options.clone();
        options.permit =
            Some(Permit::new(move |path| note.send(real(path)).map_err(|cause| cause.to_string())));
        // A shader with a mistake in it has still named its files.
        let _ = Program::load(path, &options);
        noted.try_iter().collect()
    }
}

/// A path with its links followed, as far as it exists.
fn real(path: &Path) -> PathBuf {
    let path = std::path::absolute(path).unwrap_or_else(|_| path.into());
    let resolved = |known: &Path| {
        let rest = path.strip_prefix(known).ok()?;
        Some(known.canonicalize().ok()?.components().chain(rest.components()).collect())
    };
    path.ancestors().find_map(resolved).unwrap_or_else(|| path.clone())
}
