//! How long instructions take, roughly, on any recent CPU.

use tetra_runtime::Primitive::*;

use super::{Access, Instruction, Operation};

const GATHER: f32 = 12.0;

/// How many simple instructions a CPU could do in the time that this one keeps it busy.
pub(super) fn work(instruction: &Instruction) -> f32 {
    match *instruction {
        Instruction::Compute { operation: Operation::Primitive(Sqrt | Div | IntMul), .. } => 4.0,
        Instruction::Read { address, .. } | Instruction::ReadTexels { address, .. }
            if address.access == Access::Gather =>
        {
            GATHER
        }
        _ => 1.0,
    }
}

/// Cycles until an instruction's result is ready.
pub(super) fn latency(instruction: &Instruction) -> f32 {
    match *instruction {
        Instruction::Compute { operation: Operation::Fma { .. }, .. } => 4.5,
        Instruction::Compute { operation: Operation::Primitive(primitive), .. } => match primitive {
            Sqrt => 16.0,
            Div => 12.0,
            Add | Sub | Mul | IntMul | Floor | Ceil | Trunc | Round | IntToFloat | FloatToInt => 3.0,
            _ => 1.0,
        },
        Instruction::Read { address, .. } | Instruction::ReadTexels { address, .. }
            if address.access == Access::Gather =>
        {
            20.0
        }
        _ => 1.0,
    }
}
