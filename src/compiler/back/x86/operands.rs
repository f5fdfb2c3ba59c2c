//! Turns the allocator's answers into x86 operands, and emits the moves that they take.

use iced_x86::Register as R;

use super::Selector;
use super::assembler::{GROUPS, Operand, PRIVATE, Pattern, at};
use crate::compiler::allocate::{Location, Move, Physical};
use crate::compiler::ir::Type;
use crate::compiler::lanes::{Definition, Register};

impl Selector<'_> {
    #[inline]
    pub fn name(&self, physical: Physical) -> R {
        if physical.is_mask() {
            R::K0 + u32::from(physical.number())
        } else {
            self.assembler.vector(physical.number())
        }
    }

    fn place(&mut self, location: Location) -> Operand {
        let given = match location {
            Location::Register(physical) => return Operand::Register(self.name(physical)),
            Location::Spill(slot) => return Operand::Memory(self.assembler.spill(slot)),
            Location::Given(register) => self.kernel.registers[register],
        };
        Operand::Memory(match given.definition {
            Definition::Constant(bits) if given.of == Type::Bool => {
                self.assembler.constant((bits as u32).wrapping_neg())
            }
            Definition::Constant(bits) => self.assembler.constant(bits as u32),
            Definition::Slot(slot) => self.assembler.slot(slot),
            Definition::LaneNumbers => self.assembler.pattern(Pattern::LaneNumbers),
            Definition::Private(offset) => {
                at(given.group.map_or(PRIVATE, |group| GROUPS[group as usize]), 4 * i64::from(offset))
            }
            Definition::Single | Definition::Mutable => unreachable!("these are not given"),
        })
    }

    pub fn emit_moves(&mut self, moves: &[Move]) {
        for &Move { to, from } in moves {
            match (self.place(to), self.place(from)) {
                (Operand::Register(to), from) => self.assembler.load(to, from),
                (Operand::Memory(to), Operand::Register(from)) => self.assembler.store(to, from),
                (Operand::Memory(_), Operand::Memory(_)) => unreachable!("a move has a register at one end"),
            }
        }
    }

    /// Emits the moves that the allocator has asked for.
    #[inline]
    pub fn flush(&mut self) {
        if !self.allocator.moves.is_empty() {
            let mut moves = std::mem::take(&mut self.allocator.moves);
            self.emit_moves(&moves);
            moves.clear();
            self.allocator.moves = moves;
        }
    }

    /// Where a value is now.
    #[inline]
    pub fn operand(&mut self, register: Register) -> Operand {
        let location = self.allocator.location(register);
        self.place(location)
    }

    /// Brings a value into a machine register.
    #[inline]
    pub fn in_register(&mut self, register: Register) -> R {
        let physical = self.allocator.load(register);
        self.flush();
        self.name(physical)
    }

    /// A machine register for a result, which may be one of `operands`'.
    #[inline]
    pub fn result(&mut self, to: Register, operands: &[Register]) -> R {
        let physical = self.allocator.result(to, operands);
        self.flush();
        self.name(physical)
    }

    pub fn temporary(&mut self, of: Type) -> Physical {
        let physical = self.allocator.temporary(of);
        self.flush();
        physical
    }

    /// A register for a mask that lasts one instruction.
    pub fn temporary_mask(&mut self) -> R {
        let physical = if self.assembler.is_avx512 {
            self.temporary(Type::Bool)
        } else {
            self.allocator.scratch(Type::Bool)
        };
        self.name(physical)
    }
}
