//! For how long each register must be kept. Loops nest and all other jumps lead forward, so one
//! interval of positions for each register says it all. A slice counts as a loop.

use cranelift_entity::SecondaryMap;

use super::{Instruction, Kernel, Label, Register};

const NEVER: u32 = u32::MAX;

pub(crate) struct Liveness {
    /// The position of each loop's last instruction, by its head.
    pub loop_ends: SecondaryMap<Label, Option<u32>>,
    /// Where each register is first written.
    starts: SecondaryMap<Register, u32>,
    /// The last position at which each is needed.
    ends: SecondaryMap<Register, u32>,
}

impl Liveness {
    pub fn new(kernel: &Kernel) -> Self {
        let (mut loop_ends, mut is_behind) = (SecondaryMap::new(), SecondaryMap::<Label, bool>::new());
        let mut slice_ends = Vec::new();
        for (position, instruction) in (0..).zip(&kernel.instructions) {
            match *instruction {
                Instruction::Label(label) => is_behind[label] = true,
                Instruction::Jump { label, .. } if is_behind[label] => loop_ends[label] = Some(position),
                Instruction::EndSlice(_) => slice_ends.push(position),
                _ => {}
            }
        }

        let (mut starts, mut ends) =
            (SecondaryMap::with_default(NEVER), SecondaryMap::<Register, u32>::new());
        starts.resize(kernel.registers.len());
        ends.resize(kernel.registers.len());
        // The first and last position of each loop around this one, outermost first.
        let (mut loops, mut slice_ends) = (Vec::<(u32, u32)>::new(), slice_ends.into_iter());
        for (position, instruction) in (0..).zip(&kernel.instructions) {
            loops.pop_if(|&mut (_, end)| end < position);
            let (parameters, end) = match *instruction {
                Instruction::Label(label) => (&kernel.labels[label].parameters[..], loop_ends[label]),
                Instruction::BeginSlice => (&[][..], slice_ends.next()),
                _ => (&[][..], None),
            };
            loops.extend(end.map(|end| (position, end)));
            let mut mention = |register: Register, is_written: bool| {
                if is_written {
                    starts[register] = position.min(starts[register]);
                }
                // What comes from outside a loop is needed in its next iteration too.
                let outermost = loops.get(loops.partition_point(|&(head, _)| head <= starts[register]));
                ends[register] = ends[register].max(outermost.map_or(position, |&(_, end)| end + 1));
            };
            parameters.iter().for_each(|&register| mention(register, true));
            instruction.for_each_result(|&register| mention(register, true));
            instruction.for_each_use(|&register| mention(register, false));
        }
        Self { loop_ends, starts, ends }
    }

    /// Where a register that is not given is first written.
    pub fn start(&self, register: Register) -> u32 {
        self.starts[register]
    }

    #[inline]
    pub fn end(&self, register: Register) -> u32 {
        self.ends[register]
    }

    /// Whether a register is needed after `position`.
    #[inline]
    pub fn outlives(&self, register: Register, position: u32) -> bool {
        self.ends[register] > position
    }
}
