//! Frames without receipts, which an earlier release or a copy leaves, are tested by drawing some of them again.

use std::fs::File;
use std::io::{self, BufWriter, Write};
use std::path::Path;
use std::thread;
use std::time::{Duration, Instant};

use super::drawing::{Count, Drawing};
use super::encode::{Encoding, Incoming, SegmentEncoder, may_have_black_frame, queue};
use super::files::digest_of;
use super::output::Piece;
use super::store::Flaw;
use crate::terminal::Failure;

/// One frame in this many is tested, and always the first, the middle one and the last.
const SAMPLE_SPACING: usize = 32;

/// With more steps back in time than this, the files were copied and their times say nothing.
const MOST_SEAMS: usize = 8;

/// If testing all the others would take no longer than this, they are tested too.
const QUICK: Duration = Duration::from_secs(2);

pub enum Verdict {
    /// These are the job's. The others are damaged or were given up, and must be drawn again.
    Adopt(Vec<(Piece, Option<Flaw>)>),
    /// They are another job's, for this reason.
    Reject(String),
}

struct Candidate {
    piece: Piece,
    /// It looks like a frame that was given up, so it is tested, and speaks only for itself.
    is_suspect: bool,
    is_chosen: bool,
    outcome: Outcome,
}

#[derive(PartialEq)]
enum Outcome {
    Untested,
    Same(Option<Flaw>),
    Different,
}

pub struct Audit<'a, 'd> {
    pub drawing: &'a mut Drawing<'d>,
    pub encoding: Encoding,
    pub scratch: &'a Path,
    /// Whether something else shows that the shader is the same, so that a whole segment need not.
    pub trusts_shader: bool,
}

impl Audit<'_, '_> {
    /// `pieces` are in the order of their frames.
    pub fn judge(&mut self, pieces: Vec<Piece>) -> Result<Verdict, Failure> {
        let mut candidates = Vec::new();
        for piece in pieces {
            let is_suspect = if piece.is_segment {
                may_have_black_frame(&self.encoding, &piece.path, piece.frames.len())
            } else {
                let Some(found) = self.encoding.read_back(&piece.path) else { continue };
                if found.size != self.encoding.size {
                    let (path, size) = (piece.path.display(), self.encoding.size);
                    return Ok(Verdict::Reject(format!("{path} is {}, not {size}", found.size)));
                }
                found.ends_black
            };
            candidates.push(Candidate {
                piece,
                is_suspect,
                is_chosen: is_suspect,
                outcome: Outcome::Untested,
            });
        }
        self.choose_sample(&mut candidates);

        let started = Instant::now();
        if let Some(reason) = self.test_chosen(&mut candidates)? {
            return Ok(Verdict::Reject(reason));
        }
        let frames = |is_chosen: bool| -> usize {
            candidates.iter().filter(|it| it.is_chosen == is_chosen).map(|it| it.piece.frames.len()).sum()
        };
        let (tested, untested) = (frames(true), frames(false));
        if tested > 0 && started.elapsed().mul_f64(untested as f64 / tested as f64) <= QUICK {
            candidates.iter_mut().for_each(|candidate| candidate.is_chosen = true);
            if let Some(reason) = self.test_chosen(&mut candidates)? {
                return Ok(Verdict::Reject(reason));
            }
        }

        let sound = candidates.into_iter().filter_map(|Candidate { piece, outcome, .. }| match outcome {
            Outcome::Untested => Some((piece, None)),
            Outcome::Same(flaw) => Some((piece, flaw)),
            Outcome::Different => None,
        });
        Ok(Verdict::Adopt(sound.collect()))
    }

    fn choose_sample(&self, candidates: &mut [Candidate]) {
        let others = candidates.iter_mut().filter(|candidate| !candidate.is_suspect);
        let (mut segments, mut frames): (Vec<_>, Vec<_>) = others.partition(|it| it.piece.is_segment);
        let Some(last) = frames.len().checked_sub(1) else {
            if let Some(segment) = segments.last_mut().filter(|_| !self.trusts_shader) {
                segment.is_chosen = true;
            }
            return;
        };
        // A frame that is older than the one before it comes from another run, perhaps of another job.
        let written = |at: usize| frames[at].piece.path.metadata().and_then(|file| file.modified()).ok();
        let mut seams: Vec<_> = (0..last).filter(|&at| written(at + 1) < written(at)).collect();
        if seams.len() > MOST_SEAMS {
            seams.clear();
        }
        let around_seams = seams.into_iter().flat_map(|at| [at, at + 1]);
        for at in (0..last).step_by(SAMPLE_SPACING).chain([last / 2, last]).chain(around_seams) {
            frames[at].is_chosen = true;
        }
    }

    /// Stops at the first that shows the pieces to be another job's, and says which it is.
    fn test_chosen(&mut self, candidates: &mut [Candidate]) -> Result<Option<String>, Failure> {
        for candidate in candidates.iter_mut().filter(|it| it.is_chosen && it.outcome == Outcome::Untested) {
            candidate.outcome = self.test(&candidate.piece)?;
            // Another ffmpeg would encode the same frames otherwise.
            let has_excuse = candidate.is_suspect || candidate.piece.is_segment && self.trusts_shader;
            if candidate.outcome == Outcome::Different && !has_excuse {
                return Ok(Some(format!(
                    "{} is not what this command draws",
                    candidate.piece.path.display()
                )));
            }
        }
        Ok(None)
    }

    fn test(&mut self, piece: &Piece) -> Result<Outcome, Failure> {
        let (encoding, scratch) = (self.encoding, self.scratch);
        let (outgoing, incoming) = queue(encoding.size, encoding.needs_floats());
        let mut flaw = None;
        let is_same = thread::scope(|scope| {
            let comparing = scope.spawn(|| is_same(&encoding, piece, incoming, scratch));
            let note_flaw = |_, more: Option<&Flaw>| flaw = Flaw::merge(flaw.take(), more);
            self.drawing.draw(piece.frames.clone(), outgoing, &Count::default(), note_flaw)?;
            let is_same = comparing.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic));
            is_same.map_err(|cause| Failure::writing(scratch, cause))
        })?;
        Ok(if is_same { Outcome::Same(flaw) } else { Outcome::Different })
    }
}

/// Encodes the piece again from `frames`, in `scratch`.
fn is_same(encoding: &Encoding, piece: &Piece, mut frames: Incoming, scratch: &Path) -> io::Result<bool> {
    let (frame, segment) = (scratch.join("audit-frame"), scratch.join("audit-segment"));
    let mut write_frame = || {
        let mut out = BufWriter::new(File::create(&frame)?);
        encoding.write_frame(&mut frames, &mut out)?;
        out.flush()
    };
    if !piece.is_segment {
        write_frame()?;
        // Another release may compress the same pixels otherwise.
        return Ok(encoding.read_back(&frame) == encoding.read_back(&piece.path));
    }
    let mut encoder = SegmentEncoder::start(encoding, &segment)?;
    for _ in piece.frames.clone() {
        write_frame()?;
        encoder.add(&frame)?;
    }
    encoder.finish()?;
    Ok(digest_of(&segment)? == digest_of(&piece.path)?)
}
