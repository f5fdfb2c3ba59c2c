//! Moves constants into slots, for a back end that reads a slot as an operand but loads a constant apart.

use cranelift_entity::SecondaryMap;
use tetra_runtime::Primitive::{ShiftLeft, ShiftRight, ShiftRightSigned};

use super::{Definition, Instruction, Kernel, Operation, Register, Source};
use crate::compiler::target::Target;

pub(super) fn run(kernel: &mut Kernel, target: &Target) {
    if !target.pools_constants {
        return;
    }
    // A constant count is part of its instruction.
    let mut is_count = SecondaryMap::<Register, bool>::new();
    for instruction in &kernel.instructions {
        if let Instruction::Compute { operation: Operation::Primitive(primitive), from, .. } = *instruction {
            is_count[from[1]] |= matches!(primitive, ShiftLeft | ShiftRight | ShiftRightSigned);
        }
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
