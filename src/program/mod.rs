//! What a program is: its data, its errors, the meaning of its instructions, its control flow, and the
//! optimiser for its bytecode. Every front end produces one, and every engine reads one.

mod builder;
mod code;
pub(crate) mod diagnostic;
pub(crate) mod flow;
pub(crate) mod keyword;
pub(crate) mod link;
mod literal;
mod opcode;
mod optimise;
mod pass;
mod print;
#[cfg(test)]
mod reference;
pub(crate) mod semantics;
mod symbols;

pub(crate) use builder::CodeBuilder;
pub(crate) use code::{Code, Index, Instruction, Label, Literal, Name, Operand, Part, Place, Uniform};
pub(crate) use opcode::Opcode;
pub(crate) use pass::{CHANNELS, Channel, Input, MediaFile, Pass, PassKind};
pub(crate) use symbols::{FunctionSymbol, Symbols, VariableSymbol};

use crate::program::diagnostic::{Error, Sources};

/// A program in Tetra, whichever language it was written in. `Display` gives its Tetra text.
#[derive(Clone, Debug)]
pub struct Program {
    /// In the order that they run. The last is the image pass, and a plain program has no other.
    pub(crate) passes: Vec<Pass>,
    pub(crate) sources: Sources,
    pub(crate) warnings: Vec<Error>,
    /// Where [`MediaFile::Named`] files are found.
    pub(crate) media: std::path::PathBuf,
    /// Whether the language declares what can be set from outside, as GLSL does with `uniform`.
    pub(crate) declares_settings: bool,
}

impl Program {
    pub(crate) fn new(passes: Vec<Pass>, sources: Sources) -> Self {
        Self { passes, sources, warnings: Vec::new(), media: ".".into(), declares_settings: false }
    }

    pub(crate) fn single(code: Code, sources: Sources) -> Self {
        let image = Pass { kind: PassKind::Image, code, channels: Default::default() };
        Self::new(vec![image], sources)
    }

    pub(crate) fn image(&self) -> &Pass {
        self.passes.last().expect("every program has an image pass")
    }

    /// What loading found worth saying, such as an input that reads as blank.
    pub fn warnings(&self) -> &[Error] {
        &self.warnings
    }

    /// The number of instructions in all passes.
    pub fn instruction_count(&self) -> usize {
        self.passes.iter().map(|pass| pass.code.instructions.len()).sum()
    }

    /// Whether a frame depends on earlier frames, through buffer or cube passes.
    pub fn has_buffers(&self) -> bool {
        self.passes.len() > 1
    }
}
