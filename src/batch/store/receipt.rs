//! A receipt says which job made a file, and what the file held then.
//!
//! An output's receipt is an extended attribute, which leaves its bytes and its folder as they would be without.
//! Where the file system has none, and in our own folders, which people copy, it is a file in a subfolder.

use std::fs::{self, File};
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use serde::{Deserialize, Serialize};

use super::{Flaw, Identity, Record};
use crate::batch::files::{WholeFile, behind_links, digest_of, digest_of_open, folder_of};

const ATTRIBUTE: &str = "user.tetra.receipt";

/// The crate builds only on Unix. Elsewhere a receipt is always a file.
#[cfg(not(unix))]
mod xattr {
    use super::{Path, io};

    pub fn set(_: &Path, _: &str, _: &[u8]) -> io::Result<()> {
        Err(io::ErrorKind::Unsupported.into())
    }

    pub fn get_deref(_: &Path, _: &str) -> io::Result<Option<Vec<u8>>> {
        Ok(None)
    }
}

/// The subfolder beside outputs, and in a folder of ours.
const HIDDEN_FOLDER: &str = ".tetra-receipts";
const FOLDER: &str = "receipts";

#[derive(Serialize, Deserialize)]
struct Receipt {
    #[serde(flatten)]
    record: Record,
    blake3: String,
    /// `--max-steps`, which decides the pixels only of a file with a flaw.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    max_steps: Option<u64>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    flaw: Option<Flaw>,
}

/// What a file turns out to be.
#[derive(Debug, PartialEq, Eq)]
pub enum Finding {
    Missing,
    /// This job's, and what it would write again.
    Sound(Option<Flaw>),
    /// Not what it was when it was written.
    Damaged,
    /// This job's, but its pixels raised errors under another `--max-steps`.
    Outdated,
    /// Another job's, which differs in this way.
    Foreign(String),
    /// It has no receipt that tells.
    Unrecorded,
}

/// Writes and checks the receipts of one job.
#[derive(Clone)]
pub struct Ledger {
    pub job: Identity,
    max_steps: Option<u64>,
    is_for_outputs: bool,
}

impl Ledger {
    pub fn for_outputs(job: Identity, max_steps: Option<u64>) -> Self {
        Self { job, max_steps, is_for_outputs: true }
    }

    /// For files in a folder that tetra makes and removes.
    pub fn for_own_folder(job: Identity, max_steps: Option<u64>) -> Self {
        Self { job, max_steps, is_for_outputs: false }
    }

    /// For files of the same job that differ in one more way.
    pub fn with(&self, name: &str, value: &str) -> Self {
        Self { job: self.job.with(name, value), ..*self }
    }

    /// Makes the receipt for a draft that is about to become `path`, so that no file is ever there without one.
    pub fn record_draft(&self, draft: &mut WholeFile, path: &Path, flaw: Option<&Flaw>) -> io::Result<()> {
        draft.out.flush()?;
        self.record(draft.draft(), path, flaw)
    }

    /// Makes the receipt for a file that has proved to be this job's.
    pub fn adopt(&self, path: &Path, flaw: Option<&Flaw>) -> io::Result<()> {
        self.record(&behind_links(path), path, flaw)
    }

    fn record(&self, content: &Path, path: &Path, flaw: Option<&Flaw>) -> io::Result<()> {
        let receipt = serde_json::to_vec(&Receipt {
            record: Record::new(&self.job),
            blake3: digest_of(content)?.to_hex().to_string(),
            max_steps: flaw.and(self.max_steps),
            flaw: flaw.cloned(),
        })?;
        if self.is_for_outputs && xattr::set(content, ATTRIBUTE, &receipt).is_ok() {
            return Ok(());
        }
        // One that is cut short reads as none, so it needs no draft.
        let file = self.receipt_file(path);
        fs::write(&file, &receipt).or_else(|_| {
            fs::create_dir_all(folder_of(&file))?;
            fs::write(&file, &receipt)
        })
    }

    fn receipt_file(&self, path: &Path) -> PathBuf {
        let (path, folder) = (behind_links(path), if self.is_for_outputs { HIDDEN_FOLDER } else { FOLDER });
        folder_of(&path).join(folder).join(path.file_name().unwrap_or_default()).with_added_extension("json")
    }

    fn read(&self, path: &Path) -> Option<Receipt> {
        let attribute =
            if self.is_for_outputs { xattr::get_deref(path, ATTRIBUTE).ok().flatten() } else { None };
        let text = attribute.or_else(|| fs::read(self.receipt_file(path)).ok())?;
        serde_json::from_slice(&text).ok().filter(|receipt: &Receipt| receipt.record.is_understood())
    }

    /// Whether this job once wrote the file. Unlike [`Self::check`], this does not read it.
    pub fn has_written(&self, path: &Path) -> bool {
        path.is_file() && self.read(path).is_some_and(|receipt| receipt.record.job == self.job)
    }

    pub fn check(&self, path: &Path) -> Finding {
        match File::open(path) {
            Ok(file) => self.check_open(path, &file),
            Err(error) if error.kind() == io::ErrorKind::NotFound => Finding::Missing,
            Err(_) => Finding::Damaged,
        }
    }

    /// Reads `file` to its end. The finding holds for it even if another takes its `path` meanwhile.
    pub fn check_open(&self, path: &Path, file: &File) -> Finding {
        let Some(Receipt { record, blake3, max_steps, flaw }) = self.read(path) else {
            return Finding::Unrecorded;
        };
        if !digest_of_open(file).is_ok_and(|digest| digest.to_hex().as_str() == blake3) {
            Finding::Damaged
        } else if record.may_be_translation_of(&self.job) {
            Finding::Unrecorded
        } else if record.job != self.job {
            Finding::Foreign(record.job.difference_from(&self.job))
        } else if flaw.is_some() && max_steps != self.max_steps {
            Finding::Outdated
        } else {
            Finding::Sound(flaw)
        }
    }

    /// Removes a file and its receipt. What stays behind does no harm.
    pub fn remove(&self, path: &Path) {
        let _ = fs::remove_file(self.receipt_file(path));
        let _ = fs::remove_file(path);
    }

    /// Removes all receipts from a folder of ours.
    pub fn clear(folder: &Path) {
        let _ = fs::remove_dir_all(folder.join(FOLDER));
    }
}

#[test]
fn a_receipt_that_cannot_be_an_attribute_is_a_hidden_file() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("a.png");
    fs::write(&path, "picture").unwrap();
    let ledger = Ledger::for_outputs(Identity::default().with("--time", 1), Some(10));
    assert_eq!(ledger.check(&path), Finding::Unrecorded);

    // Too long for an attribute on Linux.
    let report = "x".repeat(70_000);
    let flaw = Flaw { first_frame: 3, frames: 1, error: "e".into(), report, is_out_of_steps: true };
    ledger.adopt(&path, Some(&flaw)).unwrap();
    assert!(!cfg!(target_os = "linux") || folder.path().join(".tetra-receipts/a.png.json").is_file());
    assert_eq!(ledger.check(&path), Finding::Sound(Some(flaw)));
    assert_eq!(Ledger::for_outputs(ledger.job.clone(), Some(11)).check(&path), Finding::Outdated);
    assert_eq!(ledger.with("--time", "2").check(&path), Finding::Foreign("its --time is 1, not 2".into()));
    fs::write(&path, "picturE").unwrap();
    assert_eq!(ledger.check(&path), Finding::Damaged);
}
