//! The instructions of one function, held back so that results can be steered into their destinations.

use cranelift_entity::SecondaryMap;

use super::value::Value;
use crate::program::diagnostic::Location;
use crate::program::{CodeBuilder, Instruction, Label, Name, Opcode, Operand, Part, Place};

/// How far back a result is steered. Further would cost more time than one `ld` is worth.
const REACH: usize = 64;

enum Line {
    Label(Label),
    Instruction(Instruction),
}

#[derive(Default)]
pub struct Listing {
    lines: Vec<Line>,
    /// The line at which each temporary was last given out.
    births: SecondaryMap<Name, usize>,
    pub location: Location,
}

impl Listing {
    pub fn add_to(self, builder: &mut CodeBuilder) {
        for line in self.lines {
            match line {
                Line::Label(label) => builder.place(label),
                Line::Instruction(copy) if copy.target.is_some_and(|target| copies(&copy, target)) => {}
                Line::Instruction(Instruction { opcode, target, sources, label, location }) => {
                    builder.location = location;
                    builder.add(opcode, target, sources, label);
                }
            }
        }
    }

    pub fn begin_life(&mut self, temporary: Name) {
        self.births[temporary] = self.lines.len();
    }

    pub fn place(&mut self, label: Label) {
        self.lines.push(Line::Label(label));
    }

    pub fn assign(
        &mut self,
        opcode: Opcode,
        target: impl Into<Place>,
        sources: impl IntoIterator<Item = Operand>,
    ) {
        self.add(opcode, Some(target.into()), sources, None);
    }

    pub fn jump(&mut self, opcode: Opcode, sources: impl IntoIterator<Item = Operand>, label: Label) {
        self.add(opcode, None, sources, Some(label));
    }

    pub fn perform(&mut self, opcode: Opcode, sources: impl IntoIterator<Item = Operand>) {
        self.add(opcode, None, sources, None);
    }

    fn add(
        &mut self,
        opcode: Opcode,
        target: Option<Place>,
        sources: impl IntoIterator<Item = Operand>,
        label: Option<Label>,
    ) {
        let (sources, location) = (sources.into_iter().collect(), self.location);
        self.lines.push(Line::Instruction(Instruction { opcode, target, sources, label, location }));
    }

    /// Whether the next instruction could be reached from the last.
    pub fn falls_through(&self) -> bool {
        use Opcode::*;
        !matches!(self.lines.last(), Some(Line::Instruction(Instruction { opcode: Jmp | Ret | Discard, .. })))
    }

    /// `ld`, unless the instructions that worked `value` out can do so in `target` itself.
    pub fn load(&mut self, target: impl Into<Place>, value: Value) {
        let target = target.into();
        if !value
            .spent()
            .is_some_and(|temporary| self.steer(temporary, target) || self.commute(temporary, target))
        {
            self.assign(Opcode::Ld, target, value.operands());
        }
    }

    fn steer(&mut self, temporary: Name, target: Place) -> bool {
        let life = &mut self.lines[self.births[temporary]..];
        if life.len() > REACH || target.index_variable().is_some() || !can_steer(life, temporary, target) {
            return false;
        }
        for line in life {
            let Line::Instruction(instruction) = line else { continue };
            let sources = instruction.sources.iter_mut().filter_map(|source| match source {
                Operand::Place(place) => Some(place),
                Operand::Literal(_) => None,
            });
            for place in instruction.target.iter_mut().chain(sources).filter(|place| place.name == temporary)
            {
                *place = if place.part == Part::All { target } else { Place { name: target.name, ..*place } };
            }
        }
        true
    }

    /// Turns a final `add $_0, $x` into `add $x, $_0`.
    fn commute(&mut self, temporary: Name, target: Place) -> bool {
        let Some(Line::Instruction(last)) = self.lines.last_mut() else { return false };
        let fits = commutes(last.opcode)
            && last.target == Some(temporary.into())
            && last.sources[..] == [target.into()];
        if fits {
            (last.target, last.sources[0]) = (Some(target), temporary.into());
        }
        fits
    }
}

pub fn commutes(opcode: Opcode) -> bool {
    use Opcode::*;
    matches!(opcode, Add | Mul | Min | Max | And | Or | BitAnd | BitOr | BitXor)
}

fn copies(instruction: &Instruction, source: Place) -> bool {
    instruction.opcode == Opcode::Ld && instruction.sources[..] == [source.into()]
}

/// Whether `target` can stand in for `temporary` throughout these lines.
fn can_steer(life: &[Line], temporary: Name, target: Place) -> bool {
    use Opcode::*;
    let (mut begun, mut changed) = (false, false);
    for line in life {
        let Line::Instruction(instruction) = line else { continue };
        let writes = instruction.target.is_some_and(|place| place.name == temporary);
        let mentions = instruction.names().filter(|&name| name == temporary).count();
        // Part of a vector cannot change its kind or length on the way, as a whole variable can.
        let reshapes = mentions > usize::from(writes)
            || writes && matches!(instruction.opcode, Eq | Ne | Lt | Le | Gt | Ge | Dim);
        if instruction.opcode == Call
            || target.part != Part::All && reshapes
            || instruction.places().any(|place| place.index_variable() == Some(temporary))
            || begun && instruction.target.is_some_and(|place| place.name == target.name)
            || changed && instruction.names().any(|name| name == target.name)
        {
            return false;
        }
        begun |= writes;
        changed |= writes && !copies(instruction, target);
    }
    true
}
