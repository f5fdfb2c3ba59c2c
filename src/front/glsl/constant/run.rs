//! Running the Tetra of a constant expression. It has no loop, no global and no input.

use rustc_hash::FxHashMap;
use tetra_runtime::Bits;

use super::{Constants, numbers, with_semantics};
use crate::front::glsl::types::Type;
use crate::program::semantics::{Fault, Selection, Semantics, Value, reads_target};
use crate::program::{Code, Instruction, Name, Opcode, Operand, Part, Place};

#[derive(Default)]
struct Frame {
    variables: FxHashMap<Name, Value<Bits>>,
    return_to: usize,
}

struct Run<'a> {
    semantics: &'a Semantics<'a, Constants>,
    frames: Vec<Frame>,
}

/// The numbers, in GLSL's order, of the value of type `ty` whose leaves `code` prints.
pub fn printed_numbers(code: &Code, ty: Type) -> Result<Vec<u32>, Fault> {
    let printed = with_semantics(|semantics| Run { semantics, frames: vec![Frame::default()] }.run(code))?;
    let mut leaves: Vec<_> =
        printed.iter().zip(ty.leaves()).map(|(value, leaf)| numbers(value, leaf.scalar)).collect();
    let mut all = Vec::new();
    interleave(ty, &mut leaves, &mut all);
    Ok(all)
}

fn interleave(ty: Type, leaves: &mut [impl Iterator<Item = u32>], all: &mut Vec<u32>) {
    match ty {
        Type::Struct(definition) => {
            for field in definition.fields {
                interleave(field.ty, &mut leaves[field.first_leaf..], all);
            }
        }
        Type::Array(element, length) => (0..length).for_each(|_| interleave(*element, leaves, all)),
        _ => all.extend(leaves[0].by_ref().take(ty.size() as usize)),
    }
}

impl Run<'_> {
    fn run(mut self, code: &Code) -> Result<Vec<Value<Bits>>, Fault> {
        let (mut next, mut printed) = (0, Vec::new());
        loop {
            let Instruction { opcode, target, ref sources, label, .. } = code.instructions[next];
            let sources = sources.iter().map(|source| self.operand(source)).collect::<Result<Vec<_>, _>>()?;
            next += 1;
            match (opcode, target, label) {
                (Opcode::Print, ..) => printed.push(Value::join(&Constants, &sources)?),
                (Opcode::Ret, ..) => {
                    next = self.frames.pop().ok_or(Fault::ReturnOutsideCall)?.return_to;
                    if let Some(retval) = code.find_name("retval") {
                        self.write(retval.into(), Value::join(&Constants, &sources)?)?;
                    }
                }
                (Opcode::Call, _, Some(label)) => {
                    self.frames.push(Frame { return_to: next, ..Frame::default() });
                    next = code.destination(label);
                }
                (_, _, Some(label)) => {
                    if opcode == Opcode::Jmp || self.semantics.condition(opcode, &sources)? != 0 {
                        next = code.destination(label);
                    }
                }
                (_, Some(target), _) => {
                    let old = reads_target(opcode, &sources).then(|| self.read(target)).transpose()?;
                    self.write(target, self.semantics.evaluate(opcode, old, &sources)?)?;
                }
                _ => return Ok(printed),
            }
        }
    }

    fn variable(&self, name: Name) -> &Value<Bits> {
        let innermost = self.frames.iter().rev().find_map(|frame| frame.variables.get(&name));
        innermost.expect("emitted code sets a variable before it reads it")
    }

    fn selection(&self, place: Place) -> Result<Selection<Bits>, Fault> {
        let index = place.index_variable().map(|name| self.variable(name));
        self.semantics.selection(place.part, self.variable(place.name).len(), index)
    }

    fn operand(&self, operand: &Operand) -> Result<Value<Bits>, Fault> {
        match operand {
            Operand::Literal(literal) => Ok(Value::literal(&Constants, literal)),
            Operand::Place(place) => self.read(*place),
        }
    }

    fn read(&self, place: Place) -> Result<Value<Bits>, Fault> {
        let whole = self.variable(place.name);
        match place.part {
            Part::All => Ok(whole.clone()),
            _ => Ok(self.semantics.extract(whole, self.selection(place)?)),
        }
    }

    fn write(&mut self, place: Place, mut value: Value<Bits>) -> Result<(), Fault> {
        if place.part != Part::All {
            let mut whole = self.variable(place.name).clone();
            self.semantics.insert(&mut whole, self.selection(place)?, &value)?;
            value = whole;
        }
        self.frames.last_mut().ok_or(Fault::ReturnOutsideCall)?.variables.insert(place.name, value);
        Ok(())
    }
}
