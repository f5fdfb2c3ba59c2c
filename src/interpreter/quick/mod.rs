//! A short cut for instructions whose operands turn out to be [`Small`], as nearly all of a shader's do.
//!
//! Each instruction is decoded once, on its own. Nothing is inferred: kinds and lengths are looked at each time
//! that it runs. If they are not the plain case, or it would raise an error, it *declines*, having changed nothing,
//! and the general path runs it. So `add $v, $x` on three floats and one is done here, and on a float and an int
//! it is not. A test holds the two paths to the same results and the same count of steps.

mod evaluate;
mod operand;
mod sampling;

use self::evaluate::Assignment;
use self::operand::Source;
use super::content::Small;
use super::machine::Context;
use super::{Stop, Thread};
use crate::program::link::Unit;
use crate::program::semantics::may_need_neighbours;
use crate::program::{Instruction, Name, Opcode, Part};

#[derive(Debug)]
#[repr(u8)]
enum Action {
    Assign(Assignment),
    /// `ldc`.
    AssignForCaller(Name, Source),
    Jump(usize),
    /// With no second operand, the first is compared with zero.
    JumpIf(Opcode, Source, Option<Source>, usize),
    Call(usize),
    Return(Option<Source>),
    /// Left to the general path.
    Decline,
}

impl Action {
    fn decode(unit: &Unit, instruction: &Instruction) -> Option<Self> {
        let Instruction { opcode, target, ref sources, label, .. } = *instruction;
        let destination = label.map(|label| unit.code.destination(label));
        Some(match (opcode, target, destination, &sources[..]) {
            (Opcode::Ldc, Some(target), ..) if target.part == Part::All => {
                Self::AssignForCaller(target.name, Source::joined(sources)?)
            }
            (_, Some(target), ..) => Self::Assign(Assignment::decode(opcode, target, sources)?),
            (Opcode::Jmp, _, Some(to), _) => Self::Jump(to),
            (Opcode::Call, _, Some(to), _) => Self::Call(to),
            (_, _, Some(to), [a]) => Self::JumpIf(opcode, Source::decode(a)?, None, to),
            (_, _, Some(to), [a, b]) => {
                Self::JumpIf(opcode, Source::decode(a)?, Some(Source::decode(b)?), to)
            }
            (Opcode::Ret, _, _, []) => Self::Return(None),
            (Opcode::Ret, ..) => Self::Return(Some(Source::joined(sources)?)),
            _ => return None,
        })
    }

    /// `None` if it declines.
    #[inline(always)]
    fn run(&self, thread: &mut Thread, semantics: &Context, unit: &Unit) -> Option<Result<(), Stop>> {
        match *self {
            Self::Assign(ref assignment) => assignment.run(thread, semantics)?,
            Self::AssignForCaller(name, ref source) => {
                let value = source.read(&thread.variables, semantics)?;
                thread.write_for_caller(name).set_small(value);
            }
            Self::Jump(to) => return Some(thread.jump(to, unit)),
            Self::JumpIf(opcode, ref a, ref b, to) => {
                let a = a.read(&thread.variables, semantics)?;
                let b = match b {
                    Some(b) => b.read(&thread.variables, semantics)?,
                    None => Small::scalar(a.kind(), 0),
                };
                if !a.has_kind_of(b) || a.len() != 1 || b.len() != 1 {
                    return None;
                } else if semantics.relation(opcode, a.kind(), a.get(0), b.get(0)) != 0 {
                    return Some(thread.jump(to, unit));
                }
            }
            Self::Call(to) => return Some(thread.enter_function(to, unit)),
            Self::Return(None) => {
                return Some(
                    thread.leave_function().map(|()| thread.variables.remove_from_innermost(unit.retval)),
                );
            }
            Self::Return(Some(ref source)) => {
                let value = source.read(&thread.variables, semantics)?;
                return Some(
                    thread.leave_function().map(|()| thread.variables.declare(unit.retval).set_small(value)),
                );
            }
            Self::Decline => return None,
        }
        thread.next += 1;
        Some(Ok(()))
    }
}

#[derive(Debug)]
struct Decoded {
    action: Action,
    /// Whether a quad may meet after it.
    pauses: bool,
}

/// A unit's instructions, decoded.
#[derive(Debug)]
pub(super) struct QuickCode(Vec<Decoded>);

impl QuickCode {
    pub fn new(unit: &Unit) -> Self {
        let decode = |(index, instruction): (usize, &Instruction)| {
            let leaves_block = instruction.label.is_some()
                || instruction.opcode == Opcode::Ret
                || unit.block_starts[index + 1];
            let next = unit.code.instructions.get(index + 1);
            let meets_next = next.is_some_and(|next| may_need_neighbours(next.opcode, &unit.samplers));
            let action = Action::decode(unit, instruction).unwrap_or(Action::Decline);
            Decoded { action, pauses: unit.uses_quads && (leaves_block || meets_next) }
        };
        Self(unit.code.instructions.iter().enumerate().map(decode).collect())
    }

    /// Runs until an instruction declines or the thread has taken `last_step` steps. In a shader that uses
    /// quads, it also stops wherever they may meet. Returns whether any instruction ran.
    #[inline]
    pub fn run(
        &self,
        thread: &mut Thread,
        semantics: &Context,
        unit: &Unit,
        last_step: u64,
    ) -> Result<bool, Stop> {
        #[cfg(target_arch = "x86_64")]
        if is_x86_feature_detected!("fma") {
            #[expect(unsafe_code, reason = "the CPU has the feature that the function is compiled for")]
            return unsafe { self.run_with_fma(thread, semantics, unit, last_step) };
        }
        self.run_anywhere(thread, semantics, unit, last_step)
    }

    /// The same code, in which `fma` and rounding are instructions. For plain x86-64 they are library calls.
    #[cfg(target_arch = "x86_64")]
    #[target_feature(enable = "fma")]
    fn run_with_fma(
        &self,
        thread: &mut Thread,
        semantics: &Context,
        unit: &Unit,
        last_step: u64,
    ) -> Result<bool, Stop> {
        self.run_loop(thread, semantics, unit, last_step)
    }

    #[inline(never)]
    fn run_anywhere(
        &self,
        thread: &mut Thread,
        semantics: &Context,
        unit: &Unit,
        last_step: u64,
    ) -> Result<bool, Stop> {
        self.run_loop(thread, semantics, unit, last_step)
    }

    #[inline(always)]
    fn run_loop(
        &self,
        thread: &mut Thread,
        semantics: &Context,
        unit: &Unit,
        last_step: u64,
    ) -> Result<bool, Stop> {
        let mut has_run = false;
        while let Some(Decoded { action, pauses }) = self.0.get(thread.next)
            && let Some(outcome) = action.run(thread, semantics, unit)
        {
            outcome?;
            has_run = true;
            if *pauses || thread.steps >= last_step {
                break;
            }
        }
        Ok(has_run)
    }
}
