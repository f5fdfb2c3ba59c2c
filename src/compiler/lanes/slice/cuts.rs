//! Cuts straight code into slices, and moves what all warps share in front of them.
//!
//! A CPU looks only so far ahead. If a slice is one long chain, its waiting instructions fill the
//! scheduler before the next warp's arrive. So a slice ends once its results lag too far behind the
//! rate at which instructions issue, at the place nearby where the fewest values must be stored.

use cranelift_entity::SecondaryMap;
use tetra_runtime::Primitive::*;

use crate::compiler::lanes::{Access, Instruction, Kernel, Liveness, Operation, Queue, Register, Test};

/// About how many instructions issue in a cycle.
const ISSUE_RATE: u32 = 3;

/// How many cycles an instruction may wait for its operands before the slice ends.
const MOST_LAG: u32 = 32;

const LONGEST_SLICE: usize = 256;

/// About how many cycles an instruction's result takes.
fn latency(instruction: &Instruction) -> u32 {
    match *instruction {
        Instruction::Compute { operation: Operation::Fma { .. }, .. } => 4,
        Instruction::Compute { operation: Operation::Primitive(primitive), .. } => match primitive {
            Sqrt => 15,
            Div => 11,
            Add | Sub | Mul | IntMul | Floor | Ceil | Trunc | Round | IntToFloat | FloatToInt => 3,
            _ => 1,
        },
        Instruction::Read { address, .. } | Instruction::ReadTexels { address, .. }
            if address.access == Access::Gather =>
        {
            20
        }
        _ => 1,
    }
}

struct Cutter {
    liveness: Liveness,
    /// When each result of the current slice is ready, in issue slots from a start that only grows.
    ready: SecondaryMap<Register, u32>,
    clock: u32,
}

impl Cutter {
    /// How many of these instructions, each with its position, make the next slice.
    fn length(&mut self, run: &[(u32, Instruction)]) -> usize {
        let (mut stored, mut ends) = (Vec::new(), Vec::new());
        let mut latest = self.clock;
        for (issued, (position, instruction)) in (self.clock..).zip(run) {
            let mut start = issued;
            instruction.for_each_use(|&register| start = start.max(self.ready[register]));
            if start - issued > MOST_LAG * ISSUE_RATE || stored.len() >= LONGEST_SLICE {
                break;
            }
            let ready = start + ISSUE_RATE * latency(instruction);
            latest = latest.max(ready);
            instruction.for_each_result(|&register| {
                self.ready[register] = ready;
                ends.push(self.liveness.end(register));
            });
            ends.retain(|end| end > position);
            stored.push(ends.len());
        }
        self.clock = latest;
        // A few instructions more cost less than a slice of their own.
        if run.len() - stored.len() <= stored.len() / 3 {
            return run.len();
        }
        let lengths = stored.len().div_ceil(2)..=stored.len();
        // Each slice also costs a few instructions of its own.
        lengths
            .min_by_key(|&length| 1024 * (stored[length - 1] + 2) / length)
            .expect("one instruction always fits")
    }
}

/// A slice whose last result is tested says so in its end, with a queue that is yet to be chosen.
pub(super) fn cut(kernel: &mut Kernel) {
    let mut cutter = Cutter {
        liveness: Liveness::new(kernel),
        ready: SecondaryMap::with_capacity(kernel.registers.len()),
        clock: 0,
    };
    let mut run = Vec::new();
    for (position, instruction) in (0..).zip(std::mem::take(&mut kernel.instructions)) {
        if kernel.is_per_vector(&instruction) {
            run.push((position, instruction));
            continue;
        } else if instruction.is_control() {
            let tested = match instruction {
                Instruction::Branch { test: Test::None(mask), .. } if kernel.is_varying(mask) => Some(mask),
                _ => None,
            };
            let mut rest = run.drain(..);
            let mut is_due = tested.is_some() || rest.len() > 0;
            while is_due {
                let length = cutter.length(rest.as_slice());
                kernel.instructions.push(Instruction::BeginSlice);
                kernel.instructions.extend(rest.by_ref().take(length).map(|(_, instruction)| instruction));
                is_due = rest.len() > 0;
                let suspension = tested.filter(|_| !is_due).map(|mask| (mask, Queue(0)));
                kernel.instructions.push(Instruction::EndSlice(suspension));
            }
            if tested.is_some()
                && let Instruction::Branch { label, arguments, .. } = instruction
            {
                kernel.instructions.push(Instruction::Branch { test: Test::Idle, label, arguments });
                continue;
            }
        }
        kernel.instructions.push(instruction);
    }
}
