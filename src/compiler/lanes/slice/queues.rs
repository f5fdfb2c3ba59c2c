//! Lets warps part and meet again. Each divergent label has a queue, in which warps wait for the rest.
//!
//! A label is *open* wherever warps could be waiting for it. When none is left active, control goes to
//! the nearest open label, so no warp is ever passed by.

use std::collections::BTreeMap;

use cranelift_entity::SecondaryMap;

use crate::compiler::lanes::{Instruction, Kernel, Label, Queue, Test};

/// The most instructions that a branch moves past.
const SHORT_RUN: usize = 8;

/// A branch that only saves work moves past a short run, which then needs no slice of its own.
/// If that run ends by jumping to the same label, the branch goes altogether.
pub(super) fn sink_branches(kernel: &mut Kernel) {
    let (mut sinking, mut run) = (None, Vec::new());
    for instruction in kernel.take_instructions() {
        if !instruction.is_control() {
            run.push(instruction);
            continue;
        }
        if let Some((mask, label)) = sinking.take() {
            let branch = Instruction::Branch { test: Test::None(mask), label, arguments: Vec::new() };
            let mut must_stay = run.iter().filter(|it| kernel.is_per_warp(it)).count() > SHORT_RUN;
            run.iter().for_each(|it| it.for_each_result(|&result| must_stay |= result == mask));
            match instruction {
                Instruction::Exit(_) => kernel.instructions.push(branch),
                _ if must_stay => kernel.instructions.push(branch),
                Instruction::Jump { label: next, .. } if next == label => {}
                _ => run.push(branch),
            }
        }
        kernel.instructions.append(&mut run);
        match instruction {
            Instruction::Branch { test: Test::None(mask), label, .. } if kernel.is_varying(mask) => {
                sinking = Some((mask, label));
            }
            other => kernel.instructions.push(other),
        }
    }
}

/// Where each divergent label opens, with its own position, in the order in which they open.
fn openings(kernel: &Kernel) -> Vec<(u32, u32, Label)> {
    let (loop_ends, mut positions) = (kernel.loop_ends(), SecondaryMap::<Label, u32>::new());
    for (position, instruction) in (0..).zip(&kernel.instructions) {
        if let Instruction::Label(label) = *instruction {
            positions[label] = position;
        }
    }
    let (mut loops, mut is_found, mut openings) =
        (Vec::new(), SecondaryMap::<Label, bool>::new(), Vec::new());
    for (position, instruction) in (0..).zip(&kernel.instructions) {
        loops.pop_if(|&mut (_, end)| end < position);
        if let Instruction::Label(label) = *instruction {
            loops.extend(loop_ends[label].map(|end| (position, end)));
        } else if let Some((label, _)) = instruction.edge()
            && kernel.labels[label].is_divergent
            && !std::mem::replace(&mut is_found[label], true)
        {
            // Warps that left a loop in one iteration are waiting throughout the next.
            let left = loops.iter().find(|&&(_, end)| end < positions[label]);
            openings.push((left.map_or(position, |&(head, _)| head), positions[label], label));
        }
    }
    openings.sort_unstable();
    openings
}

pub(super) fn suspend_and_resume(kernel: &mut Kernel) {
    let mut openings = openings(kernel).into_iter().peekable();
    // The open labels, by position.
    let mut open = BTreeMap::<u32, Label>::new();
    let (mut queues, mut spare) = (SecondaryMap::<Label, Option<Queue>>::new(), Vec::new());
    // Whether control can come to a label with no warp for it.
    let mut may_be_idle = SecondaryMap::<Label, bool>::new();
    for (position, instruction) in (0..).zip(kernel.take_instructions()) {
        while let Some((_, end, label)) = openings.next_if(|&(start, ..)| start == position) {
            open.insert(end, label);
            queues[label] = Some(spare.pop().unwrap_or_else(|| {
                kernel.queue_count += 1;
                Queue(kernel.queue_count - 1)
            }));
        }
        open.remove(&position);
        let (nearest, out) = (open.values().next().copied(), &mut kernel.instructions);
        let if_idle = |label| Instruction::Branch { test: Test::Idle, label, arguments: Vec::new() };
        match (instruction, nearest) {
            (Instruction::Branch { test: Test::Idle, label, .. }, Some(nearest)) => {
                if let Some(Instruction::EndSlice(Some((_, queue)))) = out.last_mut() {
                    *queue = queues[label].expect("the label is open");
                }
                may_be_idle[nearest] |= nearest != label;
                out.push(if_idle(nearest));
            }
            (Instruction::Jump { label, .. }, Some(nearest))
                if nearest != label
                    && let Some(queue) = queues[label] =>
            {
                may_be_idle[nearest] = true;
                out.extend([
                    Instruction::Suspend(queue),
                    Instruction::Jump { label: nearest, arguments: Vec::new() },
                ]);
            }
            (Instruction::Label(label), _) if let Some(queue) = queues[label] => {
                out.extend([Instruction::Label(label), Instruction::Resume(queue)]);
                spare.push(queue);
                if let Some(nearest) = nearest.filter(|_| may_be_idle[label]) {
                    may_be_idle[nearest] = true;
                    out.push(if_idle(nearest));
                }
            }
            (other, _) => out.push(other),
        }
    }
}
