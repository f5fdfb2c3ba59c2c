//! Keeps values in machine registers as the code goes by. When it runs out, it evicts the value
//! whose next use is furthest off.

use std::ops::Range;

use cranelift_entity::SecondaryMap;
use iced_x86::{MemoryOperand, Register as R};

use super::assembler::{Assembler, Operand, Pattern};
use super::liveness::Liveness;
use crate::compiler::lanes::{Class, Code, Home, Instruction, Register};

/// Machine registers are numbered with the 32 vectors first, then the 8 masks.
pub(super) type Machine = u8;
const FIRST_MASK: Machine = 32;
const MACHINE_REGISTERS: usize = 40;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Tenant {
    pub register: Register,
    /// Whether its place in memory lacks its value.
    pub is_dirty: bool,
}

/// What each machine register holds. Every other live value is in memory.
pub(super) type Tenants = [Option<Tenant>; MACHINE_REGISTERS];

pub(super) struct Allocator<'a> {
    pub code: &'a Code,
    pub assembler: Assembler,
    pub liveness: Liveness,
    pub position: u32,
    tenants: Tenants,
    residences: SecondaryMap<Register, Option<Machine>>,
    /// One bit for each machine register that the current instruction uses.
    locked: u64,
    slots: SecondaryMap<Register, Option<u32>>,
    free_slots: Vec<u32>,
    slot_count: u32,
}

impl<'a> Allocator<'a> {
    pub fn new(code: &'a Code) -> Self {
        Self {
            code,
            assembler: Assembler::new(code.width == 16, code.workspace_words),
            liveness: Liveness::new(code),
            position: 0,
            tenants: [None; MACHINE_REGISTERS],
            residences: SecondaryMap::with_capacity(code.registers.len()),
            locked: 0,
            slots: SecondaryMap::new(),
            free_slots: Vec::new(),
            slot_count: Self::SCRATCH_SLOTS,
        }
    }

    /// The first spill slots belong to single instructions, as temporaries.
    pub const SCRATCH_SLOTS: u32 = 2;

    pub fn slot_count(&self) -> usize {
        self.slot_count as usize
    }

    /// The machine registers that a value can have. Number 0 of each sort is a scratch register.
    #[inline]
    pub fn bank(&self, class: Class) -> Range<Machine> {
        match (self.assembler.is_wide, class) {
            (true, Class::Truth) => FIRST_MASK + 1..FIRST_MASK + 8,
            (true, _) => 1..32,
            (false, _) => 1..16,
        }
    }

    #[inline]
    pub fn name(&self, machine: Machine) -> R {
        machine
            .checked_sub(FIRST_MASK)
            .map_or_else(|| self.assembler.vector(machine), |mask| R::K0 + u32::from(mask))
    }

    pub fn scratch(&self, class: Class) -> R {
        self.name(self.bank(class).start - 1)
    }

    pub fn begin(&mut self, position: usize, instruction: &Instruction) {
        (self.position, self.locked) = (position as u32, 0);
        if matches!(
            instruction,
            Instruction::Compute { .. } | Instruction::Read { .. } | Instruction::Write { .. }
        ) {
            instruction.for_each_use(|register| {
                self.locked |= self.residences[register].map_or(0, |machine| 1 << machine)
            });
        }
    }

    pub fn end(&mut self) {
        while let Some(register) = self.liveness.next_dead(self.position) {
            if let Some(machine) = self.residences[register].take() {
                self.tenants[usize::from(machine)] = None;
            }
            self.free_slots.extend(self.slots[register]);
        }
    }

    pub fn tenants(&self) -> Tenants {
        self.tenants
    }

    pub fn set_tenants(&mut self, tenants: Tenants) {
        self.tenants.iter().flatten().for_each(|tenant| self.residences[tenant.register] = None);
        self.tenants = tenants;
        for (machine, tenant) in (0..).zip(tenants) {
            tenant.into_iter().for_each(|tenant| self.residences[tenant.register] = Some(machine));
        }
    }

    /// Whether memory always has its value.
    pub fn is_given(&self, register: Register) -> bool {
        !matches!(self.code.home(register), Home::Single | Home::Mutable)
    }

    pub fn reserve_slot(&mut self, register: Register) {
        self.memory(register);
    }

    /// Where a register's value is kept in memory.
    pub fn memory(&mut self, register: Register) -> MemoryOperand {
        match self.code.registers[register] {
            (Class::Truth, Home::Constant(bits)) => self.assembler.constant((bits as u32).wrapping_neg()),
            (_, Home::Constant(bits)) => self.assembler.constant(bits as u32),
            (_, Home::Slot(slot)) => self.assembler.slot(slot),
            (_, Home::LaneNumbers) => self.assembler.pattern(Pattern::LaneNumbers),
            (_, Home::Single | Home::Mutable) => {
                let slot = *self.slots[register].get_or_insert_with(|| {
                    self.free_slots.pop().unwrap_or_else(|| {
                        self.slot_count += 1;
                        self.slot_count - 1
                    })
                });
                self.assembler.spill(slot)
            }
        }
    }

    #[inline]
    pub fn is_resident(&self, register: Register) -> bool {
        self.residences[register].is_some()
    }

    /// Where a value is now.
    #[inline]
    pub fn operand(&mut self, register: Register) -> Operand {
        match self.residences[register] {
            Some(machine) => Operand::Register(self.name(machine)),
            None => Operand::Memory(self.memory(register)),
        }
    }

    /// Brings a value into a machine register.
    #[inline]
    pub fn resident(&mut self, register: Register) -> R {
        let machine = self.residences[register].unwrap_or_else(|| {
            let (machine, memory) = (self.vacate(self.code.class(register)), self.memory(register));
            self.assembler.load(self.name(machine), Operand::Memory(memory));
            self.move_in(machine, register, false);
            machine
        });
        self.locked |= 1 << machine;
        self.name(machine)
    }

    pub fn move_in(&mut self, machine: Machine, register: Register, is_dirty: bool) {
        if let Some(old) = self.tenants[usize::from(machine)].replace(Tenant { register, is_dirty }) {
            self.residences[old.register] = None;
        }
        if let Some(left) = self.residences[register].replace(machine) {
            self.tenants[usize::from(left)] = None;
        }
        self.locked |= 1 << machine;
    }

    /// Frees a machine register that the current instruction does not use.
    pub fn vacate(&mut self, class: Class) -> Machine {
        let unlocked = self.bank(class).filter(|&machine| self.locked >> machine & 1 == 0);
        let machine = unlocked
            .clone()
            .find(|&machine| self.tenants[usize::from(machine)].is_none())
            .unwrap_or_else(|| {
                let distance = |&machine: &Machine| {
                    let tenant = self.tenants[usize::from(machine)].expect("none is free");
                    let distance =
                        self.liveness.next_use(tenant.register, self.position).saturating_sub(self.position);
                    // Evicting a value that memory already has saves a store.
                    u64::from(distance) << u32::from(!tenant.is_dirty)
                };
                unlocked.max_by_key(distance).expect("an instruction uses few registers")
            });
        if let Some(Tenant { register, is_dirty }) = self.tenants[usize::from(machine)].take() {
            self.residences[register] = None;
            if is_dirty {
                let memory = self.memory(register);
                self.assembler.store(memory, self.name(machine));
            }
        }
        self.locked |= 1 << machine;
        machine
    }

    /// Whether the instruction that defines `to` may overwrite the machine register of `operand`.
    #[inline]
    pub fn can_overwrite(&self, operand: Register, to: Register) -> bool {
        let in_same_bank = self.bank(self.code.class(operand)) == self.bank(self.code.class(to));
        self.is_resident(operand)
            && in_same_bank
            && (operand == to || !self.liveness.outlives(operand, self.position))
    }

    /// A machine register for a result, which is one of `operands`' if that can be overwritten.
    #[inline]
    pub fn result(&mut self, to: Register, operands: &[Register]) -> R {
        let reused = operands
            .iter()
            .filter(|&&operand| operand == to)
            .chain(operands)
            .find(|&&operand| self.can_overwrite(operand, to));
        let machine = reused
            .and_then(|&operand| self.residences[operand])
            .unwrap_or_else(|| self.vacate(self.code.class(to)));
        self.move_in(machine, to, true);
        self.name(machine)
    }
}
