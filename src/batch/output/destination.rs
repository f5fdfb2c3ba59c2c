use std::collections::{BTreeMap, HashSet};
use std::ffi::OsStr;
use std::path::PathBuf;

use super::{Inputs, Parts, Piece, Request};
use crate::batch::files::{drafted_name, folder_of, hidden_beside, remove_files};
use crate::batch::store::{Claim, Flaw, Identity, Ledger, Lock, Record};
use crate::terminal::Failure;

/// An output, and the frames that it has already.
pub struct Destination {
    pub request: Request,
    /// For the outputs themselves.
    pub ledger: Ledger,
    /// For parts and checkpoints, which are the same whatever the sound.
    pub own_ledger: Ledger,
    /// Where frames wait, when they all go into one file.
    pub parts: Option<Parts>,
    /// The frames of this shard that an earlier run left, their files, and the errors in those by first frame.
    kept: HashSet<u32>,
    kept_pieces: HashSet<(u32, u32, bool)>,
    flaws: BTreeMap<u32, Flaw>,
}

impl Destination {
    /// `job` identifies the frames, and `sound` whatever goes with them.
    pub fn new(request: Request, job: Identity, sound: Option<String>, max_steps: Option<u64>) -> Self {
        let outputs = sound.map_or_else(|| job.clone(), |sound| job.with("sound", sound));
        Self {
            request,
            ledger: Ledger::for_outputs(outputs, max_steps),
            own_ledger: Ledger::for_own_folder(job, max_steps),
            parts: None,
            kept: HashSet::new(),
            kept_pieces: HashSet::new(),
            flaws: BTreeMap::new(),
        }
    }

    /// Makes sure that the files may be written, and that no other job is writing them.
    pub fn lock(&self, inputs: &Inputs) -> Result<Lock, Failure> {
        for output in self.outputs() {
            inputs.protect_from(&output)?;
            if output.is_dir() {
                return Err(Failure::writing(&output, "it is a folder"));
            }
        }
        let Request { pattern, all, mine, .. } = &self.request;
        pattern.prepare_folder()?;
        // Other jobs may write other numbers of one pattern.
        let reserved = if pattern.is_numbered() { all.clone() } else { 0..u32::MAX };
        let claim = Claim { record: Record::new(&self.ledger.job), reserved, frames: mine.clone() };
        Lock::take(&pattern.general_path(), &claim)
    }

    /// Where the parts are or would be.
    pub fn parts_folder(&self) -> Parts {
        Parts::of(&self.request, self.own_ledger.clone())
    }

    pub fn checkpoints_folder(&self) -> PathBuf {
        match &self.parts {
            Some(parts) => parts.checkpoints(),
            None => hidden_beside(&self.request.pattern.general_path(), "tetra-checkpoints"),
        }
    }

    /// For the files that single frames go to.
    pub fn frames_ledger(&self) -> &Ledger {
        if self.parts.is_some() { &self.own_ledger } else { &self.ledger }
    }

    pub(super) fn frame_path(&self, frame: u32) -> PathBuf {
        self.parts.as_ref().map_or_else(|| self.request.pattern.path(frame), |parts| parts.frame(frame))
    }

    /// Takes a piece as it is. A segment that was cut short stays on the disk, but spares no work.
    pub fn keep(&mut self, piece: &Piece, flaw: Option<Flaw>) {
        self.kept_pieces.insert((piece.frames.start, piece.frames.end, piece.is_segment));
        if !piece.is_segment || self.parts.as_ref().is_some_and(|parts| parts.is_full(piece)) {
            self.kept.extend(piece.frames.clone().filter(|frame| self.request.mine.contains(frame)));
            self.flaws.extend(flaw.map(|flaw| (piece.frames.start, flaw)));
        }
    }

    pub fn has_kept(&self, piece: &Piece) -> bool {
        self.kept_pieces.contains(&(piece.frames.start, piece.frames.end, piece.is_segment))
    }

    pub fn forget_kept(&mut self) {
        (self.kept, self.kept_pieces, self.flaws) = Default::default();
    }

    pub(super) fn flaw_of_kept(&self, frame: u32) -> Option<&Flaw> {
        self.flaws.get(&frame)
    }

    /// The errors in all frames that are kept.
    pub fn kept_flaw(&self) -> Option<Flaw> {
        self.flaws.values().fold(None, |all, flaw| Flaw::merge(all, Some(flaw)))
    }

    /// Whether this run has to draw a frame.
    pub fn needs(&self, frame: u32) -> bool {
        self.request.mine.contains(&frame) && !self.kept.contains(&frame)
    }

    pub fn frames_needed(&self) -> usize {
        self.request.mine.len() - self.kept.len()
    }

    /// Whether the files of the other shards are there too.
    pub fn has_all_numbered_frames(&self) -> bool {
        let Request { pattern, all, .. } = &self.request;
        all.clone().rev().all(|frame| self.ledger.has_written(&pattern.path(frame)))
    }

    /// Removes the unfinished files of this shard's frames, which a killed run or an abandoned encoder leaves.
    pub fn remove_drafts(&self) {
        let names: HashSet<_> =
            self.outputs().filter_map(|path| Some(path.file_name()?.to_owned())).collect();
        remove_files(folder_of(&self.request.path()), |name| {
            drafted_name(name).is_some_and(|name| names.contains(OsStr::new(name)))
        });
    }

    fn outputs(&self) -> impl Iterator<Item = PathBuf> {
        let Request { pattern, mine, .. } = &self.request;
        mine.clone().take(if pattern.is_numbered() { usize::MAX } else { 1 }).map(|frame| pattern.path(frame))
    }
}
