//! What a program is: its data, its errors, the meaning of its instructions, its control flow, and the
//! optimiser for its bytecode. Every front end produces one, and every engine reads one.

mod builder;
mod code;
pub(crate) mod diagnostic;
mod files;
pub(crate) mod flow;
mod formula;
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
mod uniform;

pub(crate) use builder::CodeBuilder;
pub(crate) use code::{Code, Index, Instruction, Label, Literal, Name, Operand, Part, Place};
pub(crate) use files::Files;
pub use files::{Resolver, Resource};
pub(crate) use formula::Formula;
pub(crate) use opcode::Opcode;
pub(crate) use pass::{BUFFERS, CHANNELS, Channel, Input, MediaFile, NUMBERED_CHANNELS, Pass, PassKind};
pub(crate) use symbols::{FunctionSymbol, Symbols, VariableSymbol};
pub(crate) use uniform::{Control, DeclaredUniform, SET_FLAG, UniformSymbol};
pub use uniform::{Uniform, UniformKind};

use std::path::PathBuf;

use crate::program::diagnostic::{Error, Sources};
use crate::program::link::Builtin;

/// A program in Tetra, whichever language it was written in. `Display` gives its Tetra text.
#[derive(Clone, Debug)]
pub struct Program {
    /// In the order that they run. The last is the image pass, and a plain program has no other.
    pub(crate) passes: Vec<Pass>,
    pub(crate) sources: Sources,
    pub(crate) warnings: Vec<Error>,
    /// Where [`MediaFile::Named`] files are found.
    pub(crate) media: PathBuf,
    /// Those that are found elsewhere, by name.
    pub(crate) media_files: Vec<(String, PathBuf)>,
    /// The folder that the program is in.
    pub(crate) folder: PathBuf,
    /// The file being filtered.
    pub(crate) input: Option<PathBuf>,
    /// The passes and channels that take the input, once there has been one.
    pub(crate) input_channels: Vec<(PassKind, usize)>,
    /// False if the image pass is only there because every program has one.
    pub(crate) has_picture: bool,
    /// Whether the language declares what can be set from outside, as GLSL does with `uniform`.
    pub(crate) declares_settings: bool,
    /// The name of the host that it was written for, unless that is Shadertoy.
    pub(crate) host: Option<&'static str>,
}

impl Program {
    pub(crate) fn new(passes: Vec<Pass>, sources: Sources) -> Self {
        Self {
            passes,
            sources,
            warnings: Vec::new(),
            media: ".".into(),
            media_files: Vec::new(),
            folder: ".".into(),
            input: None,
            input_channels: Vec::new(),
            has_picture: true,
            declares_settings: false,
            host: None,
        }
    }

    pub(crate) fn single(code: Code, sources: Sources) -> Self {
        let image = Pass::new(PassKind::Image, code);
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
        if self.host.is_none() {
            return self.passes.iter().any(|pass| pass.kind.is_target());
        }
        // Other hosts often use buffers only as the steps of one frame's work.
        self.passes.iter().enumerate().any(|(number, pass)| {
            let is_to_come = |kind| self.passes[number..].iter().any(|later| later.kind == kind);
            let discards = || pass.code.instructions.iter().any(|step| step.opcode == Opcode::Discard);
            pass.channels.iter().flatten().filter_map(|channel| channel.input.drawn_by()).any(is_to_come)
                || pass.kind.is_target() && discards()
        })
    }

    /// Whether it reads [`Frame::progress`](crate::Frame::progress).
    pub fn is_transition(&self) -> bool {
        let reads =
            |pass: &Pass| Builtin::named_in(&pass.code, pass.kind).iter().any(|it| it.1 == Builtin::Progress);
        self.passes.iter().any(reads)
    }

    /// Whether it draws anything. A shader that has only `mainSound` renders as black.
    pub fn has_picture(&self) -> bool {
        self.has_picture
    }

    /// Whether it makes sound of its own: see [`Soundtrack`](crate::Soundtrack).
    pub fn has_sound_pass(&self) -> bool {
        self.passes.iter().any(|pass| pass.kind == PassKind::Sound)
    }

    /// The same program with no Sound pass.
    #[must_use]
    pub fn without_sound(&self) -> Program {
        let mut program = self.clone();
        program.passes.retain(|pass| pass.kind != PassKind::Sound);
        program
    }

    /// Whether any pass names this global, such as `iDate`.
    pub fn reads(&self, global: &str) -> bool {
        self.passes.iter().any(|pass| pass.code.find_name(global).is_some())
    }

    /// Whether any pass is wired to the keyboard.
    pub fn reads_keyboard(&self) -> bool {
        self.passes
            .iter()
            .flat_map(|pass| &pass.channels)
            .flatten()
            .any(|channel| channel.input == Input::Keyboard)
    }
}
