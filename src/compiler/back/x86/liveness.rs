//! When each register is used, and for how long it must be kept. The code's loops nest and all its
//! other jumps lead forward, so one interval for each register says it all.

use cranelift_entity::SecondaryMap;

use crate::compiler::lanes::{Code, Home, Instruction, Register, Target};

const NONE: u32 = u32::MAX;

pub(super) struct Liveness {
    /// The position of each loop's last instruction, by its head.
    pub loop_ends: SecondaryMap<Target, u32>,
    /// The last position at which each register is needed.
    ends: SecondaryMap<Register, u32>,
    /// Each use's position and the register's next use, and each register's first use not yet passed.
    uses: Vec<(u32, u32)>,
    upcoming: SecondaryMap<Register, u32>,
    /// Registers in order of their ends, last first.
    dying: Vec<Register>,
}

/// The registers that an instruction reads, and a mutable one that it writes.
fn for_each_mention(code: &Code, instruction: &Instruction, mut visit: impl FnMut(Register)) {
    instruction.for_each_use(&mut visit);
    if let Instruction::Compute { to, .. } = *instruction
        && code.home(to) == Home::Mutable
    {
        visit(to);
    }
}

impl Liveness {
    pub fn new(code: &Code) -> Self {
        let (mut loop_ends, mut uses) =
            (SecondaryMap::new(), Vec::with_capacity(2 * code.instructions.len()));
        let (mut upcoming, mut is_behind) =
            (SecondaryMap::with_default(NONE), SecondaryMap::<Target, bool>::new());
        upcoming.resize(code.registers.len());
        for (position, instruction) in code.instructions.iter().enumerate().rev() {
            match *instruction {
                Instruction::Label(target) => is_behind[target] = true,
                Instruction::Jump { target, .. } if !is_behind[target] => loop_ends[target] = position as u32,
                _ => {}
            }
            for_each_mention(code, instruction, |register| {
                uses.push((position as u32, upcoming[register]));
                upcoming[register] = uses.len() as u32 - 1;
            });
        }

        let (mut starts, mut ends) = (vec![NONE; code.registers.len()], SecondaryMap::<Register, u32>::new());
        ends.resize(code.registers.len());
        let mut loops: Vec<(u32, u32)> = Vec::new();
        for (position, instruction) in (0..).zip(&code.instructions) {
            loops.pop_if(|&mut (_, end)| end < position);
            let mut define = |&register: &Register| {
                let start = &mut starts[register.as_u32() as usize];
                (*start, ends[register]) = (position.min(*start), position.max(ends[register]));
            };
            match instruction {
                Instruction::Compute { to, .. }
                | Instruction::Read { to, .. }
                | Instruction::Undefined(to) => define(to),
                Instruction::ReadTexels { to, .. } => to.iter().flatten().for_each(define),
                Instruction::Label(target) => {
                    loops.extend(Some((position, loop_ends[*target])).filter(|&(_, end)| end != 0));
                    code.targets[*target].iter().for_each(define);
                }
                _ => {}
            }
            for_each_mention(code, instruction, |register| {
                // What comes from outside a loop is needed in its next round too.
                let outermost =
                    loops.get(loops.partition_point(|&(head, _)| head <= starts[register.as_u32() as usize]));
                ends[register] = ends[register].max(outermost.map_or(position, |&(_, end)| end + 1));
            });
        }
        let mut dying: Vec<Register> = code.registers.keys().collect();
        dying.sort_by_key(|&register| std::cmp::Reverse(ends[register]));
        Self { loop_ends, ends, uses, upcoming, dying }
    }

    /// Whether a register is needed after `position`.
    #[inline]
    pub fn outlives(&self, register: Register, position: u32) -> bool {
        self.ends[register] > position
    }

    /// The first use after `position`. Positions must not go back.
    #[inline]
    pub fn next_use(&mut self, register: Register, position: u32) -> u32 {
        loop {
            match self.uses.get(self.upcoming[register] as usize) {
                Some(&(at, next)) if at <= position => self.upcoming[register] = next,
                Some(&(at, _)) => return at,
                None => return self.ends[register],
            }
        }
    }

    /// Whether a register is used after `position` and no later than `end`.
    pub fn is_used_within(&mut self, register: Register, position: u32, end: u32) -> bool {
        self.next_use(register, position) <= end && self.upcoming[register] != NONE
    }

    /// A register that is not needed after `position` and has not been given before.
    #[inline]
    pub fn next_dead(&mut self, position: u32) -> Option<Register> {
        self.dying.pop_if(|&mut register| self.ends[register] <= position)
    }
}
