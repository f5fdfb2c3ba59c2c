//! For how long each register must be kept. Loops nest and all other jumps lead forward, so one
//! interval of positions for each register says it all. A slice counts as a loop.

use cranelift_entity::{EntityRef, SecondaryMap};

use super::{Instruction, Kernel, Label, Register};

const NEVER: u32 = u32::MAX;

pub(crate) struct Liveness {
    pub loop_ends: SecondaryMap<Label, Option<u32>>,
    /// Where each register is first written.
    starts: Vec<u32>,
    /// The last position at which each is needed.
    ends: Vec<u32>,
}

impl Kernel {
    /// The position of each register's last use in the text. For straight code, that is all there is to know.
    pub fn last_uses(&self) -> SecondaryMap<Register, u32> {
        let mut last_uses = SecondaryMap::new();
        last_uses.resize(self.registers.len());
        for (position, instruction) in (0..).zip(&self.instructions) {
            instruction.for_each_use(|&register| last_uses[register] = position);
        }
        last_uses
    }

    /// The position of each loop's last instruction, by its head.
    pub fn loop_ends(&self) -> SecondaryMap<Label, Option<u32>> {
        let (mut loop_ends, mut is_behind) = (SecondaryMap::new(), SecondaryMap::<Label, bool>::new());
        for (position, instruction) in (0..).zip(&self.instructions) {
            match *instruction {
                Instruction::Label(label) => is_behind[label] = true,
                Instruction::Jump { label, .. } if is_behind[label] => loop_ends[label] = Some(position),
                _ => {}
            }
        }
        loop_ends
    }
}

/// The position of the end of the slice that begins at `start`.
fn slice_end(instructions: &[Instruction], start: u32) -> u32 {
    let length = instructions[start as usize..].iter().position(|it| matches!(it, Instruction::EndSlice(_)));
    start + length.expect("every slice ends") as u32
}

impl Liveness {
    pub fn new(kernel: &Kernel) -> Self {
        let loop_ends = kernel.loop_ends();
        let (mut starts, mut ends) = (vec![NEVER; kernel.registers.len()], vec![0; kernel.registers.len()]);
        // The first and last position of each loop around this one, outermost first.
        let mut loops = Vec::<(u32, u32)>::new();
        for (position, instruction) in (0..).zip(&kernel.instructions) {
            loops.pop_if(|&mut (_, end)| end < position);
            let (parameters, end) = match *instruction {
                Instruction::Label(label) => (&kernel.labels[label].parameters[..], loop_ends[label]),
                Instruction::BeginSlice => (&[][..], Some(slice_end(&kernel.instructions, position))),
                _ => (&[][..], None),
            };
            loops.extend(end.map(|end| (position, end)));
            let innermost = loops.last().map_or(0, |&(head, _)| head);
            let mut mention = |register: Register, is_written: bool| {
                let (start, end) = (&mut starts[register.index()], &mut ends[register.index()]);
                if is_written {
                    *start = position.min(*start);
                }
                // What comes from outside a loop is needed in its next iteration too.
                let is_inside = *start >= innermost;
                let last = if is_inside {
                    position
                } else {
                    loops[loops.partition_point(|it| it.0 <= *start)].1 + 1
                };
                *end = last.max(*end);
            };
            parameters.iter().for_each(|&register| mention(register, true));
            instruction.for_each_result(|&register| mention(register, true));
            instruction.for_each_use(|&register| mention(register, false));
        }
        Self { loop_ends, starts, ends }
    }

    /// Where a register that is not given is first written.
    pub fn start(&self, register: Register) -> u32 {
        self.starts[register.index()]
    }

    #[inline]
    pub fn end(&self, register: Register) -> u32 {
        self.ends[register.index()]
    }

    /// Whether a register is needed after `position`.
    #[inline]
    pub fn outlives(&self, register: Register, position: u32) -> bool {
        self.ends[register.index()] > position
    }
}
