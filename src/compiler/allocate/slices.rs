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
    fn invariants(&mut self) -> Vec<Register> {
        let kernel = self.kernel;
        // The varying registers, and the shared ones, that have been mentioned.
        let (mut own, mut shared) = (Vec::new(), Vec::new());
        let (mut live, mut pressure) = (0, 0);
        for (position, instruction) in (self.position..).zip(&kernel.instructions[self.position as usize..]) {
            if matches!(instruction, Instruction::EndSlice(_)) {
                break;
            }
            let mut mention = |&register: &Register| {
                let is_varying = kernel.is_varying(register);
                if !is_varying
                    && (kernel.type_of(register) == Type::Bool
                        || is_constant_count(kernel, instruction, register))
                {
                    return;
                }
                self.mentions[register] += 1;
                if self.mentions[register] == 1 {
                    if is_varying { &mut own } else { &mut shared }.push(register);
                    live += usize::from(is_varying);
                }
            };
            instruction.for_each_use(&mut mention);
            instruction.for_each_result(&mut mention);
            live -= self.dying(position).filter(|&it| kernel.is_varying(it) && self.mentions[it] > 0).count();
            let temporaries = match instruction {
                Instruction::ReadTexels { .. } => 4,
                Instruction::Read { address, .. } if address.access == Access::Gather => 2,
                _ => 1,
            };
            pressure = pressure.max(live + temporaries);
        }
        shared.sort_by_key(|&register| std::cmp::Reverse(self.mentions[register]));
        own.iter().chain(&shared).for_each(|&register| self.mentions[register] = 0);
        shared.truncate(self.bank(Type::Float).len().saturating_sub(pressure.max(WIDEST_INSTRUCTION)));
        shared
    }
}

fn is_constant_count(kernel: &Kernel, instruction: &Instruction, register: Register) -> bool {
    instruction.shift_count() == Some(register)
        && matches!(kernel.definition(register), Definition::Constant(_))
}
