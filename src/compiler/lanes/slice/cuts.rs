//! Cuts straight code into slices, and moves what all warps share in front of them.
//!
//! A CPU looks only so far ahead. If a slice is one long chain, its waiting instructions fill the
//! scheduler before the next warp's arrive. A cut cures that, but stores every value that crosses it. So
//! this finds the cheapest path through the run, where each step is one slice, priced by a rough model of
//! the CPU.

use cranelift_entity::SecondaryMap;

use crate::compiler::lanes::timing::latency;
use crate::compiler::lanes::{Definition, Election, Instruction, Kernel, Queue, Register, Test};
use crate::compiler::target::Target;

/// Cycles between two instructions, if nothing waits.
const ISSUE: f32 = 0.33;

/// How many instructions can wait for their operands, and how far apart the first and last can be.
const WAITING: f32 = 30.0;
const WINDOW: usize = 48;

/// Cycles for each warp: to store a value and load it again, and to run one more slice.
const STORE: f32 = 0.8;
const SLICE: f32 = 1.5;

/// The registers that are left for constants and for operands from memory.
const RESERVED: usize = 3;

/// An election has few warps to overlap, and to share the cost of a slice.
const ELECTED_SLICE: f32 = 12.0;

const LONGEST_SLICE: usize = 100;

/// Only the best place in each this many is tried for a cut.
const GRAIN: usize = 10;

/// What the model knows of an instruction.
struct Step {
    latency: f32,
    results: usize,
    /// How many instructions back each operand was computed, and whether this is its last use.
    operands: [(usize, bool); 3],
}

struct Cutter {
    last_uses: SecondaryMap<Register, u32>,
    /// The number of the step that last wrote each register, counted from 1 through all runs.
    writers: SecondaryMap<Register, usize>,
    step_count: usize,
    registers: usize,
    /// What one more slice costs in the current run.
    slice_cost: f32,
}

impl Cutter {
    fn step(&mut self, kernel: &Kernel, position: u32, instruction: &Instruction) -> Step {
        self.step_count += 1;
        let mut step = Step { latency: latency(instruction), results: 0, operands: [(usize::MAX, false); 3] };
        let (mut seen, mut count) = ([None; 3], 0);
        instruction.for_each_use(|&register| {
            if self.writers[register] > 0 && !seen.contains(&Some(register)) {
                let is_last =
                    kernel.definition(register) == Definition::Single && self.last_uses[register] == position;
                step.operands[count] = (self.step_count - self.writers[register], is_last);
                (seen[count], count) = (Some(register), count + 1);
            }
        });
        instruction.for_each_result(|&register| {
            self.writers[register] = self.step_count;
            step.results += 1;
        });
        step
    }

    /// Prices each slice that `steps` begins with, and calls `found` with its length and its cycles.
    fn price(&self, steps: &[Step], mut found: impl FnMut(usize, f32)) {
        let mut times = [(0f32, 0f32); LONGEST_SLICE];
        let (mut clock, mut waited, mut latest, mut live, mut spills) = (0f32, 0f32, 0f32, 0usize, 0);
        for (index, step) in steps.iter().enumerate().take(LONGEST_SLICE) {
            clock += ISSUE;
            if index >= WINDOW {
                clock = later(clock, times[index - WINDOW].0);
            }
            let mut start = clock;
            for (distance, is_last) in step.operands {
                if distance <= index {
                    start = later(start, times[index - distance].1);
                    live = live.saturating_sub(is_last.into());
                }
            }
            times[index] = (start, start + step.latency);
            (waited, latest) = (waited + start - clock, later(latest, start + step.latency));
            spills += (live + step.results).saturating_sub(self.registers);
            live = self.registers.min(live + step.results);
            // By Little's law, the scheduler's size bounds how much waiting can overlap.
            let waiting = (waited + live as f32 * (latest - clock)) * (1.0 / WAITING);
            found(index + 1, later(waiting, clock) + STORE * (spills + live) as f32 + self.slice_cost);
        }
    }

    /// The length of each slice, last first.
    fn lengths(&self, steps: &[Step]) -> Vec<usize> {
        if steps.len() <= GRAIN {
            return Vec::from_iter((!steps.is_empty()).then_some(steps.len()));
        }
        // How many values would cross a cut before each step.
        let mut crossing = vec![0];
        for (index, step) in steps.iter().enumerate() {
            let dying = step.operands.iter().filter(|&&(distance, is_last)| is_last && distance <= index);
            crossing.push(crossing[index] + step.results - dying.count());
        }
        // For each place, the fewest cycles up to a cut there, and the length of the slice before it.
        let mut paths = vec![(f32::INFINITY, 0); steps.len() + 1];
        paths[0].0 = 0.0;
        for first in (0..steps.len()).step_by(GRAIN) {
            let places = first..steps.len().min(first + GRAIN);
            let start = places.min_by_key(|&place| crossing[place]).expect("there is a step");
            let before = paths[start].0;
            self.price(&steps[start..], |length, cycles| {
                if before + cycles < paths[start + length].0 {
                    paths[start + length] = (before + cycles, length);
                }
            });
        }
        let (mut lengths, mut end) = (Vec::new(), steps.len());
        while end > 0 {
            lengths.push(paths[end].1);
            end -= paths[end].1;
        }
        lengths
    }
}

/// Quicker than `f32::max`, which minds NaN.
fn later(a: f32, b: f32) -> f32 {
    if a > b { a } else { b }
}

/// A slice whose last result is tested says so in its end, with a queue that is yet to be chosen.
pub(super) fn cut(kernel: &mut Kernel, target: &Target) {
    let mut cutter = Cutter {
        last_uses: kernel.last_uses(),
        writers: SecondaryMap::with_capacity(kernel.registers.len()),
        step_count: 0,
        registers: usize::from(target.vector_registers) - RESERVED,
        slice_cost: SLICE,
    };
    let (mut run, mut steps) = (Vec::new(), Vec::new());
    for (position, mut instruction) in (0..).zip(kernel.take_instructions()) {
        if kernel.is_per_warp(&instruction) {
            steps.push(cutter.step(kernel, position, &instruction));
            run.push(instruction);
            continue;
        } else if instruction.is_control() {
            let (mut lengths, mut suspension) = (cutter.lengths(&steps), None);
            if let Instruction::Branch { test, .. } = &mut instruction
                && let Test::None(mask) = *test
                && kernel.is_varying(mask)
            {
                (*test, suspension) = (Test::Idle, Some((mask, Queue(0))));
            } else if let Instruction::Elect(Election::Leaders(mask)) = &mut instruction {
                suspension = mask.take().map(|mask| (mask, Queue::ELECTORATE));
            }
            lengths.resize(lengths.len().max(suspension.iter().len()), 0);
            let mut rest = run.drain(..);
            while let Some(length) = lengths.pop() {
                kernel.instructions.push(Instruction::BeginSlice);
                kernel.instructions.extend(rest.by_ref().take(length));
                kernel.instructions.push(Instruction::EndSlice(suspension.filter(|_| lengths.is_empty())));
            }
            steps.clear();
            cutter.slice_cost =
                if matches!(instruction, Instruction::Elect(_)) { ELECTED_SLICE } else { SLICE };
        }
        kernel.instructions.push(instruction);
    }
}
