//! Takes a pass and the user's settings, and gives the [`Unit`] that either engine runs: code with
//! its entry settled, and the globals that exist before its first instruction.

mod builtin;
mod entry;
mod globals;
mod live;

use tetra_runtime::Bits;
use tetra_runtime::texture::Sampler;

pub(crate) use builtin::{Builtin, FRAME_INPUTS, FrameInputs, PIXEL_INPUTS, PixelInputs};
pub(crate) use entry::uncalled_main;
pub(crate) use globals::check_settings;
pub(crate) use live::{LiveUniform, check_values};

use crate::program::diagnostic::{Error, ErrorKind, Location, Sources};
use crate::program::flow::block_starts;
use crate::program::semantics::{Value, may_need_neighbours};
use crate::program::{CHANNELS, Code, Label, Name, Opcode, Pass, Program};

/// How a unit is run.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Mode {
    /// Once, for what it prints.
    Program,
    /// For each pixel, for its colour.
    Shader([Sampler; CHANNELS]),
}

#[derive(Debug)]
pub(crate) struct Unit {
    pub code: Code,
    pub sources: Sources,
    pub block_starts: Vec<bool>,
    pub is_shader: bool,
    /// One for each channel that the code can choose.
    pub samplers: Vec<Sampler>,
    pub constants: Vec<(Name, Value<Bits>)>,
    pub live: Vec<LiveUniform>,
    pub builtins: Vec<(Name, Builtin)>,
    pub retval: Name,
    /// In backward jumps and calls.
    pub max_steps: u64,
    /// Whether a pixel can depend on the others of its quad.
    pub uses_quads: bool,
}

impl Unit {
    /// `settings` are names and values as `--set` gives them.
    pub fn new(
        program: &Program,
        pass: &Pass,
        mode: Mode,
        settings: &[(String, String)],
        max_steps: u64,
    ) -> Result<Self, Error> {
        let mut code = pass.code.clone();
        let retval = intern(&mut code, "retval");
        let constants = globals::constants(&code, settings)?;
        let (mut builtins, mut samplers) = (Vec::new(), vec![Sampler::default(); pass.channel_count()]);
        if let Mode::Shader(chosen) = mode {
            entry::call_main(&mut code);
            samplers = chosen[..pass.channel_count()].into();
            builtins = Builtin::named_in(&code, pass.kind);
            builtins.retain(|(name, _)| constants.iter().all(|(set, _)| set != name));
        }
        let is_shader = mode != Mode::Program;
        let uses_quads =
            is_shader && code.instructions.iter().any(|step| may_need_neighbours(step.opcode, &samplers));
        let (sources, block_starts) = (program.sources.clone(), block_starts(&code));
        Ok(Self {
            code,
            sources,
            block_starts,
            is_shader,
            samplers,
            constants,
            live: Vec::new(),
            builtins,
            retval,
            max_steps,
            uses_quads,
        })
    }

    /// Where an instruction came from. The end of the code counts as its last instruction.
    pub fn location(&self, index: usize) -> Location {
        let instructions = &self.code.instructions;
        instructions.get(index).or(instructions.last()).map(|step| step.location).unwrap_or_default()
    }

    /// A run-time error at an instruction.
    pub fn error(&self, index: usize, message: impl Into<String>) -> Error {
        self.sources.error(self.location(index), message).with_kind(ErrorKind::Runtime)
    }

    /// The warning for code that the JIT leaves to the interpreter.
    pub fn fallback(&self, index: usize, cause: &str) -> Error {
        self.error(index, format!("falling back to the interpreter: {cause}")).with_kind(ErrorKind::Fallback)
    }

    /// The name of the function at `label`, or of the root code.
    pub fn function_name(&self, label: Option<Label>) -> &str {
        label.map_or("<root>", |label| &self.code.labels[label].0)
    }

    pub fn uses(&self, opcode: Opcode) -> bool {
        self.code.instructions.iter().any(|step| step.opcode == opcode)
    }
}

fn intern(code: &mut Code, text: &str) -> Name {
    code.find_name(text).unwrap_or_else(|| code.names.push(text.to_owned()))
}

impl Program {
    /// Whether this is a shader to render rather than a program to run, going by whether it reads
    /// a shader's inputs, leaves `main` for the renderer to call, or sets `$retval` and prints nothing.
    pub fn is_shader(&self) -> bool {
        let Pass { code, kind, .. } = self.image();
        let any = |test: fn(Opcode) -> bool| code.instructions.iter().any(|step| test(step.opcode));
        let returns =
            code.instructions.iter().any(|step| step.opcode == Opcode::Ret && !step.sources.is_empty());
        let sets_result = code.find_name("retval").is_some() || returns;
        let prints = any(|opcode| matches!(opcode, Opcode::Print | Opcode::Debug | Opcode::Echo));
        let main_returns = entry::uncalled_main(code).is_some() && returns;
        self.passes.len() > 1
            || !Builtin::named_in(code, *kind).is_empty()
            || main_returns
            || sets_result && !prints
    }
}
