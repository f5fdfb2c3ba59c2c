//! The registers, and reading and writing an instruction's operands.

use std::ptr;

use iced_x86::{Instruction, OpKind, Register};

use super::STACK_POINTER;

/// What registers hold at first. It is no address, and as a float it is absurdly large.
pub const RUBBISH: u64 = 0xfe5a_a5ef_fe5a_a5ef;

/// Sixteen lanes. A narrower vector uses the first four or eight.
pub type Vector = [u32; 16];

#[derive(Clone, Copy, Default)]
pub struct Flags {
    pub carry: bool,
    pub zero: bool,
    pub sign: bool,
    pub overflow: bool,
}

/// Only [`call`](super::call) makes one, and its caller vouches for every address that the code uses.
pub struct Cpu {
    pub general: [u64; 16],
    pub vectors: [Vector; 32],
    pub masks: [u16; 8],
    pub flags: Flags,
    /// The address of the next instruction.
    pub next: u64,
}

/// A register's place in its file, and its size in bytes.
pub fn locate(register: Register) -> (usize, usize) {
    use Register::*;
    let files = [(ZMM0, ZMM31, 64), (YMM0, YMM31, 32), (XMM0, XMM31, 16), (RAX, R15, 8), (EAX, R15D, 4)];
    for (first, last, bytes) in files.into_iter().chain([(K0, K7, 2), (AX, R15W, 2), (AL, BL, 1)]) {
        if (first..=last).contains(&register) {
            return (register as usize - first as usize, bytes);
        }
    }
    assert!((SPL..=R15L).contains(&register), "src/emulator has no register {register:?}");
    (register as usize - SPL as usize + 4, 1)
}

/// The size of a register or memory operand.
pub fn operand_bytes(instruction: &Instruction, operand: u32) -> usize {
    match instruction.op_kind(operand) {
        OpKind::Register => locate(instruction.op_register(operand)).1,
        _ => instruction.memory_size().size(),
    }
}

pub fn low_bytes(value: u64, bytes: usize) -> u64 {
    value & u64::MAX >> (64 - 8 * bytes)
}

/// The lanes for which `holds` is true, as the bits of a mask.
pub fn mask_of(lanes: usize, holds: impl Fn(usize) -> bool) -> u16 {
    (0..lanes).filter(|&lane| holds(lane)).map(|lane| 1 << lane).sum()
}

impl Cpu {
    pub fn new() -> Self {
        let (general, vectors) = (std::array::from_fn(|i| RUBBISH + i as u64), [[RUBBISH as u32; 16]; 32]);
        Self { general, vectors, masks: [RUBBISH as u16; 8], flags: Flags::default(), next: 0 }
    }

    pub fn load(&self, address: u64, bytes: usize) -> u64 {
        let mut value = [0; 8];
        let from = ptr::with_exposed_provenance(address as usize);
        // SAFETY: the code may read there.
        unsafe { ptr::copy_nonoverlapping(from, value[..bytes].as_mut_ptr(), bytes) };
        u64::from_le_bytes(value)
    }

    pub fn store(&mut self, address: u64, bytes: usize, value: u64) {
        let to = ptr::with_exposed_provenance_mut(address as usize);
        // SAFETY: the code may write there.
        unsafe { ptr::copy_nonoverlapping(value.to_le_bytes()[..bytes].as_ptr(), to, bytes) };
    }

    #[inline]
    pub fn load_word(&self, address: u64) -> u32 {
        // SAFETY: the code may read there.
        u32::from_le(unsafe { ptr::with_exposed_provenance::<u32>(address as usize).read_unaligned() })
    }

    pub fn push(&mut self, value: u64) {
        self.general[STACK_POINTER] -= 8;
        self.store(self.general[STACK_POINTER], 8, value);
    }

    pub fn pop(&mut self) -> u64 {
        self.general[STACK_POINTER] += 8;
        self.load(self.general[STACK_POINTER] - 8, 8)
    }

    /// The address of a memory operand. Only a gather's or a scatter's depends on `lane`.
    pub fn address(&self, instruction: &Instruction, operand: u32, lane: usize) -> u64 {
        let value = |register: Register, lane: usize, _| {
            Some(match register {
                Register::DS | Register::SS => 0,
                _ if register.is_vector_register() => self.vectors[locate(register).0][lane].into(),
                _ => self.general[locate(register).0],
            })
        };
        instruction.virtual_address(operand, lane, value).expect("every register has a value")
    }

    /// A general or mask register, a number in memory or an immediate.
    pub fn scalar(&self, instruction: &Instruction, operand: u32) -> u64 {
        let register = instruction.op_register(operand);
        match instruction.op_kind(operand) {
            OpKind::Register if register.is_k() => self.masks[locate(register).0].into(),
            OpKind::Register => low_bytes(self.general[locate(register).0], locate(register).1),
            OpKind::Memory => {
                self.load(self.address(instruction, operand, 0), operand_bytes(instruction, operand))
            }
            OpKind::NearBranch64 => instruction.near_branch64(),
            _ => instruction.immediate(operand),
        }
    }

    /// Writes the first operand, which is not a vector.
    pub fn set_scalar(&mut self, instruction: &Instruction, value: u64) {
        let (register, bytes) = (instruction.op0_register(), operand_bytes(instruction, 0));
        if instruction.op0_kind() == OpKind::Memory {
            self.store(self.address(instruction, 0, 0), bytes, value);
        } else if register.is_k() {
            self.masks[locate(register).0] = value as u16;
        } else {
            // Writing 32 bits clears the upper half. Writing fewer keeps the rest.
            let old = &mut self.general[locate(register).0];
            let kept = if bytes < 4 { *old ^ low_bytes(*old, bytes) } else { 0 };
            *old = kept | low_bytes(value, bytes);
        }
    }

    /// A vector register, or a vector or a broadcast in memory.
    pub fn vector(&self, instruction: &Instruction, operand: u32) -> Vector {
        if instruction.op_kind(operand) == OpKind::Register {
            return self.vectors[locate(instruction.op_register(operand)).0];
        }
        let (address, words) =
            (self.address(instruction, operand, 0), operand_bytes(instruction, operand) / 4);
        let mut vector = [0; 16];
        let lanes = if instruction.is_broadcast() { 16 } else { words };
        for (lane, word) in vector[..lanes].iter_mut().enumerate() {
            *word = self.load_word(address + 4 * (lane & (words - 1)) as u64);
        }
        vector
    }

    /// The lanes that the instruction's mask register enables: all, if it has none.
    pub fn enabled(&self, instruction: &Instruction) -> u16 {
        if instruction.has_op_mask() { self.masks[locate(instruction.op_mask()).0] } else { u16::MAX }
    }

    /// Writes the `enabled` lanes of the first operand. A register is cleared beyond its width.
    #[inline]
    pub fn set_lanes(
        &mut self,
        instruction: &Instruction,
        enabled: u16,
        value: impl Fn(&Self, usize) -> u32,
    ) {
        let lanes = operand_bytes(instruction, 0) / 4;
        if instruction.op0_kind() == OpKind::Memory {
            let address = self.address(instruction, 0, 0);
            for lane in (0..lanes).filter(|lane| enabled >> lane & 1 != 0) {
                self.store(address + 4 * lane as u64, 4, value(self, lane).into());
            }
            return;
        }
        let (number, mut result) = (locate(instruction.op0_register()).0, [0; 16]);
        for (lane, word) in result.iter_mut().enumerate().take(lanes) {
            if enabled >> lane & 1 != 0 {
                *word = value(self, lane);
            } else if !instruction.zeroing_masking() {
                *word = self.vectors[number][lane];
            }
        }
        self.vectors[number] = result;
    }
}
