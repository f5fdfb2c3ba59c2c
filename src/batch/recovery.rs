//! Which of the frames on the disk a run keeps.
//!
//! A frame is kept only if it is known to be this job's and to be sound. Its receipt shows that, or for want of one
//! an [`Audit`]. Any other is drawn again, or else the run is refused with the reason.

use super::Scene;
use super::audit::{Audit, Verdict};
use super::drawing::Drawing;
use super::encode::rehearse;
use super::output::{Destination, Owner, Parts, Piece};
use super::store::{Finding, Lock};
use crate::terminal::{self, Failure, counted};

pub struct Recovery<'a, 'd> {
    pub destination: &'a mut Destination,
    pub scene: &'a Scene<'a>,
    pub drawing: &'a mut Drawing<'d>,
    pub lock: &'a Lock,
    pub sound_rate: Option<u32>,
}

impl Recovery<'_, '_> {
    /// Tells the destination what it need not have drawn, and gives it a parts folder if it needs one.
    pub fn run(&mut self) -> Result<(), Failure> {
        let request = &self.destination.request;
        if request.resume || self.lock.follows_dead_run {
            self.destination.remove_drafts();
        }
        if request.is_joined() {
            self.recover_parts()
        } else if !request.resume {
            Ok(())
        } else if request.pattern.is_numbered() {
            self.recover_numbered_frames()
        } else {
            self.keep_finished_file(false);
            Ok(())
        }
    }

    /// An unfinished render explains whatever is in the output's place.
    fn keep_finished_file(&mut self, is_unfinished: bool) -> bool {
        let request = &self.destination.request;
        let (path, frames, is_shard) = (request.path(), request.mine.clone(), request.is_shard());
        let reason = match self.destination.ledger.check(&path) {
            Finding::Sound(flaw) => {
                if request.encoding.format.holds_many() {
                    terminal::warn(format!(
                        "{} is a finished render, so --resume leaves it as it is",
                        path.display()
                    ));
                }
                self.destination.keep(&Piece { frames, path, is_segment: false }, flaw);
                return true;
            }
            Finding::Missing => return false,
            Finding::Damaged => "has changed since it was rendered".into(),
            Finding::Outdated => "has pixels that raised errors under another --max-steps".into(),
            Finding::Foreign(difference) => format!("is another render ({difference})"),
            Finding::Unrecorded => "has no receipt to show that it is this render".into(),
        };
        if !is_unfinished && !is_shard {
            terminal::warn(format!("{} {reason}, so it is rendered again", path.display()));
        }
        false
    }

    fn recover_numbered_frames(&mut self) -> Result<(), Failure> {
        let (request, ledger) = (self.destination.request.clone(), self.destination.ledger.clone());
        let pieces = request.mine.clone().map(|frame| Piece::frame(frame, request.pattern.path(frame)));
        let Survey { unrecorded, mut foreign } = self.survey(pieces);
        // A run without --resume may have begun to replace another job's frames.
        let has_begun = || request.all.clone().any(|frame| ledger.has_written(&request.pattern.path(frame)));
        let may_replace = (foreign.is_some() || !unrecorded.is_empty()) && has_begun();
        if foreign.is_none() || may_replace {
            foreign = self.audit(unrecorded, false)?.or(foreign);
        }
        match foreign {
            None => {}
            Some(reason) if may_replace => terminal::warn(format!("{reason}; such frames are drawn again")),
            Some(reason) => {
                let advice = "give the same shader and options, or leave out --resume to replace the frames";
                return Err(Failure::Other(format!("cannot resume: {reason}; {advice}")));
            }
        }
        Ok(())
    }

    fn recover_parts(&mut self) -> Result<(), Failure> {
        let request = self.destination.request.clone();
        let parts = self.destination.parts_folder();
        let owner = parts.owner(self.scene);
        let is_unfinished = matches!(owner, Owner::ThisJob | Owner::Unproven { .. }) || parts.was_set_aside();
        if request.resume && self.keep_finished_file(is_unfinished) {
            // A run may have been killed before it had cleared them away.
            let are_spent = !self.destination.kept_flaw().is_some_and(|flaw| flaw.is_out_of_steps);
            if are_spent && matches!(owner, Owner::ThisJob | Owner::Nobody) && !request.is_shard() {
                parts.remove();
            }
            return Ok(());
        }
        if request.encoding.format.is_video() {
            rehearse(&request.encoding, request.all.len(), self.sound_rate, self.lock.scratch())?;
        }

        let owner = self.lock.in_turn(|| parts.claim(self.scene))?;
        self.destination.parts = Some(parts.clone());
        parts.remove_drafts();
        let (segments, frames): (Vec<_>, Vec<_>) = parts.pieces().into_iter().partition(|it| it.is_segment);
        let mut survey = self.survey(segments);
        let is_wanted = |frame: &Piece| {
            let is_in =
                |segment: &Piece| parts.is_full(segment) && segment.frames.contains(&frame.frames.start);
            self.destination.needs(frame.frames.start) && !survey.unrecorded.iter().any(is_in)
        };
        let more = self.survey(frames.into_iter().filter(is_wanted).collect::<Vec<_>>());
        survey.unrecorded.extend(more.unrecorded);

        if let Owner::Unproven { is_same_shader } = owner {
            let mut pieces = survey.unrecorded;
            pieces.retain(|piece| !piece.is_segment || parts.is_full(piece));
            pieces.sort_by_key(|piece| piece.frames.start);
            let foreign = match survey.foreign.or(more.foreign) {
                None => self.audit(pieces, is_same_shader)?,
                found => found,
            };
            self.settle_unproven(&parts, foreign)?;
        }
        // From here on, whatever is in the folder for this shard's frames can be joined.
        for piece in parts.pieces() {
            let is_mine = request.mine.start <= piece.frames.start && piece.frames.end <= request.mine.end;
            if is_mine && !self.destination.has_kept(&piece) {
                parts.ledger.remove(&piece.path);
            }
        }
        Ok(())
    }

    /// Only a run of the whole job has seen all of the parts, and has the folder to itself.
    fn settle_unproven(&mut self, parts: &Parts, foreign: Option<String>) -> Result<(), Failure> {
        match (foreign, self.destination.request.is_shard()) {
            (None, true) => Ok(()),
            (None, false) => parts.write_record(),
            (Some(reason), true) => Err(Failure::Other(format!(
                "{} holds frames of another render ({reason}); move it away, or run without --shard",
                parts.folder.display()
            ))),
            (Some(reason), false) => {
                self.destination.forget_kept();
                parts.set_aside(&reason)?;
                parts.write_record()
            }
        }
    }

    /// Keeps the pieces that their receipts vouch for.
    fn survey(&mut self, pieces: impl IntoIterator<Item = Piece>) -> Survey {
        let (mut survey, mut damaged) = (Survey { unrecorded: Vec::new(), foreign: None }, Vec::new());
        for piece in pieces {
            match self.destination.frames_ledger().check(&piece.path) {
                Finding::Sound(flaw) => self.destination.keep(&piece, flaw),
                Finding::Missing | Finding::Outdated => {}
                Finding::Damaged => damaged.push(piece.path),
                Finding::Foreign(difference) => {
                    let reason =
                        || format!("{} belongs to another render ({difference})", piece.path.display());
                    survey.foreign.get_or_insert_with(reason);
                }
                Finding::Unrecorded => survey.unrecorded.push(piece),
            }
        }
        if let Some(first) = damaged.first() {
            let (files, first) = (counted(damaged.len(), "file"), first.display());
            terminal::warn(format!("drawing {files} again, changed or damaged since: {first} is the first"));
        }
        survey
    }

    /// Keeps the pieces that prove to be this job's, and gives them receipts. Otherwise it says why they are not.
    fn audit(&mut self, pieces: Vec<Piece>, trusts_shader: bool) -> Result<Option<String>, Failure> {
        let (encoding, scratch) = (self.destination.request.encoding, self.lock.scratch());
        match (Audit { drawing: self.drawing, encoding, scratch, trusts_shader }).judge(pieces)? {
            Verdict::Reject(reason) => Ok(Some(reason)),
            Verdict::Adopt(pieces) => {
                for (piece, flaw) in pieces {
                    let adopted = self.destination.frames_ledger().adopt(&piece.path, flaw.as_ref());
                    adopted.map_err(|cause| Failure::writing(&piece.path, cause))?;
                    self.destination.keep(&piece, flaw);
                }
                Ok(None)
            }
        }
    }
}

/// What is left once the receipts have been read.
struct Survey {
    unrecorded: Vec<Piece>,
    /// Why the first piece of another job is that.
    foreign: Option<String>,
}
