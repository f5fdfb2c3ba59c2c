use std::io::{self, IsTerminal};
use std::ops::Range;
use std::path::PathBuf;

use super::Pattern;
use crate::batch::encode::{Encoding, Format};
use crate::batch::files::is_stream;
use crate::terminal::Failure;
use crate::terminal::is_standard_stream;

/// What a run is asked to write for one shader.
#[derive(Clone)]
pub struct Request {
    pub pattern: Pattern,
    pub encoding: Encoding,
    /// The frames of all shards together.
    pub all: Range<u32>,
    /// The frames of this shard, which may be none.
    pub mine: Range<u32>,
    pub resume: bool,
}

impl Request {
    /// Refuses what the format cannot do, before any work.
    pub fn checked(self) -> Result<Self, Failure> {
        let (format, path) = (self.encoding.format, self.path());
        let problem = if self.is_stream() {
            if !format.streams() {
                format!("{format} needs a file; these can stream: {}", Format::list(Format::streams))
            } else if self.resume {
                "--resume needs files, since a stream does not show what it has had".into()
            } else if is_standard_stream(&path) && io::stdout().is_terminal() {
                "standard output is a terminal; redirect it, or give -o a file".into()
            } else {
                return Ok(self);
            }
        } else if self.pattern.is_numbered() && !format.stands_alone() {
            format!("{format} holds all frames in one file, so its name takes no frame number")
        } else if !self.pattern.is_numbered() && !format.holds_many() && self.all.len() > 1 {
            let (count, animations) = (self.all.len(), Format::list(Format::holds_many));
            format!(
                "{count} frames need numbered files, such as -o 'frame-####.{format}', or one of {animations}"
            )
        } else {
            return Ok(self);
        };
        Err(Failure::Usage(problem))
    }

    /// The one output, or the first of many.
    pub fn path(&self) -> PathBuf {
        self.pattern.path(self.mine.start)
    }

    pub fn is_stream(&self) -> bool {
        !self.pattern.is_numbered() && is_stream(&self.path())
    }

    /// Whether frames wait as parts, and are joined into one file at the end.
    pub fn is_joined(&self) -> bool {
        let format = self.encoding.format;
        format.holds_many() && format != Format::Wav && !self.pattern.is_numbered() && !self.is_stream()
    }

    pub fn is_shard(&self) -> bool {
        self.mine != self.all
    }
}
