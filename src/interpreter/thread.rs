//! One run of a program, or one pixel, and the loop that drives it.

use std::sync::{Arc, OnceLock};

use tetra_runtime::{Bits, Direct};

use super::machine::{Context, Numbers};
use super::meeting::Layouts;
use super::quick::QuickCode;
use super::variables::Variables;
use super::{Host, Stop, Textures};
use crate::program::link::Unit;
use crate::program::semantics::{Kind, Semantics, Value};

/// Stands for every channel of a program that is not a shader.
const NO_TEXTURES: Textures = [&[0; 64]; crate::program::CHANNELS];

/// A unit, decoded for interpretation.
#[derive(Debug)]
pub(crate) struct Interpreter {
    pub unit: Arc<Unit>,
    /// Decoded when first needed, since a unit that the JIT compiles may never be.
    quick: OnceLock<QuickCode>,
    pub(super) layouts: Layouts,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Call {
    /// The `call` instruction.
    pub site: usize,
    /// The first frame of the function that made the call.
    pub caller_base: u32,
}

#[derive(Clone, Debug)]
pub(crate) struct Thread {
    pub(super) next: usize,
    pub(super) steps: u64,
    pub(super) variables: Variables,
    /// The current function's first frame.
    pub(super) base: u32,
    pub(super) calls: Vec<Call>,
    pub(super) stack: Vec<Value<Bits>>,
    /// Bytes of long values made since memory was last measured.
    pub(super) unmeasured: usize,
    /// Room for an instruction's sources.
    pub(super) sources: Vec<Value<Bits>>,
}

/// Why [`Interpreter::run`] returned.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Pause {
    Finished,
    Discarded,
    /// It used the steps that it was given, and can go on.
    TurnOver,
}

impl Thread {
    pub(super) fn copy_from(&mut self, other: &Self) {
        (self.next, self.steps, self.base, self.unmeasured) =
            (other.next, other.steps, other.base, other.unmeasured);
        self.variables.copy_from(&other.variables);
        self.calls.clone_from(&other.calls);
        self.stack.clone_from(&other.stack);
    }

    pub(super) fn function_name<'a>(&self, unit: &'a Unit) -> &'a str {
        unit.function_name(self.calls.last().and_then(|call| unit.code.instructions[call.site].label))
    }

    /// Goes to `destination`, counting a step if that is backward.
    #[inline(always)]
    pub(super) fn jump(&mut self, destination: usize, unit: &Unit) -> Result<(), Stop> {
        if destination <= self.next {
            self.spend(1, unit)?;
        }
        self.next = destination;
        Ok(())
    }

    #[inline(always)]
    pub(super) fn spend(&mut self, steps: u64, unit: &Unit) -> Result<(), Stop> {
        self.steps += steps;
        if self.steps > unit.max_steps { Err(Stop::OutOfSteps) } else { Ok(()) }
    }
}

impl Interpreter {
    pub fn new(unit: Arc<Unit>) -> Self {
        Self { quick: OnceLock::new(), layouts: Layouts::new(&unit), unit }
    }

    /// A thread at the first instruction, with the constant globals defined.
    pub fn start(&self) -> Thread {
        let mut variables = Variables::new(self.unit.code.names.len());
        for (name, value) in &self.unit.constants {
            variables.declare(*name).set(value.clone());
        }
        let (calls, stack, sources) = Default::default();
        Thread { next: 0, steps: 0, variables, base: 0, calls, stack, unmeasured: 0, sources }
    }

    /// Runs a program that is not a shader, for about `steps` steps at most.
    pub fn run(&self, thread: &mut Thread, steps: u64, host: &mut dyn Host) -> Result<Pause, Stop> {
        self.run_in(thread, &NO_TEXTURES, steps, host)
    }

    pub(super) fn run_in(
        &self,
        thread: &mut Thread,
        textures: &Textures,
        steps: u64,
        host: &mut dyn Host,
    ) -> Result<Pause, Stop> {
        let last_step = thread.steps.saturating_add(steps);
        let numbers = Numbers { textures, neighbours: &[None; 2] };
        let semantics = self.semantics(&numbers);
        while thread.steps < last_step {
            if let Some(pause) = self.advance(thread, &semantics, last_step, host)? {
                return Ok(pause);
            }
        }
        Ok(Pause::TurnOver)
    }

    /// Carries out one instruction by the general path, or some by the short cut: see [`QuickCode::run`].
    #[inline]
    pub(super) fn advance(
        &self,
        thread: &mut Thread,
        semantics: &Context,
        last_step: u64,
        host: &mut dyn Host,
    ) -> Result<Option<Pause>, Stop> {
        if !host.watches_steps() {
            let quick = self.quick.get_or_init(|| QuickCode::new(&self.unit));
            if quick.run(thread, semantics, &self.unit, last_step)? {
                return Ok(None);
            }
        }
        thread.step(semantics, &self.unit, host)
    }

    pub(super) fn semantics<'a>(&'a self, m: &'a Numbers<'a>) -> Context<'a> {
        Semantics { m, ieee: self.unit.code.ieee, samplers: &self.unit.samplers }
    }

    /// Gives the uniforms that can change their values for this frame.
    pub(super) fn define_live_uniforms(&self, thread: &mut Thread, inputs: &[f32]) {
        for live in &self.unit.live {
            let elements =
                inputs[live.slots.clone()].iter().map(|input| Bits::from(input.to_bits())).collect();
            let is_whole = live.whole.is_some_and(|slot| inputs[slot] != 0.0);
            let value = Value::new(&Direct, live.value.kind, elements).marked(is_whole.into());
            thread.variables.declare(live.name).set(value);
        }
    }

    /// Gives the built-in globals of one sort, per-pixel or per-frame, their values.
    pub(super) fn define_builtins(&self, thread: &mut Thread, per_pixel: bool, inputs: &[f32]) {
        for &(name, builtin) in
            self.unit.builtins.iter().filter(|(_, builtin)| builtin.is_per_pixel() == per_pixel)
        {
            let elements = inputs[builtin.slots()].iter().map(|input| Bits::from(input.to_bits())).collect();
            let value = Value::new(&Direct, Kind::Float, elements).marked(builtin.is_whole().into());
            thread.variables.write_from(name, 0, 0).set(value);
        }
    }
}
