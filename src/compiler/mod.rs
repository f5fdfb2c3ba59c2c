//! Drives the compiler's stages from a unit to machine code, and runs the result.

pub(crate) mod back;
mod ir;
mod lanes;
mod lift;
pub(crate) mod listing;
mod pipeline;
mod program;
mod schedule;
mod shader;
mod workspace;

pub(crate) use pipeline::{lower_program, lower_shader, scheduled};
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
