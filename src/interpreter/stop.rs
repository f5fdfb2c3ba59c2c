//! Why a thread stopped early, and the message for it.

use super::Thread;
use super::backtrace::Backtrace;
use crate::program::Name;
use crate::program::diagnostic::{Error, ErrorKind, Terms};
use crate::program::link::Unit;
use crate::program::semantics::{Fault, Kind};

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Stop {
    Fault(Fault),
    Missing(Name),
    NoColour,
    OutOfSteps,
    OutOfMemory,
    Cancelled,
    /// From `fail`, or from the host.
    Message(Box<str>),
}

impl From<Fault> for Stop {
    fn from(fault: Fault) -> Self {
        Self::Fault(fault)
    }
}

impl From<String> for Stop {
    fn from(message: String) -> Self {
        Self::Message(message.into())
    }
}

impl Stop {
    pub fn out_of_steps(unit: &Unit, index: usize) -> Error {
        let step = if unit.code.symbols.is_some() { "an iteration of a loop" } else { "a backward jump" };
        unit.error(index, format!("still running after {} steps", unit.max_steps))
            .with_kind(ErrorKind::OutOfSteps)
            .with_note(format!(
                "a step is {step} or a call; if this loop is meant to be so long, raise --max-steps"
            ))
    }

    /// Whether the program wanted more memory or depth than it may have.
    pub fn is_limit(&self) -> bool {
        matches!(
            self,
            Self::OutOfMemory | Self::Fault(Fault::TooLong | Fault::TooManyFrames | Fault::FullStack)
        )
    }

    /// `thread` must be as it was when it stopped.
    pub fn describe(&self, unit: &Unit, thread: &Thread) -> Error {
        let names = &unit.code.names;
        let Terms { sigil, unassigned, long } = unit.sources.terms;
        let Backtrace { index, notes } = Backtrace::of(thread, unit);
        let error = |message: String| unit.error(index, message);
        let mut error = match *self {
            Self::Fault(fault @ Fault::Kinds(..)) => {
                error(fault.to_string().replace(&format!(" {}", Kind::Long), &format!(" {long}")))
            }
            Self::Fault(fault) => error(fault.to_string()),
            Self::Missing(name) if thread.variables.exists(name) => {
                error(format!("`{sigil}{}` {unassigned}", names[name]))
            }
            Self::Missing(name) => error(format!("`{sigil}{}` is not defined", names[name]))
                .suggesting(&names[name], thread.variables.visible().map(|name| names[name].as_str())),
            Self::NoColour => error("the shader ended without a colour in the global `$retval`".into()),
            Self::OutOfSteps => Self::out_of_steps(unit, index),
            Self::OutOfMemory => error("the program's variables take too much memory".into()),
            Self::Cancelled => Error::cancelled(),
            Self::Message(ref message) => error(message.to_string()),
        };
        if self.is_limit() {
            error = error.with_kind(ErrorKind::Limit);
        }
        notes.into_iter().fold(error, Error::with_note)
    }
}
