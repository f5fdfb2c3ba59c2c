//! Keeps values in machine registers as straight code goes by.

use cranelift_entity::SecondaryMap;
use cranelift_entity::packed_option::PackedOption;

use super::next_use::NextUses;
use super::{Location, Move, Physical, SCRATCH_SLOTS};
use crate::compiler::ir::Type;
use crate::compiler::lanes::{Instruction, Kernel, Liveness, Register};
use crate::compiler::target::Target;

/// What a machine register holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Content {
    pub register: Register,
    pub is_dirty: bool,
}

/// What each machine register holds. Every other live value is in memory.
pub(super) type Assignment = [Option<Content>; Physical::COUNT];

pub(crate) struct Allocator<'a> {
    pub(super) kernel: &'a Kernel,
    target: &'a Target,
    pub(super) liveness: Liveness,
    pub(super) next_uses: NextUses,
    /// For each position, a linked list of the registers that end there.
    last_dying: Vec<PackedOption<Register>>,
    also_dying: SecondaryMap<Register, PackedOption<Register>>,
    /// For counting within a slice. All are zero between counts.
    pub(super) mentions: SecondaryMap<Register, u32>,
    pub(super) position: u32,
    pub(super) assignment: Assignment,
    physicals: SecondaryMap<Register, Option<Physical>>,
    /// One bit for each machine register that the current instruction uses.
    pub(super) locked: u64,
    /// The same, for those that must keep their values to the end of the slice.
    pub(super) pinned: u64,
    slots: SecondaryMap<Register, Option<u32>>,
    free_slots: Vec<u32>,
    slot_count: u32,
    /// What the back end must emit before it uses the answers that it has been given.
    pub moves: Vec<Move>,
}

impl<'a> Allocator<'a> {
    pub fn new(kernel: &'a Kernel, target: &'a Target) -> Self {
        let liveness = Liveness::new(kernel);
        let mut last_dying = vec![PackedOption::default(); kernel.instructions.len() + 1];
        let mut also_dying = SecondaryMap::with_capacity(kernel.registers.len());
        for register in kernel.registers.keys() {
            also_dying[register] =
                std::mem::replace(&mut last_dying[liveness.end(register) as usize], register.into());
        }
        Self {
            kernel,
            target,
            liveness,
            next_uses: NextUses::new(kernel),
            last_dying,
            also_dying,
            mentions: SecondaryMap::with_capacity(kernel.registers.len()),
            position: 0,
            assignment: [None; Physical::COUNT],
            physicals: SecondaryMap::with_capacity(kernel.registers.len()),
            locked: 0,
            pinned: 0,
            slots: SecondaryMap::new(),
            free_slots: Vec::new(),
            slot_count: SCRATCH_SLOTS,
            moves: Vec::new(),
        }
    }

    pub fn slot_count(&self) -> usize {
        self.slot_count as usize
    }

    pub fn scratch(&self, of: Type) -> Physical {
        Physical(if of == Type::Bool && self.target.mask_registers > 0 { Physical::FIRST_MASK } else { 0 })
    }

    /// The machine registers that a value can have.
    #[inline]
    pub(super) fn bank(&self, of: Type) -> impl ExactSizeIterator<Item = Physical> + Clone + use<> {
        let scratch = self.scratch(of);
        let size = if scratch.is_mask() { self.target.mask_registers } else { self.target.vector_registers };
        (scratch.0 + 1..scratch.0 + size).map(Physical)
    }

    /// Starts on an instruction.
    pub fn begin(&mut self, position: u32, instruction: &Instruction) {
        (self.position, self.locked) = (position, self.pinned);
        if !instruction.is_control() {
            instruction
                .for_each_use(|&register| self.locked |= self.physicals[register].map_or(0, Physical::bit));
        }
    }

    /// The registers that are last needed at a position.
    pub(super) fn dying(&self, position: u32) -> impl Iterator<Item = Register> {
        std::iter::successors(self.last_dying[position as usize].expand(), |&it| self.also_dying[it].expand())
    }

    /// Frees what that instruction was the last to need.
    pub fn end(&mut self) {
        let mut next = self.last_dying[self.position as usize];
        while let Some(register) = next.expand() {
            next = self.also_dying[register];
            if let Some(physical) = self.physicals[register].take() {
                self.assignment[physical.index()] = None;
            }
            self.free_slots.extend(self.slots[register]);
        }
    }

    pub(super) fn set_assignment(&mut self, assignment: Assignment) {
        self.assignment.iter().flatten().for_each(|content| self.physicals[content.register] = None);
        self.assignment = assignment;
        for (number, content) in (0..).zip(assignment) {
            if let Some(content) = content {
                self.physicals[content.register] = Some(Physical(number));
            }
        }
    }

    /// Where a register's value is kept in memory. Asking reserves that place.
    pub fn memory(&mut self, register: Register) -> Location {
        if self.kernel.is_given(register) {
            return Location::Given(register);
        }
        Location::Spill(*self.slots[register].get_or_insert_with(|| {
            self.free_slots.pop().unwrap_or_else(|| {
                self.slot_count += 1;
                self.slot_count - 1
            })
        }))
    }

    #[inline]
    pub fn is_in_register(&self, register: Register) -> bool {
        self.physicals[register].is_some()
    }

    /// Whether a value is used again within this many instructions.
    pub fn is_used_within(&mut self, register: Register, distance: u32) -> bool {
        self.next_uses.after(register, self.position).is_some_and(|at| at - self.position <= distance)
    }

    /// Where a value is now.
    #[inline]
    pub fn location(&mut self, register: Register) -> Location {
        self.physicals[register].map_or_else(|| self.memory(register), Location::Register)
    }

    /// Brings a value into a machine register.
    #[inline]
    pub fn load(&mut self, register: Register) -> Physical {
        let physical = self.physicals[register].unwrap_or_else(|| {
            let (physical, from) = (self.temporary(self.kernel.type_of(register)), self.memory(register));
            self.moves.push(Move { to: Location::Register(physical), from });
            self.assign(physical, Content { register, is_dirty: false });
            physical
        });
        self.locked |= physical.bit();
        physical
    }

    fn assign(&mut self, physical: Physical, content: Content) {
        if let Some(old) = self.assignment[physical.index()].replace(content) {
            self.physicals[old.register] = None;
        }
        if let Some(left) = self.physicals[content.register].replace(physical) {
            self.assignment[left.index()] = None;
        }
        self.locked |= physical.bit();
    }

    /// Says that the instruction leaves a result in one of its [temporaries](Self::temporary).
    pub fn define(&mut self, register: Register, physical: Physical) {
        self.assign(physical, Content { register, is_dirty: true });
    }

    /// Frees a machine register for the current instruction.
    pub fn temporary(&mut self, of: Type) -> Physical {
        let locked = self.locked;
        let unlocked = self.bank(of).filter(|physical| locked & physical.bit() == 0);
        let free = unlocked.clone().find(|physical| self.assignment[physical.index()].is_none());
        let physical = free.unwrap_or_else(|| {
            unlocked
                .max_by_key(|&physical| self.eviction_merit(physical))
                .expect("an instruction uses few registers")
        });
        self.evict(physical);
        self.locked |= physical.bit();
        physical
    }

    fn eviction_merit(&mut self, physical: Physical) -> u64 {
        let Content { register, is_dirty } = self.assignment[physical.index()].expect("none is free");
        let next = self.next_uses.after(register, self.position).unwrap_or(self.liveness.end(register));
        // Evicting a value that memory already has saves a store.
        u64::from(next.saturating_sub(self.position)) << u32::from(!is_dirty)
    }

    pub(super) fn evict(&mut self, physical: Physical) {
        if let Some(Content { register, is_dirty }) = self.assignment[physical.index()].take() {
            self.physicals[register] = None;
            if is_dirty {
                let to = self.memory(register);
                self.moves.push(Move { to, from: Location::Register(physical) });
            }
        }
    }

    /// Whether the instruction that defines `to` may overwrite the machine register of `operand`.
    #[inline]
    pub fn can_overwrite(&self, operand: Register, to: Register) -> bool {
        self.physicals[operand].is_some_and(|physical| {
            physical.is_mask() == self.scratch(self.kernel.type_of(to)).is_mask()
                && self.pinned & physical.bit() == 0
                && (operand == to || !self.liveness.outlives(operand, self.position))
        })
    }

    /// A machine register for a result, which is one of `operands`' if that can be overwritten.
    #[inline]
    pub fn result(&mut self, to: Register, operands: &[Register]) -> Physical {
        let itself = operands.iter().filter(|&&operand| operand == to);
        let reused = itself.chain(operands).find(|&&operand| self.can_overwrite(operand, to));
        let physical = match reused.and_then(|&operand| self.physicals[operand]) {
            Some(physical) => physical,
            None => self.temporary(self.kernel.type_of(to)),
        };
        self.define(to, physical);
        physical
    }
}
