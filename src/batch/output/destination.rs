use std::collections::HashSet;
use std::path::PathBuf;

use super::parts::Parts;
use super::whole_file::{drafted_name, folder_of, remove_files};
use super::{Inputs, Request};
use crate::terminal;
use crate::terminal::Failure;

/// An output that is ready for frames.
pub struct Destination {
    pub request: Request,
    /// Where frames wait, when they all go into one file.
    pub parts: Option<Parts>,
    /// The frames that an earlier run left.
    written: HashSet<u32>,
}

impl Destination {
    /// `describe_pixels` gives a text that changes when the frames would, so that parts of two different
    /// renders never meet in one file.
    pub fn open(
        request: Request,
        inputs: &Inputs,
        describe_pixels: impl FnOnce() -> String,
    ) -> Result<Self, Failure> {
        let mut destination = Self { request, parts: None, written: HashSet::new() };
        let request = &destination.request;
        if request.is_stream() {
            return Ok(destination);
        }
        for output in destination.outputs() {
            inputs.protect_from(&output)?;
            if output.is_dir() {
                return Err(Failure::writing(&output, "it is a folder"));
            }
        }
        let path = request.path();
        request.pattern.prepare_folder()?;

        if request.is_joined() {
            let parts = Parts::of(request);
            if request.resume && !request.is_shard() && path.is_file() && !parts.exist() {
                terminal::warn(format!(
                    "{} is a finished render, so --resume leaves it as it is",
                    path.display()
                ));
                destination.written = request.mine.clone().collect();
                return Ok(destination);
            }
            parts.claim(&describe_pixels())?;
            destination.parts = Some(parts);
        }
        if request.resume {
            destination.remove_drafts();
            for frame in request.mine.clone() {
                if destination.find_written(frame)? {
                    destination.written.insert(frame);
                }
            }
        }
        Ok(destination)
    }

    /// Whether this run has to draw a frame.
    pub fn needs(&self, frame: u32) -> bool {
        self.request.mine.contains(&frame) && !self.written.contains(&frame)
    }

    pub fn frames_needed(&self) -> usize {
        self.request.mine.len() - self.written.len()
    }

    /// Whether an earlier run has joined the output already.
    pub fn is_finished_file(&self) -> bool {
        self.request.is_joined() && self.parts.is_none()
    }

    pub(super) fn frame_path(&self, frame: u32) -> PathBuf {
        self.parts.as_ref().map_or_else(|| self.request.pattern.path(frame), |parts| parts.frame(frame))
    }

    /// Removes the unfinished files of this shard's frames, which a killed run or an abandoned encoder leaves.
    pub fn remove_drafts(&self) {
        let names: HashSet<_> =
            self.outputs().filter_map(|path| Some(path.file_name()?.to_owned())).collect();
        remove_files(folder_of(&self.request.path()), |name| {
            drafted_name(name).is_some_and(|name| names.contains(std::ffi::OsStr::new(name)))
        });
    }

    fn outputs(&self) -> impl Iterator<Item = PathBuf> {
        let Request { pattern, mine, .. } = &self.request;
        mine.clone().take(if pattern.is_numbered() { usize::MAX } else { 1 }).map(|frame| pattern.path(frame))
    }

    fn find_written(&self, frame: u32) -> Result<bool, Failure> {
        if self.parts.as_ref().is_some_and(|parts| parts.is_in_finished_segment(frame)) {
            return Ok(true);
        }
        let (path, encoding) = (self.frame_path(frame), &self.request.encoding);
        match encoding.size_of_written(&path) {
            Some(size) if size != encoding.size => Err(Failure::Other(format!(
                "cannot resume: {} is {size}, not {}; give the same --size, or leave out --resume",
                path.display(),
                encoding.size
            ))),
            found => Ok(found.is_some()),
        }
    }
}
