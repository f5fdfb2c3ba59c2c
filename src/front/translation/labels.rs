use rustc_hash::FxHashMap;

use super::Line;
use crate::program::diagnostic::Error;

/// The labels of one scope. A reference may differ in letter case, if that leaves only one label.
pub(crate) struct Labels<'a, T> {
    /// What the language calls them.
    what: &'static str,
    exact: FxHashMap<&'a str, T>,
    folded: FxHashMap<String, Option<T>>,
}

impl<'a, T: Copy> Labels<'a, T> {
    pub fn new(what: &'static str) -> Self {
        Self { what, exact: FxHashMap::default(), folded: FxHashMap::default() }
    }

    pub fn define(&mut self, line: Line, name: &'a str, value: T) -> Result<(), Error> {
        if self.exact.insert(name, value).is_some() {
            return Err(line.error(name, format!("the {} `{name}` is defined twice", self.what)));
        }
        self.folded.entry(name.to_lowercase()).and_modify(|only| *only = None).or_insert(Some(value));
        Ok(())
    }

    pub fn get(&self, name: &str) -> Option<T> {
        self.exact.get(name).copied().or_else(|| *self.folded.get(&name.to_lowercase())?)
    }

    /// As [`get`](Self::get), blaming `part` of `line` for an unknown name.
    pub fn find(&self, name: &str, line: Line, part: &str) -> Result<T, Error> {
        self.get(name).ok_or_else(|| {
            let error = line.error(part, format!("unknown {} `{name}`", self.what));
            error.suggesting(name, self.exact.keys().copied())
        })
    }
}
