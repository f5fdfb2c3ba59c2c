//! Moves constants into slots, for a back end that reads a slot as an operand but loads a constant apart.

use cranelift_entity::SecondaryMap;

use super::{Definition, Instruction, Kernel, Register, Source};
use crate::compiler::target::Target;

pub(super) fn run(kernel: &mut Kernel, target: &Target) {
    if !target.pools_constants {
        return;
    }
    let mut is_count = SecondaryMap::<Register, bool>::new();
    for count in kernel.instructions.iter().filter_map(Instruction::shift_count) {
        is_count[count] = true;
    }
    for (register, data) in kernel.registers.iter_mut() {
        if let Definition::Constant(bits) = data.definition
            && data.of.is_word()
            && !is_count[register]
        {
            data.definition = Definition::Slot(kernel.slots.len() as u32);
            kernel.slots.push(Source::Constant(bits as u32));
        }
    }
}
