//! Notices changes on disk. It polls, which also works on network drives and with editors that rename.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::time::{Duration, SystemTime};

pub const POLL_INTERVAL: Duration = Duration::from_millis(25);

/// When a file was changed and its length, or nothing if it is missing.
type Stamp = Option<(SystemTime, u64)>;

#[derive(Default, PartialEq)]
pub struct Watch {
    stamps: BTreeMap<PathBuf, Stamp>,
    unreported: bool,
}

impl Watch {
    pub fn has(&self, path: &Path) -> bool {
        self.stamps.contains_key(path)
    }

    /// A folder changes when a file comes or goes.
    pub fn add(&mut self, path: PathBuf) {
        self.stamps.entry(path).or_insert_with_key(|path| stamp(path));
    }

    /// Reports a change one quiet poll later, so that a file is not read half written.
    pub fn has_changed(&mut self) -> bool {
        let mut changing = false;
        for (path, last) in &mut self.stamps {
            changing |= std::mem::replace(last, stamp(path)) != *last;
        }
        std::mem::replace(&mut self.unreported, changing) && !changing
    }
}

fn stamp(path: &Path) -> Stamp {
    let found = path.metadata().ok()?;
    Some((found.modified().ok()?, found.len()))
}
