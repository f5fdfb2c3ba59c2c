use std::fs;
use std::io::{self, Write};
use std::ops::Range;
use std::path::{Path, PathBuf};

use super::Request;
use super::unversioned::{self, SETTINGS};
use crate::batch::Scene;
use crate::batch::encode::SEGMENT_FRAMES;
use crate::batch::files::{WholeFile, behind_links, drafted_name, file_names, remove_files};
use crate::batch::store::{Checkpoints, Ledger, Record};
use crate::terminal::{self, Failure};

const RECORD: &str = "job.json";
const FRAME: &str = "frame-";
const SEGMENT: &str = "segment-";
const CHECKPOINTS: &str = "checkpoints";
pub(super) const STOPGAP: &str = "unfinished";

/// What parts are set aside as, if they have no record to name them by.
const NAMELESS: &str = "old";

/// A file of finished frames.
pub struct Piece {
    pub frames: Range<u32>,
    pub path: PathBuf,
    pub is_segment: bool,
}

impl Piece {
    pub fn frame(frame: u32, path: PathBuf) -> Self {
        Self { frames: frame..frame + 1, path, is_segment: false }
    }
}

/// Whose a parts folder is.
#[derive(PartialEq, Eq)]
pub enum Owner {
    Nobody,
    ThisJob,
    /// An earlier release left it with these options, and its pixels must show the rest.
    Unproven {
        is_same_shader: bool,
    },
    /// Another job's, for this reason.
    Other(String),
}

/// The folder `OUT.parts`, which holds the finished frames of `OUT` until they are joined.
///
/// A video's frames give way to a segment once they are all there. Segments start at the same frames however
/// the work was split or interrupted, so the joined file always has the same bytes.
#[derive(Clone)]
pub struct Parts {
    pub folder: PathBuf,
    pub ledger: Ledger,
    pub(super) request: Request,
}

pub(super) fn folder_for(output: &Path) -> PathBuf {
    behind_links(output).with_added_extension("parts")
}

fn read_record(folder: &Path) -> io::Result<Option<Record>> {
    Ok(serde_json::from_slice(&fs::read(folder.join(RECORD))?).ok().filter(Record::is_understood))
}

impl Parts {
    pub(super) fn of(request: &Request, ledger: Ledger) -> Self {
        Self { folder: folder_for(&request.path()), ledger, request: request.clone() }
    }

    pub fn owner(&self, scene: &Scene) -> Owner {
        self.owner_of(&self.folder, scene)
    }

    fn owner_of(&self, folder: &Path, scene: &Scene) -> Owner {
        let job = &self.ledger.job;
        match read_record(folder) {
            Ok(Some(record)) if record.job == *job => Owner::ThisJob,
            Ok(Some(record)) if record.may_be_translation_of(job) => {
                Owner::Unproven { is_same_shader: false }
            }
            Ok(Some(record)) => Owner::Other(record.job.difference_from(job)),
            Ok(None) => Owner::Other(format!("its {RECORD} is damaged, or from a later version of tetra")),
            Err(_) => unversioned::owner(folder, &self.request, scene).unwrap_or(Owner::Nobody),
        }
    }

    fn aside(&self, name: &str) -> PathBuf {
        self.folder.with_added_extension(name)
    }

    pub fn was_set_aside(&self) -> bool {
        self.aside(&self.ledger.job.short_name()).exists()
    }

    /// Makes the folder this job's, as far as its record can tell. Another job's parts are set aside, and any of
    /// this job that were set aside come back.
    pub fn claim(&self, scene: &Scene) -> Result<Owner, Failure> {
        match self.owner(scene) {
            Owner::Other(reason) => self.set_aside(&reason)?,
            Owner::Nobody => {}
            ours => return Ok(ours),
        }
        for folder in [&self.ledger.job.short_name(), NAMELESS].map(|name| self.aside(name)) {
            let owner = self.owner_of(&folder, scene);
            let is_ours = matches!(owner, Owner::ThisJob | Owner::Unproven { is_same_shader: true });
            if is_ours && fs::rename(&folder, &self.folder).is_ok() {
                return Ok(owner);
            }
        }
        self.write_record().map(|()| Owner::ThisJob)
    }

    pub fn write_record(&self) -> Result<(), Failure> {
        let path = self.folder.join(RECORD);
        let write = || {
            fs::create_dir_all(&self.folder)?;
            let mut file = WholeFile::beside(&path)?;
            serde_json::to_writer_pretty(&mut file.out, &Record::new(&self.ledger.job))?;
            writeln!(file.out)?;
            file.commit_durably(&path)
        };
        write().map_err(|cause| Failure::writing(&self.folder, cause))
    }

    /// Renames the folder, which holds another job's work.
    pub fn set_aside(&self, reason: &str) -> Result<(), Failure> {
        let record = read_record(&self.folder);
        if self.is_empty() && !matches!(record, Ok(None)) {
            self.remove();
            return Ok(());
        }
        let name = record.ok().flatten().map_or(NAMELESS.into(), |record| record.job.short_name());
        let mut aside = self.aside(&name);
        for number in 2.. {
            if aside.symlink_metadata().is_err() {
                break;
            }
            aside = self.aside(&format!("{name}-{number}"));
        }
        fs::rename(&self.folder, &aside).map_err(|cause| Failure::writing(&aside, cause))?;
        terminal::warn(format!(
            "{} holds frames of another render ({reason}), so it is set aside as {}; \
             run that render again to go on with it, or delete the folder",
            self.folder.display(),
            aside.display()
        ));
        Ok(())
    }

    pub fn checkpoints(&self) -> PathBuf {
        self.folder.join(CHECKPOINTS)
    }

    pub(super) fn frame(&self, frame: u32) -> PathBuf {
        self.folder.join(format!("{FRAME}{frame:08}.{}", self.request.encoding.frame_extension()))
    }

    pub(super) fn segment(&self, frames: &Range<u32>) -> PathBuf {
        let (first, last, format) = (frames.start, frames.end - 1, self.request.encoding.format);
        self.folder.join(format!("{SEGMENT}{first:08}-{last:08}.{format}"))
    }

    /// The frames of the segment that a frame belongs to, if this is a video.
    pub(super) fn segment_around(&self, frame: u32) -> Option<Range<u32>> {
        let all = &self.request.all;
        let start = frame - (frame - all.start) % SEGMENT_FRAMES;
        self.request.encoding.format.is_video().then(|| start..all.end.min(start + SEGMENT_FRAMES))
    }

    /// An interrupted run leaves a shorter segment, which serves only until the render goes on.
    pub fn is_full(&self, segment: &Piece) -> bool {
        self.segment_around(segment.frames.start).as_ref() == Some(&segment.frames)
    }

    /// The piece that a name in the folder stands for, if it has any of this shard's frames.
    fn piece_named(&self, name: &str) -> Option<Piece> {
        let numbers = name.split('.').next()?;
        let piece = if let Some(frame) = numbers.strip_prefix(FRAME) {
            let frame = frame.parse().ok().filter(|frame| self.request.all.contains(frame))?;
            Piece::frame(frame, self.frame(frame))
        } else {
            let (first, last) = numbers.strip_prefix(SEGMENT)?.split_once('-')?;
            let first = first.parse().ok().filter(|frame| self.request.all.contains(frame))?;
            let full = self.segment_around(first).filter(|full| full.start == first)?;
            let frames = first..last.parse().ok().filter(|last| full.contains(last))? + 1;
            Piece { path: self.segment(&frames), frames, is_segment: true }
        };
        let mine = &self.request.mine;
        let is_wanted = piece.frames.start < mine.end && mine.start < piece.frames.end;
        (is_wanted && piece.path.file_name()? == name).then_some(piece)
    }

    /// The files with any of this shard's frames, in the order of those.
    pub fn pieces(&self) -> Vec<Piece> {
        let mut pieces: Vec<_> =
            file_names(&self.folder).filter_map(|name| self.piece_named(&name)).collect();
        pieces.sort_by_key(|piece| (piece.frames.start, piece.frames.end));
        pieces
    }

    /// Removes the unfinished files of this shard's frames, which a killed run leaves.
    pub fn remove_drafts(&self) {
        let is_mine = |name| !self.request.is_shard() || self.piece_named(name).is_some();
        for name in &file_names(&self.folder).collect::<Vec<_>>() {
            if drafted_name(name).is_some_and(is_mine) {
                let _ = fs::remove_file(self.folder.join(name));
            }
        }
    }

    /// Whether it holds no work, of any job.
    pub fn is_empty(&self) -> bool {
        !file_names(&self.folder).any(|name| is_piece(&name)) && !Checkpoints::exist_in(&self.checkpoints())
    }

    /// Removes the folder, unless someone has put files of their own in it.
    pub fn remove(&self) {
        // First, so that what a kill leaves of the folder is not taken for an unfinished render.
        remove_files(&self.folder, |name| [SETTINGS, RECORD].contains(&name));
        remove_files(&self.folder, |name| {
            is_piece(name)
                || name.starts_with(STOPGAP)
                || name == "owns-output"
                || drafted_name(name).is_some()
        });
        Checkpoints::remove_all(&self.checkpoints());
        Ledger::clear(&self.folder);
        let _ = fs::remove_dir(&self.folder);
    }
}

fn is_piece(name: &str) -> bool {
    let numbers = name.strip_prefix(FRAME).or(name.strip_prefix(SEGMENT));
    numbers.and_then(|rest| rest.get(..8)).is_some_and(|digits| digits.bytes().all(|it| it.is_ascii_digit()))
}
