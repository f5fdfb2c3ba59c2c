//! The wide back end: code with 8 lanes becomes AVX2, and code with 16 becomes AVX-512.
//!
//! It is one forward pass that allocates registers as it selects instructions, because compile time
//! counts towards the first frame. All values live in vector or mask registers, and there is no
//! stack frame: spills go to the workspace.

mod allocator;
mod assembler;
mod edges;
mod gather;
mod liveness;
mod memory;
mod operations;

use iced_x86::{Decoder, DecoderOptions, Formatter, IntelFormatter};

use self::allocator::Allocator;
use self::edges::Edges;
use crate::compiler::lanes::{Code, Instruction};

pub(super) struct MachineCode {
    /// Instructions, then constants.
    pub bytes: Vec<u8>,
    instruction_bytes: usize,
    pub workspace_words: usize,
}

pub(super) fn compile(code: &Code) -> MachineCode {
    let (mut allocator, mut edges) = (Allocator::new(code), Edges::default());
    for (position, instruction) in code.instructions.iter().enumerate() {
        allocator.begin(position, instruction);
        match *instruction {
            Instruction::Compute { operation, to, from } => allocator.compute(operation, to, from),
            Instruction::Undefined(register) => allocator.reserve_slot(register),
            Instruction::Read { to, address } => allocator.read(to, address),
            Instruction::ReadTexels { to, address } => allocator.read_texels(to, address),
            Instruction::Write { from, address } => allocator.write(from, address),
            Instruction::Label(target) => edges.label(&mut allocator, target),
            Instruction::Jump { target, ref arguments } => edges.jump(&mut allocator, target, arguments),
            Instruction::Branch { ref masks, if_any, target, ref arguments } => {
                allocator.test(masks);
                edges.branch(&mut allocator, if_any, target, arguments);
            }
            Instruction::Spend(status) => allocator.assembler.spend(status),
            Instruction::Exit(status) => allocator.assembler.exit(status),
            Instruction::Host { .. } | Instruction::Call { .. } | Instruction::Return(_) => {
                unreachable!("only code with one lane makes calls")
            }
        }
        allocator.end();
    }
    let workspace_words = code.workspace_words + allocator.slot_count() * code.width;
    let (bytes, instruction_bytes) = allocator.assembler.finish();
    MachineCode { bytes, instruction_bytes, workspace_words }
}

impl MachineCode {
    pub fn disassemble(&self) -> String {
        let (mut formatter, mut text) = (IntelFormatter::new(), String::new());
        formatter.options_mut().set_space_after_operand_separator(true);
        formatter.options_mut().set_branch_leading_zeros(false);
        for instruction in Decoder::new(64, &self.bytes[..self.instruction_bytes], DecoderOptions::NONE) {
            text += &format!("{:6X}  ", instruction.ip());
            formatter.format(&instruction, &mut text);
            text.push('\n');
        }
        text
    }
}
