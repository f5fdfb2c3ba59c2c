//! A compiled program that prints.

use std::cell::Cell;
use std::sync::atomic::AtomicBool;

use tetra_runtime::Bits;

use super::pipeline::lower_program;
use super::trace::Trace;
use super::workspace::AlignedWords;
use crate::compiler::back::{Backend, Context, Executable};
use crate::compiler::lanes::{Source, Status};
use crate::compiler::lift::HostSite;
use crate::interpreter::{Host, parse_input};
use crate::program::diagnostic::Error;
use crate::program::link::Unit;
use crate::program::semantics::{DEEPEST_STACK, Kind, Value, printed_line};

/// Stack for the host's own calls.
const HOST_STACK: usize = 1 << 20;

/// The most address space that is set aside for the deepest recursion.
const LARGEST_STACK: usize = 1 << 30;

/// What a native call takes beyond its frame, at most: for saved registers, and for each operand.
const CALL_BYTES: usize = 256;
const OPERAND_BYTES: usize = 16;

pub(crate) struct CompiledProgram {
    executable: Executable,
    tables: Vec<u32>,
    sites: Vec<HostSite>,
    stack_bytes: usize,
}

pub(crate) enum ProgramEnd {
    Finished,
    Faulted,
    /// These name the instruction.
    OutOfSteps(usize),
    HostFailed(usize, String),
}

impl CompiledProgram {
    /// An error is the cause of a fallback.
    pub fn new(unit: &Unit) -> Result<Self, Error> {
        let (kernel, sites) = lower_program(unit, &mut Trace::default())?;
        let executable = Backend::Cranelift.compile(&kernel, "tetra: program")?;
        let constant = |source: &Source| match *source {
            Source::Constant(word) => word,
            _ => unreachable!("only shaders have inputs"),
        };
        let calls = if kernel.routines.is_empty() { 1 } else { DEEPEST_STACK };
        let operands =
            kernel.routines.iter().map(|routine| routine.parameters.len() + routine.results.len()).max();
        let stack_bytes = HOST_STACK
            + calls * (executable.frame_bytes + CALL_BYTES + OPERAND_BYTES * operands.unwrap_or(0));
        if stack_bytes > LARGEST_STACK {
            return Err(unit.fallback(0, "this recursion could need too much stack"));
        }
        Ok(Self { executable, tables: kernel.tables.iter().map(constant).collect(), sites, stack_bytes })
    }

    pub fn run(&self, unit: &Unit, host: &mut dyn Host, cancel: &AtomicBool) -> ProgramEnd {
        let (mut workspace, mut failure) = (AlignedWords::new(self.executable.workspace_words), None);
        let mut serve = |site: usize, words: &[Cell<u32>]| {
            failure = serve(unit, &self.sites[site], words, host).err();
            failure.is_none()
        };
        let status = stacker::grow(self.stack_bytes, || {
            let budget = (unit.max_steps, cancel);
            let context = Context::new(&mut workspace, &[], &self.tables, &Default::default(), budget);
            self.executable.call(&mut context.with_host(&mut serve))
        });
        match status {
            Status::Finished | Status::Stopped => failure.unwrap_or(ProgramEnd::Finished),
            Status::Faulted => ProgramEnd::Faulted,
            Status::OutOfSteps(instruction) => ProgramEnd::OutOfSteps(instruction as usize),
        }
    }
}

fn serve(unit: &Unit, site: &HostSite, words: &[Cell<u32>], host: &mut dyn Host) -> Result<(), ProgramEnd> {
    let instruction = &unit.code.instructions[site.instruction];
    let failed = |cause| ProgramEnd::HostFailed(site.instruction, cause);
    let Some(shape) = &site.value else {
        let word = host.read_word().map_err(failed)?;
        return parse_input(instruction.opcode, word.as_deref())
            .map(|word| words[0].set(word))
            .map_err(|_| ProgramEnd::Faulted);
    };
    let argument = |position: usize| {
        let high = if shape.kind == Kind::Long && position > 0 { words[2 * position + 1].get() } else { 0 };
        Bits::from(words[2 * position].get()) | Bits::from(high) << 32
    };
    let value = Value {
        kind: shape.kind,
        whole: argument(0),
        elements: (1..=shape.len()).map(argument).collect(),
        text: shape.text.clone(),
    };
    host.print(instruction.location.line, &printed_line(&unit.code, instruction, &site.function, &value))
        .map_err(failed)
}
