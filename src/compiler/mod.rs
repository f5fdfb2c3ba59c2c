//! The compiler: takes a unit to machine code, and runs the result. [`pipeline`] lists the stages.

mod allocate;
pub(crate) mod back;
mod ir;
mod lanes;
pub(crate) mod layout;
mod lift;
pub(crate) mod listing;
mod passes;
mod pipeline;
mod program;
mod schedule;
mod shader;
mod syntax;
mod target;
#[cfg(test)]
mod text_tests;
#[cfg(test)]
mod tokens;
mod trace;
mod workspace;

pub(crate) use program::{CompiledProgram, ProgramEnd};
pub(crate) use shader::{BlockEnd, CompiledShader, FrameData};
pub(crate) use workspace::{Outputs, Workspace};

use crate::program::diagnostic::{Error, ErrorKind};

/// The error for when the engines disagree, which is a fault in the compiler.
pub(crate) fn phantom_fault() -> Error {
    Error::new(
        ErrorKind::Internal,
        "internal error: compiled code raised an error that the interpreter does not",
    )
}
