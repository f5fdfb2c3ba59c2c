//! Register allocation for a back end that has none of its own. It knows no instruction set.
//!
//! The back end walks the kernel once. For each instruction it asks for its operands and a place for
//! its result, emits the [`Move`]s that this takes, and then emits the instruction. When registers run
//! out, the value whose next use is furthest off is evicted: Belady's rule.
//!
//! ```text
//! with two registers, r1 and r2:
//! a = ...          r1 = ...
//! b = ...          r2 = ...
//! c = ...          spill r1; r1 = ...       a is needed last
//! d = add b, c     r1 = add r2, r1
//! e = add d, a     r1 = add r1, [a]         an operand may stay in memory
//! ```
//!
//! - Every live value is in a register, in memory, or both. It is *dirty* while only a register has it.
//! - A value has one spill slot for its whole life, so all paths agree on where it is in memory.
//! - Paths may disagree on the registers. [`Edges`] settles that at each label.
//! - Number 0 of each bank is never allocated. It is scratch for a single instruction or move.

mod edges;
mod next_use;
mod parallel_move;
mod registers;
mod slices;

pub(super) use edges::Edges;
pub(super) use registers::Allocator;

use super::lanes::Register;

/// A machine register.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Physical(u8);

impl Physical {
    /// Vectors are numbered first, and masks after them.
    const FIRST_MASK: u8 = 32;
    const COUNT: usize = 40;

    pub fn is_mask(self) -> bool {
        self.0 >= Self::FIRST_MASK
    }

    /// Its number in its own bank.
    pub fn number(self) -> u8 {
        self.0 % Self::FIRST_MASK
    }

    fn index(self) -> usize {
        self.0.into()
    }

    fn bit(self) -> u64 {
        1 << self.0
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Location {
    Register(Physical),
    Spill(u32),
    /// Wherever the back end keeps this [given](super::lanes::Kernel::is_given) register.
    Given(Register),
}

/// The first spill slots belong to single instructions, as temporaries.
pub(super) const SCRATCH_SLOTS: u32 = 2;

/// At least one of its ends is a register.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Move {
    pub to: Location,
    pub from: Location,
}
