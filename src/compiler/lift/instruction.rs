//! The instructions that do not branch.

use std::rc::Rc;

use smallvec::SmallVec;
use tetra_runtime::Arithmetic;

use super::blocks::Activation;
use super::obstacle::{Cause, Interruption};
use super::state::{Abstract, STACK, Slot, State};
use super::{HostSite, Lifter};
use crate::compiler::ir::{self, Statement};
use crate::program::semantics::{DEEPEST_STACK, Kind, may_need_neighbours, reads_target};
use crate::program::{Instruction, Name, Opcode, Operand, Part, Place};

/// An instruction with more elements than this pays in advance, at about what a sine takes for each.
const LONG_OPERANDS: usize = 256;
const VALUES_PER_ELEMENT: usize = 16;

fn stack_slot(position: usize) -> Slot {
    (STACK, Name::from_u32(position as u32))
}

impl Lifter<'_> {
    pub(super) fn sources(
        &mut self,
        instruction: &Instruction,
        state: &mut State,
    ) -> Result<SmallVec<[Abstract; 3]>, Interruption> {
        let mut values = SmallVec::new();
        for source in &instruction.sources {
            let value = match source {
                Operand::Literal(literal) => Abstract::literal(self.builder, literal),
                Operand::Place(place) => self.read(state, *place)?,
            };
            if value.len() > 4 || value.kind == Kind::Long {
                self.refuse_long(value.kind)?;
                self.afford(value.len())?;
            }
            values.push(value);
        }
        Ok(values)
    }

    pub(super) fn note_use(&mut self, index: usize, values: &[ir::Value]) {
        if let Some(origins) = &mut self.origins {
            origins.extend(values.iter().map(|&value| (index, value)));
        }
    }

    pub(super) fn instruction(
        &mut self,
        activation: &Activation,
        state: &mut State,
        index: usize,
    ) -> Result<(), Interruption> {
        let (b, instruction) = (self.builder, &self.unit.code.instructions[index]);
        if instruction.opcode == Opcode::Decl {
            instruction.names().for_each(|name| self.declare(state, name));
            return Ok(());
        }
        let sources = self.sources(instruction, state)?;
        match (instruction.opcode, instruction.target) {
            (_, Some(target)) => self.assignment(activation, state, index, target, &sources)?,
            (Opcode::PushFrame, _) => self.push_frame(state)?,
            (Opcode::PopFrame, _) if state.innermost() > activation.base => drop(state.frames.pop()),
            (Opcode::Push, _) => {
                self.refuse_in_routine("uses the value stack")?;
                let (value, depth) = (Abstract::join(b, &sources)?, state.depths().1);
                if depth == DEEPEST_STACK {
                    return Err(Interruption::Error);
                }
                self.store(state, stack_slot(depth), value, index)?;
            }
            (Opcode::Print | Opcode::Debug | Opcode::Echo, _) => {
                let value = Abstract::join(b, &sources)?;
                self.note_use(index, &value.elements);
                if !self.unit.is_shader {
                    let arguments = std::iter::once(b.select(value.whole, b.int(1), b.int(0)))
                        .chain(value.elements.clone());
                    self.host_call(activation, index, arguments.collect(), Some(value));
                }
            }
            (Opcode::Nop, _) => {}
            _ => return Err(Interruption::Error),
        }
        Ok(())
    }

    fn host_call(
        &mut self,
        activation: &Activation,
        instruction: usize,
        arguments: Vec<ir::Value>,
        value: Option<Abstract>,
    ) -> ir::Value {
        let function = self.unit.function_name(activation.call.map(|(label, _)| label)).to_owned();
        self.sites.push(HostSite { instruction, function, value });
        let site = self.sites.len() - 1;
        self.builder.with_outcome(ir::Type::Int, |outcome| Statement::Host { site, arguments, outcome })
    }

    fn assignment(
        &mut self,
        activation: &Activation,
        state: &mut State,
        index: usize,
        target: Place,
        sources: &[Abstract],
    ) -> Result<(), Interruption> {
        let (b, opcode) = (self.builder, self.unit.code.instructions[index].opcode);
        let updates = reads_target(opcode, sources);
        let value = match opcode {
            Opcode::Pop | Opcode::Depth => self.read_stack(opcode, state)?,
            Opcode::ReadInt | Opcode::ReadFloat if self.unit.is_shader => return Err(Interruption::Error),
            Opcode::ReadInt => {
                Abstract::scalar(b, Kind::Int, self.host_call(activation, index, Vec::new(), None))
            }
            Opcode::ReadFloat => {
                Abstract::scalar(b, Kind::Float, self.host_call(activation, index, Vec::new(), None))
            }
            _ if self.is_in_copy
                && self.unit.uses_quads
                && may_need_neighbours(opcode, &self.unit.samplers) =>
            {
                return Err(Cause::DerivativeInCopy.into());
            }
            _ => {
                let old = updates.then(|| self.read(state, target)).transpose()?;
                let length: usize = sources.iter().chain(&old).map(Abstract::len).sum();
                if length > LONG_OPERANDS && !matches!(opcode, Opcode::Ld | Opcode::Ldc | Opcode::Dim) {
                    self.afford(length * VALUES_PER_ELEMENT)?;
                }
                self.semantics.evaluate(opcode, old, sources)?
            }
        };
        self.note_use(index, &value.elements);
        let slot = match activation.call {
            _ if target.part != Part::All => return self.write_elements(state, target, &value),
            _ if updates => self.resolve(state, target.name)?,
            Some((_, caller_base)) if opcode == Opcode::Ldc => {
                if self.inlining.is_empty() {
                    self.refuse_in_routine("uses `ldc`")?;
                }
                self.write_slot(state, target.name, caller_base, activation.base - 1)?
            }
            _ => self.write_slot(state, target.name, activation.base, state.innermost())?,
        };
        Ok(self.store(state, slot, value, index)?)
    }

    fn read_stack(&mut self, opcode: Opcode, state: &mut State) -> Result<Abstract, Interruption> {
        self.refuse_in_routine("uses the value stack")?;
        let (b, depth) = (self.builder, state.depths().1);
        if opcode == Opcode::Depth {
            return Ok(Abstract::scalar(b, Kind::Float, b.float(depth as f32)).marked(b.truth(true)));
        }
        let top = stack_slot(depth.checked_sub(1).ok_or(Interruption::Error)?);
        let value = self.read_slot(state, top, top.1.into())?;
        state.set(top, None);
        Ok(value)
    }

    pub(super) fn push_frame(&mut self, state: &mut State) -> Result<(), Interruption> {
        self.check_depth(state)?;
        // Each branch copies the list of frames.
        self.afford(state.frames.len() / 64)?;
        state.frames.push(Rc::default());
        Ok(())
    }

    /// `ret`, up to the jump.
    pub(super) fn leave_function(
        &mut self,
        activation: &Activation,
        state: &mut State,
        index: usize,
    ) -> Result<(), Interruption> {
        let sources = self.sources(&self.unit.code.instructions[index], state)?;
        let result = (!sources.is_empty()).then(|| Abstract::join(self.builder, &sources)).transpose()?;
        activation.call.ok_or(Interruption::Error)?;
        state.frames.truncate(activation.base);
        let slot = (state.innermost(), self.unit.retval);
        match result {
            Some(value) => {
                self.note_use(index, &value.elements);
                self.store(state, slot, value, index)?;
            }
            None if state.get(slot).is_some() => state.set(slot, None),
            None => {}
        }
        Ok(())
    }
}
