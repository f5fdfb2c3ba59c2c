//! Keeps other jobs away from an output, on this machine and on others that share its file system.
//!
//! Every run has a folder in `.OUT.tetra-lock`, with its [`Claim`] and a file that it keeps locked. The system
//! drops that lock when the process dies, so a folder whose file can be locked is a dead run's, and whoever finds
//! it removes it. Nothing depends on clocks or process numbers. Runs come and go one at a time, each holding the
//! lock on the file `gate`, and the last to go removes the whole folder.

use std::fs::{self, File, TryLockError};
use std::io::{self, ErrorKind};
use std::ops::Range;
use std::path::{Path, PathBuf};

use same_file::Handle;
use serde::{Deserialize, Serialize};

use super::Record;
use crate::batch::files::hidden_beside;
use crate::terminal::{self, Failure};

const GATE: &str = "gate";
const RUN: &str = "run-";
const ALIVE: &str = "alive";
const CLAIM: &str = "claim.json";

/// What a run is writing.
#[derive(Serialize, Deserialize)]
pub struct Claim {
    #[serde(flatten)]
    pub record: Record,
    /// The frames that no other job may write meanwhile.
    pub reserved: Range<u32>,
    /// The frames of this shard, which other runs of the same job wait for.
    pub frames: Range<u32>,
}

/// A run's hold on an output, and a folder for files that need not outlive the run.
pub struct Lock {
    folder: PathBuf,
    own: PathBuf,
    alive: Option<File>,
    /// Whether a run has died here, and so may have left drafts.
    pub follows_dead_run: bool,
}

/// Another run that is alive.
struct Run {
    alive: File,
    claim: Option<Claim>,
}

impl Lock {
    /// Refuses at once if another job is writing `output`, and waits for the runs of this job that came earlier
    /// and share frames with this one.
    pub fn take(output: &Path, claim: &Claim) -> Result<Self, Failure> {
        let folder = hidden_beside(output, "tetra-lock");
        let failure = |cause| Failure::writing(output, cause);
        let gate = open_gate(&folder).map_err(failure)?;
        let (others, follows_dead_run) = living_runs(&folder).map_err(failure)?;
        let mut earlier = Vec::new();
        for Run { alive, claim: other } in others {
            let difference = match other {
                Some(other) if !overlap(&other.reserved, &claim.reserved) => continue,
                Some(other) if other.record.job == claim.record.job => {
                    earlier.extend(overlap(&other.frames, &claim.frames).then_some(alive));
                    continue;
                }
                Some(other) => other.record.job.difference_from(&claim.record.job),
                None => "it is another version of tetra".into(),
            };
            return Err(failure(io::Error::other(format!(
                "another render is writing it ({difference}); wait for that one, stop it, or choose another output"
            ))));
        }
        let (own, alive) = enter(&folder, claim).map_err(failure)?;
        if let Err(cause) = alive.lock() {
            terminal::warn(format!(
                "cannot lock {} ({cause}), so nothing keeps another render from writing it meanwhile",
                output.display()
            ));
        }
        drop(gate);

        let mut lock = Self { folder, own, alive: Some(alive), follows_dead_run };
        if !earlier.is_empty() {
            terminal::say(format!(
                "waiting for another run of this job, which is writing {}",
                output.display()
            ));
            earlier.iter().try_for_each(File::lock_shared).map_err(failure)?;
            lock.follows_dead_run = true;
        }
        Ok(lock)
    }

    /// On the output's file system. It goes with the run, however that ends.
    pub fn scratch(&self) -> &Path {
        &self.own
    }

    /// Does something that shards must not do at the same time.
    pub fn in_turn<T>(&self, work: impl FnOnce() -> Result<T, Failure>) -> Result<T, Failure> {
        let _gate = open_gate(&self.folder).map_err(|cause| Failure::writing(&self.folder, cause))?;
        work()
    }
}

impl Drop for Lock {
    fn drop(&mut self) {
        let gate = open_gate(&self.folder);
        // NFS keeps a removed file in its folder for as long as it is open.
        self.alive = None;
        let _ = fs::remove_dir_all(&self.own);
        if gate.is_ok() && living_runs(&self.folder).is_ok_and(|(others, _)| others.is_empty()) {
            let _ = fs::remove_file(self.folder.join(GATE));
            drop(gate);
            let _ = fs::remove_dir(&self.folder);
        }
    }
}

fn overlap(one: &Range<u32>, other: &Range<u32>) -> bool {
    one.start.max(other.start) < one.end.min(other.end)
}

/// NFS needs a file open for writing to lock it alone, and for reading to share the lock.
fn open_for_locking(path: &Path) -> io::Result<File> {
    File::options().read(true).write(true).create(true).truncate(false).open(path)
}

/// Waits for the gate, which the last run to leave may remove at any moment until it is ours.
fn open_gate(folder: &Path) -> io::Result<Handle> {
    let path = folder.join(GATE);
    let attempt = || {
        let gate = Handle::from_file(open_for_locking(&path)?)?;
        match gate.as_file().lock() {
            Err(error) if error.kind() == ErrorKind::StaleNetworkFileHandle => return Err(error),
            // `Lock::take` warns of a file system without locks.
            _ => {}
        }
        if Handle::from_path(&path)? == gate { Ok(gate) } else { Err(ErrorKind::NotFound.into()) }
    };
    let has_gone =
        |error: &io::Error| matches!(error.kind(), ErrorKind::NotFound | ErrorKind::StaleNetworkFileHandle);
    // Each failure means that another run came and went. The bound is for a link that leads nowhere.
    for _ in 0..1000 {
        match fs::create_dir(folder) {
            Err(error) if error.kind() != ErrorKind::AlreadyExists => return Err(error),
            _ => {}
        }
        match attempt() {
            Err(error) if has_gone(&error) => {}
            other => return other,
        }
    }
    attempt()
}

fn enter(folder: &Path, claim: &Claim) -> io::Result<(PathBuf, File)> {
    // A temporary folder's usual permissions would keep other users from seeing the claim.
    let own = tempfile::Builder::new()
        .prefix(RUN)
        .disable_cleanup(true)
        .make_in(folder, |path| fs::create_dir(path))?;
    let own = own.path().to_owned();
    fs::write(own.join(CLAIM), serde_json::to_vec(claim)?)?;
    let alive = open_for_locking(&own.join(ALIVE))?;
    Ok((own, alive))
}

/// Also removes what dead runs have left, and says whether there were any.
fn living_runs(folder: &Path) -> io::Result<(Vec<Run>, bool)> {
    let (mut runs, mut any_dead) = (Vec::new(), false);
    for entry in fs::read_dir(folder)? {
        let entry = entry?;
        if !entry.file_name().to_string_lossy().starts_with(RUN) {
            continue;
        }
        let run = entry.path();
        if let Ok(alive) = File::open(run.join(ALIVE)) {
            match alive.try_lock_shared() {
                Ok(()) => {}
                Err(TryLockError::WouldBlock) => {
                    let claim = serde_json::from_slice::<Claim>(&fs::read(run.join(CLAIM))?).ok();
                    runs.push(Run { alive, claim: claim.filter(|claim| claim.record.is_understood()) });
                    continue;
                }
                // Without locks, the living cannot be told from the dead.
                Err(TryLockError::Error(_)) => continue,
            }
        }
        any_dead = true;
        let _ = fs::remove_dir_all(&run);
    }
    Ok((runs, any_dead))
}
