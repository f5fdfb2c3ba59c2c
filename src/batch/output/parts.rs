use std::fs;
use std::io;
use std::ops::Range;
use std::path::{Path, PathBuf};

use super::whole_file::{WholeFile, behind_links, drafted_name, remove_files};
use super::{Request, write_whole};
use crate::batch::encode::join_segments;
use crate::terminal::Failure;

/// A video is encoded this many frames at a time, which bounds the frames that wait on the disk.
const SEGMENT_FRAMES: u32 = 120;

const SETTINGS: &str = "settings.txt";

/// A file whose presence says that the output was joined from these parts, and may be replaced by more of them.
const OWNS_OUTPUT: &str = "owns-output";

const STOPGAP: &str = "unfinished";

/// The folder `OUT.parts`, which holds the finished frames of `OUT` until they are joined.
///
/// A video's frames give way to a segment once they are all there. Segments start at the same frames however
/// the work was split or interrupted, so the joined file always has the same bytes.
pub struct Parts {
    pub folder: PathBuf,
    request: Request,
}

impl Parts {
    pub(super) fn of(request: &Request) -> Self {
        Self { folder: behind_links(&request.path()).with_added_extension("parts"), request: request.clone() }
    }

    pub(super) fn exist(&self) -> bool {
        self.folder.exists()
    }

    /// Makes the folder this render's. Only a run that starts the whole render afresh may empty it.
    pub(super) fn claim(&self, pixels: &str) -> Result<(), Failure> {
        let Request { encoding, all, resume, .. } = &self.request;
        let settings = format!("{encoding:?}\nframes {all:?}\n{pixels}\n");
        let path = self.folder.join(SETTINGS);
        if !resume && !self.request.is_shard() {
            self.clear();
        }
        match fs::read_to_string(&path) {
            Ok(found) if found == settings => Ok(()),
            Ok(found) if !found.is_empty() => Err(Failure::Other(format!(
                "{} holds frames of another shader or other options; use the same, or delete it to start again",
                self.folder.display()
            ))),
            _ => {
                fs::create_dir_all(&self.folder).map_err(|cause| Failure::writing(&self.folder, cause))?;
                write_whole(&path, &settings)
            }
        }
    }

    pub(super) fn frame(&self, frame: u32) -> PathBuf {
        self.folder.join(format!("frame-{frame:08}.{}", self.request.encoding.format.of_one_frame()))
    }

    /// The frames of the segment that a frame belongs to, if this is a video.
    pub(super) fn segment_around(&self, frame: u32) -> Option<Range<u32>> {
        let all = &self.request.all;
        let start = frame - (frame - all.start) % SEGMENT_FRAMES;
        self.request.encoding.format.is_video().then(|| start..all.end.min(start + SEGMENT_FRAMES))
    }

    fn segment_name(&self, frames: &Range<u32>) -> String {
        format!("segment-{:08}-{:08}.{}", frames.start, frames.end - 1, self.request.encoding.format)
    }

    pub(super) fn segment(&self, frames: &Range<u32>) -> PathBuf {
        self.folder.join(self.segment_name(frames))
    }

    pub(super) fn is_in_finished_segment(&self, frame: u32) -> bool {
        self.segment_around(frame).is_some_and(|frames| self.has_segment(&frames))
    }

    fn has_segment(&self, frames: &Range<u32>) -> bool {
        self.segment(frames).metadata().is_ok_and(|file| file.len() > 0)
    }

    pub fn is_empty(&self) -> bool {
        fs::read_dir(&self.folder).is_ok_and(|files| files.flatten().all(|file| file.file_name() == SETTINGS))
    }

    /// Whether a join would find anything.
    pub fn has_beginning(&self) -> bool {
        self.pieces().next().is_some()
    }

    /// The frames of each segment, or each frame alone, up to the first gap.
    fn pieces(&self) -> impl Iterator<Item = Range<u32>> {
        let piece_at = |start: u32| match self.segment_around(start) {
            None => self.frame(start).is_file().then_some(start..start + 1),
            // An interrupted run leaves a shorter one.
            Some(full) => {
                (start + 1..=full.end).rev().map(|end| start..end).find(|frames| self.has_segment(frames))
            }
        };
        std::iter::successors(piece_at(self.request.all.start), move |last| {
            (last.end < self.request.all.end).then(|| piece_at(last.end)).flatten()
        })
    }

    /// Where an interrupted run's frames are joined: the output, unless that is another run's.
    pub fn claim_stopgap(&self) -> Result<PathBuf, Failure> {
        let (output, mark) = (self.request.path(), self.folder.join(OWNS_OUTPUT));
        if output.exists() && !mark.exists() {
            return Ok(self.folder.join(format!("{STOPGAP}.{}", self.request.encoding.format)));
        }
        write_whole(&mark, "").map(|()| output)
    }

    /// Writes a file from the frames up to the first gap, and returns how many those are.
    pub fn join(&self, path: &Path) -> Result<usize, Failure> {
        let pieces: Vec<_> = self.pieces().collect();
        if !pieces.is_empty() {
            self.join_pieces(&pieces, path).map_err(|cause| Failure::writing(path, cause))?;
        }
        Ok(pieces.iter().map(ExactSizeIterator::len).sum())
    }

    fn join_pieces(&self, pieces: &[Range<u32>], path: &Path) -> io::Result<()> {
        let encoding = &self.request.encoding;
        let mut joined = WholeFile::beside(&self.folder.join("joined"))?;
        if encoding.format.is_video() {
            let segments: Vec<_> =
                pieces.iter().map(|frames| (self.segment_name(frames), frames.len())).collect();
            join_segments(encoding, &segments, joined.draft())?;
        } else {
            let frames: Vec<_> = pieces.iter().map(|frames| self.frame(frames.start)).collect();
            encoding.join_frames(&frames, &mut joined.out)?;
        }
        joined.commit_durably(path)
    }

    /// Removes the folder, unless someone has put files of their own in it.
    pub fn remove(&self) {
        self.clear();
        let _ = fs::remove_dir(&self.folder);
    }

    fn clear(&self) {
        if self.folder.join(SETTINGS).is_file() {
            let is_part = |name: &str| {
                ["frame-", "segment-", OWNS_OUTPUT, STOPGAP].iter().any(|start| name.starts_with(start))
            };
            remove_files(&self.folder, |name| is_part(name) || drafted_name(name).is_some());
            // Last, so that parts are never without their settings.
            remove_files(&self.folder, |name| name == SETTINGS);
        }
    }
}
