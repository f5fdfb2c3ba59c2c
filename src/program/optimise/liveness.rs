//! Which names may be read before they are next overwritten.

use std::collections::BTreeSet;

use cranelift_entity::EntityRef;
use fixedbitset::FixedBitSet;

use super::body::{Body, Budget};
use super::graph::PassGraph;
use super::sharing::Sharing;
use crate::program::Opcode;
use crate::program::link::uncalled_main;

/// What counts as a read, besides an operand.
pub(super) struct Rules {
    /// Read wherever a frame opens or closes.
    at_frames: FixedBitSet,
    /// Read where the program ends.
    at_end: FixedBitSet,
    /// `decl` reads its names, since it hides or keeps what they held; and a dead instruction reads nothing.
    for_removal: bool,
}

impl Rules {
    /// Only operands are reads.
    pub fn operands(body: &Body) -> Self {
        let none = FixedBitSet::with_capacity(body.code.names.len());
        Self { at_frames: none.clone(), at_end: none, for_removal: false }
    }

    /// A write to a name that is not live by these rules can be dropped.
    pub fn needed(body: &Body, sharing: &Sharing) -> Self {
        let mut at_end = FixedBitSet::with_capacity(body.code.names.len());
        at_end.extend(body.code.find_name("retval").map(EntityRef::index));
        let mut read = at_end.clone();
        read.extend(body.code.find_name("fragCoord").map(EntityRef::index));
        for (index, instruction) in body.code.instructions.iter().enumerate() {
            if instruction.opcode != Opcode::Decl {
                read.extend(instruction.names().skip(body.overwrites(index).into()).map(EntityRef::index));
            }
        }
        let at_frames = &sharing.shared & &read;
        if uncalled_main(body.code).is_some() {
            at_end.union_with(&at_frames);
        }
        Self { at_frames, at_end, for_removal: true }
    }

    /// The names live at the start of each block.
    pub fn solve(&self, body: &Body, graph: &PassGraph, budget: &mut Budget) -> Option<Vec<FixedBitSet>> {
        let words = self.at_end.as_slice().len();
        budget.spend(graph.blocks.len() * words)?;
        let mut live_in = vec![FixedBitSet::with_capacity(self.at_end.len()); graph.blocks.len()];
        let mut pending: BTreeSet<usize> = (0..graph.blocks.len()).collect();
        while let Some(number) = pending.pop_last() {
            let block = &graph.blocks[number];
            budget.spend(block.instructions.len() + 1)?;
            let mut live = self.live_out(graph, number, &live_in);
            block.instructions.clone().rev().for_each(|index| self.step_back(body, index, &mut live));
            if graph.main == Some(number) {
                live.union_with(&self.at_frames);
            }
            if live != live_in[number] {
                live_in[number] = live;
                pending.extend(&block.predecessors);
            }
        }
        Some(live_in)
    }

    pub fn live_out(&self, graph: &PassGraph, number: usize, live_in: &[FixedBitSet]) -> FixedBitSet {
        let block = &graph.blocks[number];
        if block.instructions.is_empty() {
            return self.at_end.clone();
        }
        let mut live = FixedBitSet::with_capacity(self.at_end.len());
        block.successors.iter().for_each(|&successor| live.union_with(&live_in[successor]));
        live
    }

    pub fn is_dead(&self, body: &Body, index: usize, live: &FixedBitSet) -> bool {
        let target = body.code.instructions[index].target;
        self.for_removal && body.is_pure(index) && target.is_some_and(|target| !live[target.name.index()])
    }

    /// Turns the names live after an instruction into those live before it.
    pub fn step_back(&self, body: &Body, index: usize, live: &mut FixedBitSet) {
        let instruction = &body.code.instructions[index];
        match instruction.opcode {
            Opcode::Call | Opcode::Ret | Opcode::PushFrame | Opcode::PopFrame => {
                live.union_with(&self.at_frames)
            }
            Opcode::Halt => live.union_with(&self.at_end),
            Opcode::Decl if !self.for_removal => return,
            _ if self.is_dead(body, index, live) => return,
            _ => {}
        }
        let mut names = instruction.names().map(EntityRef::index);
        if body.overwrites(index)
            && let Some(target) = names.next()
        {
            live.remove(target);
        }
        live.extend(names);
    }
}
