//! A short cut for the commonest instructions, when their operands turn out to be float scalars.

use tetra_runtime::{Arithmetic, Bits};

use super::machine::Numbers;
use super::variables::Variables;
use super::{Stop, Thread};
use crate::program::link::Unit;
use crate::program::semantics::{Kind, Semantics, Value};
use crate::program::{Code, Instruction, Literal, Name, Opcode, Operand, Part, Place};

#[derive(Clone, Copy, Debug)]
pub(super) enum Scalar {
    Constant { bits: u32, whole: bool },
    Variable(Name),
}

#[derive(Clone, Copy, Debug)]
pub(super) enum Quick {
    Load(Name, Scalar),
    Arithmetic(Opcode, Name, Scalar),
    Relation(Opcode, Name, Scalar),
    Negate(Name),
    Jump(u32),
    JumpIf(Opcode, Scalar, Scalar, u32),
    None,
}

impl Scalar {
    fn whole(value: f32) -> Self {
        Self::Constant { bits: value.to_bits(), whole: true }
    }

    fn decode(operand: &Operand) -> Option<Self> {
        match *operand {
            Operand::Literal(Literal::Float(value)) => {
                Some(Self::Constant { bits: value.to_bits(), whole: false })
            }
            Operand::Literal(Literal::Whole(value)) => Some(Self::whole(value)),
            Operand::Place(Place { name, part: Part::All }) => Some(Self::Variable(name)),
            _ => None,
        }
    }

    /// The number and its whole mark.
    #[inline(always)]
    fn read(self, variables: &Variables) -> Option<(Bits, Bits)> {
        match self {
            Self::Constant { bits, whole } => Some((bits.into(), whole.into())),
            Self::Variable(name) => {
                let value = variables.read(name).filter(|value| is_scalar(value))?;
                Some((value.elements[0], value.whole))
            }
        }
    }
}

#[inline(always)]
fn is_scalar(value: &Value<Bits>) -> bool {
    value.kind == Kind::Float && value.len() == 1
}

impl Quick {
    pub fn decode(code: &Code, instruction: &Instruction) -> Self {
        use Opcode::*;
        let opcode = instruction.opcode;
        let target = instruction.target.filter(|place| place.part == Part::All).map(|place| place.name);
        let destination = instruction.label.map(|label| code.destination(label) as u32);
        let sources: smallvec::SmallVec<[_; 2]> = instruction.sources.iter().map(Scalar::decode).collect();
        match (opcode, target, sources.as_slice(), destination) {
            (Ld, Some(a), &[Some(b)], _) => Self::Load(a, b),
            (Add | Sub | Mul | Div | Mod | Min | Max, Some(a), &[Some(b)], _) => {
                Self::Arithmetic(opcode, a, b)
            }
            (Inc, Some(a), ..) => Self::Arithmetic(Add, a, Scalar::whole(1.0)),
            (Dec, Some(a), ..) => Self::Arithmetic(Sub, a, Scalar::whole(1.0)),
            (Neg, Some(a), ..) => Self::Negate(a),
            (Eq | Ne | Lt | Le | Gt | Ge, Some(a), &[Some(b)], _) => Self::Relation(opcode, a, b),
            (Jmp, _, _, Some(to)) => Self::Jump(to),
            (_, _, &[Some(a)], Some(to)) => Self::JumpIf(opcode, a, Scalar::whole(0.0), to),
            (_, _, &[Some(a), Some(b)], Some(to)) => Self::JumpIf(opcode, a, b, to),
            _ => Self::None,
        }
    }

    /// Returns whether it ran. If not, nothing has changed and the general path must.
    #[inline(always)]
    pub fn run(
        &self,
        thread: &mut Thread,
        semantics: &Semantics<Numbers>,
        unit: &Unit,
    ) -> Result<bool, Stop> {
        let destination = match *self {
            Self::Jump(to) => to as usize,
            Self::JumpIf(opcode, a, b, to) => {
                let Some(((a, _), (b, _))) = a.read(&thread.variables).zip(b.read(&thread.variables)) else {
                    return Ok(false);
                };
                if semantics.relation(opcode, Kind::Float, a, b) == 0 { thread.next + 1 } else { to as usize }
            }
            _ if self.assign(thread, semantics).is_some() => thread.next + 1,
            _ => return Ok(false),
        };
        thread.jump(destination, unit).map(|()| true)
    }

    #[inline(always)]
    fn assign(&self, thread: &mut Thread, semantics: &Semantics<Numbers>) -> Option<()> {
        let variables = &mut thread.variables;
        match *self {
            Self::Load(name, source) => {
                let (bits, whole) = source.read(variables)?;
                match variables.write(name, thread.base) {
                    Some(value) if is_scalar(value) => (value.elements[0], value.whole) = (bits, whole),
                    other => *other = Some(Value::scalar(semantics.m, Kind::Float, bits).marked(whole)),
                }
            }
            Self::Arithmetic(opcode, name, source) => {
                let (b, whole) = source.read(variables)?;
                let a = variables.update(name).filter(|value| is_scalar(value))?;
                a.elements[0] = semantics.float_arithmetic(opcode, a.elements[0], b, a.whole & whole).ok()?;
                a.whole &= whole;
            }
            Self::Relation(opcode, name, source) => {
                let (b, whole) = source.read(variables)?;
                let a = variables.update(name).filter(|value| is_scalar(value))?;
                a.elements[0] = semantics.flag(semantics.relation(opcode, Kind::Float, a.elements[0], b));
                a.whole &= whole;
            }
            Self::Negate(name) => {
                let a = variables.update(name).filter(|value| is_scalar(value))?;
                a.elements[0] = semantics.m.neg(a.elements[0]);
            }
            _ => return None,
        }
        Some(())
    }
}
