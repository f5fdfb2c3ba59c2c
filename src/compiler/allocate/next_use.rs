//! When each register is next used, for a walk that only goes forward.

use cranelift_entity::SecondaryMap;

use crate::compiler::lanes::{Definition, Kernel, Register};

const NONE: u32 = u32::MAX;

pub(super) struct NextUses {
    /// Each use's position, and the number of the register's next use.
    uses: Vec<(u32, u32)>,
    /// The number of each register's first use that has not been passed.
    upcoming: SecondaryMap<Register, u32>,
}

impl NextUses {
    /// Writing a mutable register counts as a use.
    pub fn new(kernel: &Kernel) -> Self {
        let (mut uses, mut upcoming) =
            (Vec::with_capacity(2 * kernel.instructions.len()), SecondaryMap::with_default(NONE));
        upcoming.resize(kernel.registers.len());
        for (position, instruction) in kernel.instructions.iter().enumerate().rev() {
            let mut add = |&register: &Register| {
                uses.push((position as u32, upcoming[register]));
                upcoming[register] = uses.len() as u32 - 1;
            };
            instruction.for_each_use(&mut add);
            instruction.for_each_result(|register| {
                if kernel.definition(*register) == Definition::Mutable {
                    add(register);
                }
            });
        }
        Self { uses, upcoming }
    }

    /// The first use after `position`.
    #[inline]
    pub fn after(&mut self, register: Register, position: u32) -> Option<u32> {
        loop {
            let &(at, next) = self.uses.get(self.upcoming[register] as usize)?;
            if at > position {
                return Some(at);
            }
            self.upcoming[register] = next;
        }
    }
}
