//! A slice is a loop, so the registers must be alike at its two ends. The shared values that it uses
//! most are loaded first and pinned, in the registers that it can spare. All others start empty.

use super::{Allocator, Physical};
use crate::compiler::ir::Type;
use crate::compiler::lanes::{Access, Definition, Instruction, Kernel, Register};

/// The most registers that one instruction needs: a gather of texels has four results and an index.
const WIDEST_INSTRUCTION: usize = 6;

impl Allocator<'_> {
    pub fn begin_slice(&mut self) {
        let invariants = self.invariants();
        for (number, content) in (0..).zip(self.assignment) {
            if content.is_some_and(|content| !invariants.contains(&content.register)) {
                self.evict(Physical(number));
            }
        }
        for register in invariants {
            self.pinned |= self.load(register).bit();
        }
    }

    pub fn end_slice(&mut self) {
        self.pinned = 0;
    }

    /// The shared vectors to pin for the slice that begins here.
    fn invariants(&self) -> Vec<Register> {
        let kernel = self.kernel;
        let (mut uses, mut live, mut pressure) = (Vec::<(Register, u32)>::new(), Vec::new(), 0);
        for (position, instruction) in (self.position..).zip(&kernel.instructions[self.position as usize..]) {
            if matches!(instruction, Instruction::EndSlice(_)) {
                break;
            }
            let mut mention = |&register: &Register| {
                if kernel.is_varying(register) {
                    live.extend((!live.contains(&register)).then_some(register));
                } else if let Some((_, count)) = uses.iter_mut().find(|(other, _)| *other == register) {
                    *count += 1;
                } else if kernel.type_of(register) != Type::Bool
                    && !is_constant_count(kernel, instruction, register)
                {
                    uses.push((register, 1));
                }
            };
            instruction.for_each_use(&mut mention);
            instruction.for_each_result(&mut mention);
            live.retain(|&register| self.liveness.outlives(register, position));
            let temporaries = match instruction {
                Instruction::ReadTexels { .. } => 4,
                Instruction::Read { address, .. } if address.access == Access::Gather => 2,
                _ => 1,
            };
            pressure = pressure.max(live.len() + temporaries);
        }
        let spare = self.bank(Type::Float).len().saturating_sub(pressure.max(WIDEST_INSTRUCTION));
        uses.sort_by_key(|&(_, count)| std::cmp::Reverse(count));
        uses.into_iter().take(spare).map(|(register, _)| register).collect()
    }
}

fn is_constant_count(kernel: &Kernel, instruction: &Instruction, register: Register) -> bool {
    instruction.shift_count() == Some(register)
        && matches!(kernel.definition(register), Definition::Constant(_))
}
