//! From parts to the file that was asked for.

use std::io;
use std::path::{Path, PathBuf};

use super::parts::STOPGAP;
use super::{Parts, Piece};
use crate::batch::encode::{RawSound, join_segments};
use crate::batch::files::WholeFile;
use crate::batch::store::{Finding, Flaw, Ledger};
use crate::terminal::Failure;

impl Parts {
    /// Whether a join would find anything.
    pub fn has_beginning(&self) -> bool {
        !self.pieces_up_to_gap().is_empty()
    }

    /// A video's segments, or any other format's frames.
    fn pieces_up_to_gap(&self) -> Vec<Piece> {
        let mut joined: Vec<Piece> = Vec::new();
        for piece in
            self.pieces().into_iter().filter(|it| it.is_segment == self.request.encoding.format.is_video())
        {
            // Of two that start together, the longer comes second.
            joined.pop_if(|last| last.frames.start == piece.frames.start);
            if piece.frames.start != joined.last().map_or(self.request.all.start, |last| last.frames.end) {
                break;
            }
            joined.push(piece);
        }
        joined
    }

    /// Writes the output with a receipt from `outputs`, and gives the errors of its frames.
    pub fn join(&self, outputs: &Ledger, sound: Option<&RawSound>) -> Result<Option<Flaw>, Failure> {
        let (pieces, path) = (self.pieces_up_to_gap(), self.request.path());
        let changed = |what: &Path| {
            Failure::writing(&path, format!("{} changed during the render; run it again", what.display()))
        };
        if pieces.last().is_none_or(|last| last.frames.end != self.request.all.end) {
            return Err(changed(&self.folder));
        }
        // The lock does not keep out other programs, nor anything where the file system has no locks.
        let mut flaw = None;
        for piece in &pieces {
            let Finding::Sound(more) = self.ledger.check(&piece.path) else {
                return Err(changed(&piece.path));
            };
            flaw = Flaw::merge(flaw, more.as_ref());
        }
        let write = || {
            let mut joined = self.join_pieces(&pieces, sound)?;
            outputs.record_draft(&mut joined, &path, flaw.as_ref())?;
            joined.commit_durably(&path)
        };
        write().map_err(|cause| Failure::writing(&path, cause))?;
        Ok(flaw)
    }

    /// Makes the frames up to the first gap playable, and says where and how many they are. They take the output's
    /// place, unless that holds anything but an earlier stopgap of this job.
    pub fn join_stopgap(&self, outputs: &Ledger) -> Result<(PathBuf, usize), Failure> {
        let (pieces, output) = (self.pieces_up_to_gap(), self.request.path());
        let stopgaps = outputs.with("state", STOPGAP);
        let takes_output = !output.exists() || matches!(stopgaps.check(&output), Finding::Sound(_));
        let path = match takes_output {
            true => output,
            false => self.folder.join(format!("{STOPGAP}.{}", self.request.encoding.format)),
        };
        let write = || {
            let mut joined = self.join_pieces(&pieces, None)?;
            if takes_output {
                stopgaps.record_draft(&mut joined, &path, None)?;
            }
            joined.commit_durably(&path)
        };
        write().map_err(|cause| Failure::writing(&path, cause))?;
        Ok((path, pieces.iter().map(|piece| piece.frames.len()).sum()))
    }

    fn join_pieces(&self, pieces: &[Piece], sound: Option<&RawSound>) -> io::Result<WholeFile> {
        let encoding = &self.request.encoding;
        let mut joined = WholeFile::beside(&self.folder.join("joined"))?;
        if encoding.format.is_video() {
            let segments: Vec<_> =
                pieces.iter().map(|piece| (piece.path.clone(), piece.frames.len())).collect();
            join_segments(encoding, &segments, sound, joined.draft())?;
        } else {
            let frames: Vec<_> = pieces.iter().map(|piece| piece.path.clone()).collect();
            encoding.join_frames(&frames, &mut joined.out)?;
        }
        Ok(joined)
    }
}
