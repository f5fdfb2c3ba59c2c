//! Compiles a unit to machine code and runs it.

mod workspace;

pub(crate) use workspace::{Outputs, Workspace};

use crate::diagnostic::Error;
use crate::interpreter::{Host, Textures};
use crate::link::{FrameInputs, Unit};

pub(crate) fn phantom_fault() -> Error {
    Error::new("internal error: compiled code raised an error that the interpreter does not")
}

pub(crate) enum CompiledProgram {}
pub(crate) enum CompiledShader {}
pub(crate) enum FrameData {}
pub(crate) enum ProgramEnd {
    Finished,
    Faulted,
    OutOfSteps(usize),
    HostFailed(usize, String),
}
pub(crate) enum BlockEnd {
    Finished,
    Faulted,
    OutOfSteps,
}

impl CompiledProgram {
    pub fn new(_: &Unit) -> Result<Self, Error> {
        Err(Error::new("there is no back end yet"))
    }
    pub fn run(&self, _: &Unit, _: &mut dyn Host) -> ProgramEnd {
        match *self {}
    }
}

impl CompiledShader {
    pub fn new(_: &Unit, _: crate::Backend) -> Result<Self, Error> {
        Err(Error::new("there is no back end yet"))
    }
    pub fn begin_frame(&self, _: &FrameInputs, _: &Textures) -> Result<FrameData, Error> {
        match *self {}
    }
}

impl FrameData {
    pub fn lanes(&self) -> usize {
        match *self {}
    }
    pub fn workspace(&self) -> Workspace {
        match *self {}
    }
    pub fn run(&self, _: &mut Workspace, _: &Textures) -> BlockEnd {
        match *self {}
    }
}
