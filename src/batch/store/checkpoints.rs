//! Saved buffers, so that a run need not repeat every frame before its own.

use std::fs::{self, File};
use std::io::{self, BufReader, Seek};
use std::ops::RangeInclusive;
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use tetra::{Frame, Renderer};

use super::{Finding, Flaw, Ledger};
use crate::batch::files::{WholeFile, file_names};
use crate::terminal;

const PREFIX: &str = "before-";
const SUFFIX: &str = ".buffers";

/// After a checkpoint, rendering goes on for this many times as long as saving it took.
const WORK_PER_COST: u32 = 30;

/// All of a run's checkpoints, with the one at a shard's end, take at most this share of its time.
const MOST_SHARE: f64 = 0.05;

/// A guess, until a checkpoint has been timed.
const BYTES_PER_SECOND: f64 = 500e6;

/// To spare the disk, the interval is at least a hundredth of the time so far, within these bounds.
const SHORTEST_INTERVAL: Duration = Duration::from_millis(50);
const LONG_ENOUGH_INTERVAL: Duration = Duration::from_secs(60);

/// A folder holds this many checkpoints and bytes at most, for all shards together.
const MOST_CHECKPOINTS: u64 = 16;
const MOST_BYTES: u64 = 1 << 30;

/// A run's newest checkpoints stay, whatever their size: the very newest may be ahead of the frames on the disk.
const NEWEST: usize = 2;

/// A folder of checkpoints. Each is named for the frame that comes next.
pub struct Checkpoints {
    folder: PathBuf,
    scratch: PathBuf,
    ledger: Ledger,
    /// Those that were there at the start, in order.
    found: Vec<u32>,
    newest: Vec<u32>,
    started: Instant,
    last_saved: Instant,
    last_cost: Option<Duration>,
    total_cost: Duration,
    has_failed: bool,
}

impl Checkpoints {
    /// Drafts go to `scratch`, so that a killed run leaves none here.
    pub fn open(folder: PathBuf, scratch: &Path, ledger: Ledger) -> Self {
        let now = Instant::now();
        let mut checkpoints = Self {
            folder,
            scratch: scratch.into(),
            ledger,
            found: Vec::new(),
            newest: Vec::new(),
            started: now,
            last_saved: now,
            last_cost: None,
            total_cost: Duration::ZERO,
            has_failed: false,
        };
        for frame in saved_in(&checkpoints.folder) {
            let path = checkpoints.path(frame);
            if checkpoints.ledger.has_written(&path) {
                checkpoints.found.push(frame);
            } else {
                checkpoints.ledger.remove(&path);
            }
        }
        checkpoints
    }

    fn path(&self, frame: u32) -> PathBuf {
        path_in(&self.folder, frame)
    }

    /// Restores the last sound checkpoint among `frames`, and gives its frame and the flaw in its history.
    /// Otherwise the buffers are as they were, or else empty and the frame is 0.
    pub fn restore(
        &mut self,
        renderer: &mut Renderer,
        size: &Frame,
        frames: RangeInclusive<u32>,
    ) -> Option<(u32, Option<Flaw>)> {
        let mut emptied = None;
        while let Some(at) = self.found.iter().rposition(|frame| frames.contains(frame)) {
            let frame = self.found.remove(at);
            let path = self.path(frame);
            // At any moment, another shard may thin it out, or a job on other frames replace it with its own.
            let Ok(mut file) = File::open(&path) else { continue };
            match self.ledger.check_open(&path, &file) {
                Finding::Sound(flaw) if file.rewind().is_ok() => {
                    if renderer.restore_buffers(size, &mut BufReader::new(file)).is_ok() {
                        return Some((frame, flaw));
                    }
                    emptied = Some((0, None));
                }
                Finding::Damaged => {
                    terminal::warn(format!(
                        "the checkpoint {} is damaged, and is passed over",
                        path.display()
                    ));
                }
                _ => {}
            }
            self.ledger.remove(&path);
        }
        emptied
    }

    fn cost(&self, renderer: &Renderer) -> Duration {
        self.last_cost.unwrap_or(Duration::from_secs_f64(renderer.buffer_bytes() as f64 / BYTES_PER_SECOND))
    }

    /// Saves the buffers as they are before `frame`, if it is time to.
    pub fn save_if_due(&mut self, renderer: &Renderer, frame: u32, flaw: Option<&Flaw>) {
        let restful = (self.started.elapsed() / 100).clamp(SHORTEST_INTERVAL, LONG_ENOUGH_INTERVAL);
        if self.last_saved.elapsed() >= restful.max(self.cost(renderer) * WORK_PER_COST) {
            self.save(renderer, frame, flaw);
        }
    }

    /// Saves them for the next shard, if this one was long enough to pay for that.
    pub fn save_if_affordable(&mut self, renderer: &Renderer, frame: u32, flaw: Option<&Flaw>) {
        let time = self.started.elapsed();
        if time >= SHORTEST_INTERVAL && self.total_cost + self.cost(renderer) <= time.mul_f64(MOST_SHARE) {
            self.save(renderer, frame, flaw);
        }
    }

    fn save(&mut self, renderer: &Renderer, frame: u32, flaw: Option<&Flaw>) {
        if self.has_failed {
            return;
        }
        let started = Instant::now();
        if let Err(cause) = self.write(renderer, frame, flaw) {
            terminal::warn(format!("going on without checkpoints in {}: {cause}", self.folder.display()));
            self.has_failed = true;
            return;
        }
        self.newest.insert(0, frame);
        self.newest.truncate(NEWEST);
        let room = (MOST_BYTES / renderer.buffer_bytes().max(1)).clamp(NEWEST as u64, MOST_CHECKPOINTS);
        for frame in surplus(saved_in(&self.folder), &self.newest, room as usize) {
            self.ledger.remove(&self.path(frame));
        }
        self.last_saved = Instant::now();
        self.last_cost = Some(self.last_saved - started);
        self.total_cost += self.last_saved - started;
    }

    fn write(&self, renderer: &Renderer, frame: u32, flaw: Option<&Flaw>) -> io::Result<()> {
        let path = self.path(frame);
        let mut file = WholeFile::beside(&self.scratch.join("checkpoint"))?;
        renderer.save_buffers(&mut file.out)?;
        fs::create_dir_all(&self.folder)?;
        self.ledger.record_draft(&mut file, &path, flaw)?;
        file.commit(&path)
    }

    /// How long saving has taken, if any checkpoint was saved.
    pub fn total_cost(&self) -> Option<Duration> {
        self.last_cost.and(Some(self.total_cost))
    }

    pub fn exist_in(folder: &Path) -> bool {
        !saved_in(folder).is_empty()
    }

    pub fn remove_all(folder: &Path) {
        for frame in saved_in(folder) {
            let _ = fs::remove_file(path_in(folder, frame));
        }
        Ledger::clear(folder);
        let _ = fs::remove_dir(folder);
    }
}

fn path_in(folder: &Path, frame: u32) -> PathBuf {
    folder.join(format!("{PREFIX}{frame:08}{SUFFIX}"))
}

/// The frames of a folder's checkpoints, in order.
fn saved_in(folder: &Path) -> Vec<u32> {
    let frame_of = |name: String| name.strip_prefix(PREFIX)?.strip_suffix(SUFFIX)?.parse().ok();
    let mut frames: Vec<u32> = file_names(folder).filter_map(frame_of).collect();
    frames.sort_unstable();
    frames
}

/// Which checkpoints must go to leave `room`. Each is the one whose loss leaves the smallest gap, so that the rest
/// stay spread over the frames.
fn surplus(mut frames: Vec<u32>, protected: &[u32], room: usize) -> Vec<u32> {
    let mut surplus = Vec::new();
    while frames.len() > room {
        let gap = |at: usize| {
            let before = if at == 0 { 0 } else { frames[at - 1] };
            frames.get(at + 1).map_or(u32::MAX, |after| after - before)
        };
        let candidates = (0..frames.len()).filter(|&at| !protected.contains(&frames[at]));
        let Some(at) = candidates.min_by_key(|&at| gap(at)) else { break };
        surplus.push(frames.remove(at));
    }
    surplus
}

#[test]
fn thinning_keeps_the_newest_and_an_even_spread() {
    let mut frames = Vec::new();
    for frame in (10..=10_000).step_by(10) {
        frames.push(frame);
        let gone = surplus(frames.clone(), &[frame, frame - 10], 16);
        frames.retain(|frame| !gone.contains(frame));
        assert!(frames.len() <= 16);
    }
    assert_eq!(frames[14..], [9_990, 10_000]);
    frames.insert(0, 0);
    assert!(frames.windows(2).all(|pair| pair[1] - pair[0] <= 10_000 / 7), "{frames:?}");
}
