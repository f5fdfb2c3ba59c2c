//! Instructions on AVX-512's mask registers, in their 16-bit forms.

use iced_x86::Instruction;
use iced_x86::Mnemonic::*;

use super::cpu::{Cpu, Flags};

impl Cpu {
    pub fn mask_instruction(&mut self, i: &Instruction) -> Option<()> {
        let k = |operand| self.scalar(i, operand) as u16;
        let result = match i.mnemonic() {
            Kmovw => k(1),
            Knotw => !k(1),
            Kandw => k(1) & k(2),
            Kandnw => !k(1) & k(2),
            Korw => k(1) | k(2),
            Kxorw => k(1) ^ k(2),
            Kxnorw => !(k(1) ^ k(2)),
            Kshiftlw => k(1).unbounded_shl(k(2).into()),
            Kshiftrw => k(1).unbounded_shr(k(2).into()),
            Kortestw => return self.set_test_flags(k(0) | k(1) == 0, k(0) | k(1) == u16::MAX),
            Ktestw => return self.set_test_flags(k(0) & k(1) == 0, !k(0) & k(1) == 0),
            _ => return None,
        };
        self.set_scalar(i, result.into());
        Some(())
    }

    /// Ends a test of masks or vectors.
    pub fn set_test_flags(&mut self, zero: bool, carry: bool) -> Option<()> {
        self.flags = Flags { zero, carry, ..Flags::default() };
        Some(())
    }
}
