//! List scheduling: interleaves independent chains of instructions, as far as the registers allow, so that
//! the CPU has work while a result is on its way.
//!
//! ```text
//! v2 = sqrt v0           v2 = sqrt v0
//! v3 = mul v2, v2   =>   v4 = sqrt v1
//! v4 = sqrt v1           v3 = mul v2, v2
//! v5 = mul v4, v4        v5 = mul v4, v4
//! ```
//!
//! Each run of straight code is ordered from its end backward, so nothing is computed long before its use.
//! An instruction is *available* once all its users are placed, and *ready* once they lie far enough on to
//! hide its latency. The latest that is ready comes next, unless it needs a register and none is free.

use cranelift_entity::SecondaryMap;
use smallvec::SmallVec;

use super::timing::latency;
use super::{Instruction, Kernel, Register};
use crate::compiler::target::Target;

/// How far an instruction can be from the latest that is not placed, and still be chosen.
const REACH: usize = 100;

/// An operand from further back than this is likely to be in memory, and so needs no register.
const FAR: usize = 20;

/// The registers that are left for scratch.
const SPARE: usize = 1;

/// Cycles from one instruction to the next.
const STRIDE: f32 = 0.6;

#[derive(Default)]
struct Node {
    /// The nodes that must come before it, and whether each holds a register until this one.
    before: SmallVec<[(u32, bool); 4]>,
    unplaced_users: u32,
    latency: f32,
    /// How many cycles before the run's end its earliest user starts.
    needed: f32,
    is_per_warp: bool,
    is_live: bool,
}

/// `writers` has the position in the kernel after each register's instruction. The run begins at `start`.
fn graph(
    kernel: &Kernel,
    run: &[Instruction],
    start: usize,
    writers: &mut SecondaryMap<Register, usize>,
) -> Vec<Node> {
    let (mut nodes, mut last_fixed) = (Vec::<Node>::with_capacity(run.len()), None);
    for (index, instruction) in run.iter().enumerate() {
        let is_per_warp = kernel.is_per_warp(instruction);
        let mut node = Node { latency: latency(instruction), is_per_warp, ..Node::default() };
        instruction.for_each_use(|&register| {
            if let Some(writer) = writers[register].checked_sub(start + 1)
                && node.before.iter().all(|&(other, _)| other as usize != writer)
            {
                node.before.push((writer as u32, nodes[writer].is_per_warp && index - writer <= FAR));
            }
        });
        if !kernel.is_pure(instruction) {
            node.before.extend(last_fixed.replace(index).map(|fixed| (fixed as u32, false)));
        }
        node.before.iter().for_each(|&(other, _)| nodes[other as usize].unplaced_users += 1);
        instruction.for_each_result(|&register| writers[register] = start + index + 1);
        nodes.push(node);
    }
    nodes
}

/// The nodes' numbers, last first.
fn order(mut nodes: Vec<Node>, registers: usize) -> Vec<usize> {
    let mut available: Vec<usize> = (0..nodes.len()).filter(|&it| nodes[it].unplaced_users == 0).collect();
    let (mut order, mut clock, mut live) = (Vec::with_capacity(nodes.len()), 0f32, 0usize);
    while let Some(&latest) = available.last() {
        // The least is the best: too many registers count before a wait.
        let (mut best, mut least) = (0, (usize::MAX, 0.0));
        for (place, &index) in available.iter().enumerate().rev().take_while(|&(_, &it)| latest - it <= REACH)
        {
            let node = &nodes[index];
            let born =
                node.before.iter().filter(|&&(other, holds)| holds && !nodes[other as usize].is_live).count();
            let after = live + born - usize::from(node.is_live);
            // The source's own order is always allowed, since it seldom needs many registers.
            let excess = if index == latest { 0 } else { after.saturating_sub(registers.max(live)) };
            let cost =
                (excess, if node.is_per_warp { (node.needed + node.latency - clock).max(0.0) } else { 0.0 });
            if cost < least {
                (best, least) = (place, cost);
            }
            if least == (0, 0.0) {
                break;
            }
        }
        let index = available.remove(best);
        if nodes[index].is_per_warp {
            clock += least.1 + STRIDE;
        }
        live -= usize::from(nodes[index].is_live);
        for (other, holds) in std::mem::take(&mut nodes[index].before) {
            let other = other as usize;
            let node = &mut nodes[other];
            if holds {
                live += usize::from(!std::mem::replace(&mut node.is_live, true));
                node.needed = clock;
            }
            node.unplaced_users -= 1;
            if node.unplaced_users == 0 {
                available.insert(available.partition_point(|&it| it < other), other);
            }
        }
        order.push(index);
    }
    order
}

pub(super) fn run(kernel: &mut Kernel, target: &Target) {
    if kernel.shape.warps == 1 {
        return;
    }
    let (old, mut writers) = (kernel.take_instructions(), SecondaryMap::new());
    for part in old.split_inclusive(Instruction::is_control) {
        let (control, run) = part.split_last().expect("a part is not empty");
        let nodes = graph(kernel, run, kernel.instructions.len(), &mut writers);
        let order = order(nodes, usize::from(target.vector_registers) - SPARE);
        kernel.instructions.extend(order.into_iter().rev().map(|index| run[index].clone()));
        kernel.instructions.push(control.clone());
    }
}
