//! The wide back end: a kernel with 8 lanes becomes AVX2, and one with 16 becomes AVX-512.
//!
//! It is one forward walk that selects instructions and asks the [allocator](crate::compiler::allocate)
//! for their registers, because compile time counts towards the first frame. All values live in vector
//! or mask registers, and spills go to the workspace.

mod assembler;
mod control;
mod gather;
mod memory;
mod operands;
mod operations;
mod warps;

use iced_x86::{Decoder, DecoderOptions, Formatter, IntelFormatter};

use self::assembler::Assembler;
use self::control::Control;
use crate::compiler::allocate::Allocator;
use crate::compiler::lanes::{Instruction, Kernel};
use crate::compiler::target::Target;

pub(super) struct MachineCode {
    /// Instructions, then constants.
    pub bytes: Vec<u8>,
    instruction_bytes: usize,
    pub workspace_words: usize,
}

/// The state of instruction selection.
struct Selector<'a> {
    kernel: &'a Kernel,
    allocator: Allocator<'a>,
    assembler: Assembler,
    control: Control,
    has_groups: bool,
}

pub(super) fn compile(kernel: &Kernel, target: &Target) -> MachineCode {
    let (allocator, assembler) = (Allocator::new(kernel, target), Assembler::new(kernel, target));
    let has_groups = kernel.registers.values().any(|register| register.group.is_some());
    let mut selector = Selector { kernel, allocator, assembler, control: Control::default(), has_groups };
    for (position, instruction) in kernel.instructions.iter().enumerate() {
        selector.allocator.begin(position as u32, instruction);
        selector.instruction(instruction, &kernel.instructions[position + 1..]);
        selector.allocator.end();
    }
    let workspace_words = selector.assembler.first_spill + selector.allocator.slot_count() * target.lanes;
    let (bytes, instruction_bytes) = selector.assembler.finish();
    MachineCode { bytes, instruction_bytes, workspace_words }
}

impl Selector<'_> {
    fn instruction(&mut self, instruction: &Instruction, rest: &[Instruction]) {
        let next = rest.first();
        match *instruction {
            Instruction::Compute { operation, to, from } => self.compute(operation, to, from),
            Instruction::Undefined(register) => _ = self.allocator.memory(register),
            Instruction::Read { to, address } => self.read(to, address),
            Instruction::ReadTexels { to, address } => self.read_texels(to, address),
            Instruction::Write { from, address } => self.write(from, address),
            Instruction::Label(label) => self.label(label),
            Instruction::Jump { label, ref arguments } => {
                let falls_through = matches!(next, Some(&Instruction::Label(next)) if next == label);
                self.jump(label, arguments, falls_through);
            }
            Instruction::Branch { test, label, ref arguments } => self.branch(test, label, arguments),
            Instruction::Fuel(origin) => self.fuel(origin),
            Instruction::Exit(status) => self.assembler.exit(status),
            Instruction::BeginSlice => self.begin_slice(rest),
            Instruction::EndSlice(suspension) => {
                self.end_slice(suspension, matches!(next, Some(Instruction::Elect(_))))
            }
            Instruction::Suspend(queue) => self.suspend(queue),
            Instruction::Resume(queue) => self.resume(queue),
            Instruction::Elect(election) => self.elect(election),
            Instruction::Rejoin => self.rejoin(),
            Instruction::Host { .. } | Instruction::Call { .. } | Instruction::Return(_) => {
                unreachable!("only code with one lane makes calls")
            }
        }
    }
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
