use std::fmt::Display;
use std::path::Path;

use crate::terminal::{self, interrupt};

/// Why a command did not succeed.
#[derive(Debug, thiserror::Error)]
pub enum Failure {
    /// Options that make no sense together.
    #[error("{0}")]
    Usage(String),
    #[error(transparent)]
    Program(#[from] tetra::Error),
    /// A program's error as an earlier run stored it: in a line, and in full.
    #[error("{error}")]
    Stored { error: String, report: String },
    /// Trouble around the program, such as a file that cannot be written.
    #[error("{0}")]
    Other(String),
    #[error("interrupted")]
    Interrupted,
}

impl Failure {
    pub fn writing(path: &Path, cause: impl Display) -> Self {
        if terminal::is_standard_stream(path) {
            Self::Other(format!("cannot write to standard output: {cause}"))
        } else {
            Self::Other(format!("cannot write {}: {cause}", path.display()))
        }
    }

    pub fn status(&self) -> u8 {
        match self {
            Self::Program(_) | Self::Stored { .. } | Self::Other(_) => 1,
            Self::Usage(_) => 2,
            Self::Interrupted => interrupt::STATUS,
        }
    }

    pub fn report(&self) {
        match self {
            Self::Program(error) => terminal::report(error),
            Self::Stored { report, .. } => terminal::say(report),
            Self::Usage(_) | Self::Other(_) | Self::Interrupted => terminal::say(format!("error: {self}")),
        }
    }
}
