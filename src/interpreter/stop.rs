//! Why a thread stopped early, and the message for it.

use super::Thread;
use crate::program::diagnostic::{Error, ErrorKind, Terms};
use crate::program::link::Unit;
use crate::program::semantics::{Fault, Kind, replaces_target};
use crate::program::{Name, Opcode};

/// How many calls a message lists.
const LISTED_CALLS: usize = 8;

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
        unit.error(index, format!("still running after {} steps", unit.max_steps))
            .with_kind(ErrorKind::OutOfSteps)
            .with_note(
                "a step is a backward jump or a call; if this loop is meant to be so long, raise --max-steps",
            )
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
        let error = |message: String| unit.error(thread.next, message);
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
            Self::OutOfSteps => Self::out_of_steps(unit, thread.next),
            Self::OutOfMemory => error("the program's variables take too much memory".into()),
            Self::Cancelled => Error::cancelled(),
            Self::Message(ref message) => error(message.to_string()),
        };
        if self.is_limit() {
            error = error.with_kind(ErrorKind::Limit);
        }
        let instruction = unit.code.instructions.get(thread.next).filter(|step| step.opcode != Opcode::Fail);
        let mut shown = Vec::new();
        for name in instruction.into_iter().flat_map(|step| step.names().skip(replaces_target(step).into())) {
            if let Some(value) =
                thread.variables.read(name).filter(|_| !shown.contains(&name) && shown.len() < 8)
            {
                error = error.with_note(format!("{sigil}{} = {}", names[name], value.brief()));
                shown.push(name);
            }
        }
        for call in thread.calls.iter().rev().take(LISTED_CALLS) {
            let caller = unit.sources.describe(unit.location(call.site));
            error = error.with_note(format!(
                "in `{}`, called from {caller}",
                unit.function_name(unit.code.instructions[call.site].label)
            ));
        }
        match thread.calls.len().saturating_sub(LISTED_CALLS) {
            0 => error,
            more => error.with_note(format!("and {more} more calls")),
        }
    }
}
