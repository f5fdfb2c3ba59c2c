//! The general path: any instruction, on any operands.

use std::borrow::Cow;

use tetra_runtime::{Arithmetic, Bits};

use super::content::Content;
use super::machine::Context;
use super::thread::Call;
use super::{Host, Pause, Stop, Thread, parse_input};
use crate::program::link::Unit;
use crate::program::semantics::{
    DEEPEST_STACK, ELEMENTS_PER_STEP, Fault, Kind, Selection, Value, printed_line, reads_target,
};
use crate::program::{Instruction, Name, Opcode, Operand, Part, Place};

/// The most that one thread's values may take, in bytes.
const MEMORY_LIMIT: usize = 128 << 20;

/// What a variable counts for against that limit, whatever it holds.
const VARIABLE_BYTES: usize = 64;

fn heap_bytes(value: &Value<Bits>) -> usize {
    value.len() * size_of::<Bits>() + value.text.as_ref().map_or(0, |text| text.len())
}

fn steps_for(bytes: usize) -> u64 {
    (bytes / (ELEMENTS_PER_STEP * size_of::<Bits>())) as u64
}

impl Thread {
    pub(super) fn step(
        &mut self,
        semantics: &Context,
        unit: &Unit,
        host: &mut dyn Host,
    ) -> Result<Option<Pause>, Stop> {
        let index = self.next;
        let Some(instruction) = unit.code.instructions.get(index) else { return Ok(Some(Pause::Finished)) };
        let mut sources = std::mem::take(&mut self.sources);
        let function = host.watches_steps().then(|| self.function_name(unit));
        let pause = self
            .read_sources(instruction, semantics, &mut sources)
            .and_then(|bytes| self.spend(steps_for(bytes), unit))
            .and_then(|()| self.perform(instruction, &sources, semantics, unit, host));
        self.sources = sources;
        if let (Some(function), Ok(_)) = (function, &pause) {
            let returned =
                (instruction.opcode == Opcode::Ret && !instruction.sources.is_empty()).then_some(unit.retval);
            let changed = instruction.target.map(|place| place.name).or(returned).and_then(|name| {
                let value = if instruction.opcode == Opcode::Ldc {
                    self.sources.first().map(Cow::Borrowed)
                } else {
                    self.variables.read(name)
                };
                Some((unit.code.names[name].as_str(), value?))
            });
            host.stepped(index, function, changed.as_ref().map(|(name, value)| (*name, &**value)))?;
        }
        pause
    }

    /// Returns their size in bytes.
    pub(super) fn read_sources(
        &self,
        instruction: &Instruction,
        semantics: &Context,
        values: &mut Vec<Value<Bits>>,
    ) -> Result<usize, Stop> {
        values.clear();
        let mut bytes = 0;
        for source in instruction.sources.iter().filter(|_| instruction.opcode != Opcode::Decl) {
            let value = match source {
                Operand::Literal(literal) => Value::literal(semantics.m, literal),
                Operand::Place(place) => self.read_place(*place, semantics)?,
            };
            bytes += heap_bytes(&value);
            if bytes > MEMORY_LIMIT {
                return Err(Stop::OutOfMemory);
            }
            values.push(value);
        }
        Ok(bytes)
    }

    #[inline]
    fn read(&self, name: Name) -> Result<Cow<'_, Value<Bits>>, Stop> {
        self.variables.read(name).ok_or(Stop::Missing(name))
    }

    #[inline]
    fn selection(&self, place: Place, semantics: &Context) -> Result<Selection<Bits>, Stop> {
        let size = self.read(place.name)?.len();
        let index = place.index_variable().map(|name| self.read(name)).transpose()?;
        Ok(semantics.selection(place.part, size, index.as_deref())?)
    }

    #[inline]
    fn read_place(&self, place: Place, semantics: &Context) -> Result<Value<Bits>, Stop> {
        let value = self.read(place.name)?;
        Ok(match place.part {
            Part::All => value.into_owned(),
            _ => semantics.extract(&value, self.selection(place, semantics)?),
        })
    }

    fn perform(
        &mut self,
        instruction: &Instruction,
        sources: &[Value<Bits>],
        semantics: &Context,
        unit: &Unit,
        host: &mut dyn Host,
    ) -> Result<Option<Pause>, Stop> {
        let (m, opcode) = (semantics.m, instruction.opcode);
        let mut destination = self.next + 1;
        match (opcode, instruction.target, instruction.label) {
            (_, Some(target), _) => {
                let updates = reads_target(opcode, sources);
                let value = match opcode {
                    Opcode::Pop => self.stack.pop().ok_or(Fault::EmptyStack)?,
                    Opcode::Depth => {
                        Value::scalar(m, Kind::Float, m.float(self.stack.len() as f32)).marked(1)
                    }
                    Opcode::ReadInt | Opcode::ReadFloat => {
                        let kind = if opcode == Opcode::ReadInt { Kind::Int } else { Kind::Float };
                        Value::scalar(m, kind, m.word(parse_input(opcode, host.read_word()?.as_deref())?))
                    }
                    _ => {
                        let old = updates.then(|| self.read_place(target, semantics)).transpose()?;
                        semantics.evaluate(opcode, old, sources)?
                    }
                };
                self.account(&value, unit)?;
                self.store(opcode, target, updates, value, semantics)?;
            }
            (Opcode::Call, _, Some(label)) => {
                return self.enter_function(unit.code.destination(label), unit).map(|()| None);
            }
            (_, _, Some(label)) => {
                if opcode == Opcode::Jmp || semantics.condition(opcode, sources)? != 0 {
                    destination = unit.code.destination(label);
                }
            }
            (Opcode::Ret, ..) => {
                let result = (!sources.is_empty()).then(|| Value::join(m, sources)).transpose()?;
                result.iter().try_for_each(|value| self.account(value, unit))?;
                self.leave_function()?;
                match result {
                    Some(value) => self.variables.declare(unit.retval).set(value),
                    None => self.variables.remove_from_innermost(unit.retval),
                }
                return Ok(None);
            }
            (Opcode::Halt, ..) => return Ok(Some(Pause::Finished)),
            (Opcode::Discard, ..) => return Ok(Some(Pause::Discarded)),
            (Opcode::Fail, ..) => return Err(sources[0].to_string().into()),
            (Opcode::Decl, ..) => instruction.names().for_each(|name| _ = self.variables.declare(name)),
            (Opcode::PushFrame, ..) => self.push_frame()?,
            (Opcode::PopFrame, ..) if self.variables.innermost() == self.base => {
                return Err(Fault::NoBlockFrame.into());
            }
            (Opcode::PopFrame, ..) => self.variables.pop_frame(),
            (Opcode::Push, ..) if self.stack.len() == DEEPEST_STACK => return Err(Fault::FullStack.into()),
            (Opcode::Push, ..) => {
                let value = Value::join(m, sources)?;
                self.account(&value, unit)?;
                self.stack.push(value);
            }
            (Opcode::Print | Opcode::Debug | Opcode::Echo, ..) => {
                let value = Value::join(m, sources)?;
                if host.listens() {
                    let text = printed_line(&unit.code, instruction, self.function_name(unit), &value);
                    host.print(instruction.location.line, &text)?;
                }
            }
            _ => debug_assert_eq!(opcode, Opcode::Nop),
        }
        self.jump(destination, unit).map(|()| None)
    }

    #[inline]
    fn store(
        &mut self,
        opcode: Opcode,
        target: Place,
        updates: bool,
        value: Value<Bits>,
        semantics: &Context,
    ) -> Result<(), Stop> {
        let name = target.name;
        if target.part != Part::All {
            let selection = self.selection(target, semantics)?;
            let content = self.variables.get_mut(name).ok_or(Stop::Missing(name))?;
            if let Some(vector) = content.large_mut() {
                semantics.insert(vector, selection, &value)?;
            } else {
                let mut vector = content.value().ok_or(Stop::Missing(name))?.into_owned();
                semantics.insert(&mut vector, selection, &value)?;
                content.set(vector);
            }
        } else if updates {
            self.variables.get_mut(name).ok_or(Stop::Missing(name))?.set(value);
        } else if opcode == Opcode::Ldc {
            self.write_for_caller(name).set(value);
        } else {
            self.variables.write(name, self.base).set(value);
        }
        Ok(())
    }

    /// Where `ldc` writes.
    pub(super) fn write_for_caller(&mut self, name: Name) -> &mut Content {
        match self.calls.last() {
            Some(call) => self.variables.write_from(name, call.caller_base, self.base - 1),
            None => self.variables.write(name, self.base),
        }
    }

    fn push_frame(&mut self) -> Result<(), Stop> {
        if self.variables.innermost() as usize >= DEEPEST_STACK {
            return Err(Fault::TooManyFrames.into());
        } else if self.variables.count() > MEMORY_LIMIT / VARIABLE_BYTES {
            return Err(Stop::OutOfMemory);
        }
        self.variables.push_frame();
        Ok(())
    }

    pub(super) fn enter_function(&mut self, entry: usize, unit: &Unit) -> Result<(), Stop> {
        self.spend(1, unit)?;
        self.push_frame()?;
        self.calls.push(Call { site: self.next, caller_base: self.base });
        (self.base, self.next) = (self.variables.innermost(), entry);
        Ok(())
    }

    #[inline]
    pub(super) fn leave_function(&mut self) -> Result<(), Stop> {
        let call = self.calls.pop().ok_or(Fault::ReturnOutsideCall)?;
        while self.variables.innermost() >= self.base {
            self.variables.pop_frame();
        }
        (self.base, self.next) = (call.caller_base, call.site + 1);
        Ok(())
    }

    /// Charges a new value to the step budget and the memory limit.
    #[inline]
    fn account(&mut self, value: &Value<Bits>, unit: &Unit) -> Result<(), Stop> {
        if !value.elements.spilled() && value.text.is_none() {
            return Ok(());
        }
        self.spend(steps_for(heap_bytes(value)), unit)?;
        self.unmeasured += heap_bytes(value);
        if self.unmeasured > MEMORY_LIMIT / 4 {
            self.unmeasured = 0;
            let in_variables = self.variables.values().map(|value| heap_bytes(&value));
            if in_variables.chain(self.stack.iter().map(heap_bytes)).sum::<usize>() > MEMORY_LIMIT {
                return Err(Stop::OutOfMemory);
            }
        }
        Ok(())
    }
}
