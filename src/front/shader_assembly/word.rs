//! The 32-bit encoding: the opcode in bits 31–28, registers in the next groups of four, a constant in 23–0.

use super::instruction::{Instruction, LARGEST_CONSTANT, Operand, Operation, Register, Role};

const OPCODE_SHIFT: u32 = 28;
const REGISTER_SHIFTS: [u32; 3] = [24, 20, 16];

pub(super) fn encode(instruction: &Instruction) -> u32 {
    let fields = instruction.operands.iter().zip(REGISTER_SHIFTS).map(|(operand, shift)| match *operand {
        Operand::Register(Register(number)) => u32::from(number) << shift,
        Operand::Constant(value) => value,
    });
    fields.fold((instruction.operation as u32) << OPCODE_SHIFT, |word, field| word | field)
}

/// The error is the cause alone.
pub(super) fn decode(word: u32) -> Result<Instruction, String> {
    let opcode = word >> OPCODE_SHIFT;
    let &(name, operation) = Operation::ALL.get(opcode as usize).ok_or(format!("unknown opcode {opcode}"))?;
    let operands = operation.roles().iter().zip(REGISTER_SHIFTS).map(|(&role, shift)| {
        let register = Register((word >> shift & 0xf) as u8);
        // No address is large enough to reach a register's bits, and `z` stands for cell 0 either way.
        let is_constant = role == Role::Constant || role == Role::Address && register == Register::ZERO;
        let operand = if is_constant {
            Operand::Constant(word & LARGEST_CONSTANT)
        } else {
            Operand::Register(register)
        };
        role.check(operand).map(|()| operand)
    });
    let instruction = Instruction { operation, operands: operands.collect::<Result<_, _>>()? };
    match word ^ encode(&instruction) {
        0 => Ok(instruction),
        stray => Err(format!("`{name}` does not use the bits {stray:#010x}, which must be 0")),
    }
}
