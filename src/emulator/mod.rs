//! An interpreter of the x86-64 code that the wide back end emits, so that any CPU can test AVX-512 code.
//! QEMU and Valgrind have no AVX-512. It exists only in builds with debug assertions.
//!
//! It runs the very bytes that a CPU would, on the process's own memory. Each instruction is one match arm, by
//! mnemonic, whatever its width and operands: [`general`] has those on general registers and the jumps,
//! [`mask`] those on mask registers, [`transfer`] the moves of vectors, and [`vector`] their arithmetic.
//!
//! It panics at an instruction that it does not know, at a misaligned access that a CPU would fault on, and if the
//! code breaks the calling convention. Registers start out holding rubbish. Which NaN arithmetic gives is not
//! modelled, since no result may depend on it.
#![expect(unsafe_code, reason = "machine code reads and writes wherever it likes")]

mod cpu;
mod general;
mod mask;
#[cfg(test)]
mod tests;
mod transfer;
mod vector;

use std::io::Write;
use std::sync::{LazyLock, Once};

use iced_x86::{Decoder, DecoderOptions, Instruction};

use self::cpu::{Cpu, RUBBISH};

const STACK_WORDS: usize = 1024;

// Numbers of general registers, in System V's convention.
const RESULT: usize = 0;
const STACK_POINTER: usize = 4;
const ARGUMENT: usize = 7;
const CALLEE_SAVED: [usize; 7] = [3, STACK_POINTER, 5, 12, 13, 14, 15];

/// Whether to emulate code that this CPU can or cannot run. `TETRA_EMULATE` is `missing` or `all`, or else
/// nothing is emulated.
pub(crate) fn is_wanted(cpu_can_run: bool) -> bool {
    static SETTING: LazyLock<String> = LazyLock::new(|| std::env::var("TETRA_EMULATE").unwrap_or_default());
    *SETTING == "all" || *SETTING == "missing" && !cpu_can_run
}

/// Calls the function that `code` starts with, and gives its result.
///
/// # Safety
/// A CPU that has its instructions must be able to call it safely, as `extern "sysv64" fn(usize) -> u32`.
pub(crate) unsafe fn call(code: &[u8], argument: usize) -> u32 {
    static SAID: Once = Once::new();
    // Not `eprintln!`, which the test harness would hide.
    SAID.call_once(|| {
        _ = std::io::stderr().write_all(b"note: x86 code runs on the emulator (TETRA_EMULATE)\n")
    });

    let mut stack = vec![u128::from(RUBBISH); STACK_WORDS];
    let start = code.as_ptr().expose_provenance() as u64;
    let mut cpu = Cpu::new();
    cpu.general[ARGUMENT] = argument as u64;
    cpu.general[STACK_POINTER] = stack.as_mut_ptr_range().end.expose_provenance() as u64;
    let (before, caller) = (cpu.general, 0);
    cpu.push(caller);
    cpu.next = start;

    let mut decoder = Decoder::new(64, code, DecoderOptions::NONE);
    let mut instruction = Instruction::default();
    while cpu.next != caller {
        let offset = cpu.next.wrapping_sub(start) as usize;
        decoder.set_position(offset).expect("the code jumps only within itself");
        decoder.set_ip(cpu.next);
        decoder.decode_out(&mut instruction);
        cpu.next = instruction.next_ip();
        let is_known = cpu.execute(&instruction).is_some();
        assert!(
            is_known,
            "src/emulator has no arm for `{instruction}` ({:?}), at {offset:#x}",
            instruction.code()
        );
        assert!(
            cpu.general[STACK_POINTER] > stack.as_ptr().addr() as u64 + 128,
            "the code overflows its stack"
        );
    }
    for number in CALLEE_SAVED {
        assert_eq!(cpu.general[number], before[number], "the code must preserve general register {number}");
    }
    cpu.general[RESULT] as u32
}

impl Cpu {
    /// `None` if the instruction is unknown.
    fn execute(&mut self, instruction: &Instruction) -> Option<()> {
        if (0..instruction.op_count()).any(|operand| instruction.op_register(operand).is_vector_register()) {
            self.transfer(instruction).or_else(|| self.vector_instruction(instruction))
        } else {
            self.mask_instruction(instruction).or_else(|| self.general_instruction(instruction))
        }
    }
}
