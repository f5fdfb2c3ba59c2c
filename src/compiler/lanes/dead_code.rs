//! Drops instructions whose results nothing uses. Lowering leaves them where it has folded a negation
//! into its user, and where only some words of a texel are wanted.

use cranelift_entity::SecondaryMap;

use super::{Instruction, Kernel, Register};
use crate::compiler::target::Target;

pub(super) fn run(kernel: &mut Kernel, _: &Target) {
    let mut is_used = SecondaryMap::<Register, bool>::with_capacity(kernel.registers.len());
    for instructions in kernel.bodies_mut() {
        // Values pass round a loop only as arguments, so one walk backward finds every use in time.
        instructions.reverse();
        instructions.retain_mut(|instruction| {
            let is_dead = match instruction {
                Instruction::Compute { to, .. }
                | Instruction::Read { to, .. }
                | Instruction::Undefined(to) => !is_used[*to],
                Instruction::ReadTexels { to, .. } => {
                    *to = to.map(|word| word.filter(|&word| is_used[word]));
                    to.iter().all(Option::is_none)
                }
                _ => false,
            };
            if !is_dead {
                instruction.for_each_use(|&register| is_used[register] = true);
            }
            !is_dead
        });
        instructions.reverse();
    }
    kernel.labels.values_mut().for_each(|label| label.settled.retain(|&register| is_used[register]));
}
