//! Jumps and labels. A label takes its registers from its last edge, which is the one that falls
//! through if any does. Each other edge gets the moves that it needs.

use rustc_hash::FxHashMap;

use super::parallel_move::{Transfer, in_sequence};
use super::registers::{Allocator, Assignment, Content};
use super::{Location, Move, Physical};
use crate::compiler::lanes::{Definition, Instruction, Label, Register};

/// A loop with more instructions than this is likely to evict what it is given.
const CROWDED_LOOP: u32 = 120;

/// Where everything is as an edge is taken.
struct Departure {
    assignment: Assignment,
    arguments: Vec<Location>,
}

impl Departure {
    fn new(allocator: &mut Allocator, arguments: &[Register]) -> Self {
        let arguments = arguments.iter().map(|&argument| allocator.location(argument)).collect();
        Self { assignment: allocator.assignment, arguments }
    }
}

#[derive(Default)]
pub(crate) struct Edges {
    /// The edges to each label that has not been reached.
    departures: FxHashMap<Label, Vec<Departure>>,
    /// What the registers hold at each open loop's head.
    heads: FxHashMap<Label, Assignment>,
}

impl Edges {
    /// Notes an edge that leads forward.
    pub fn depart(&mut self, allocator: &mut Allocator, label: Label, arguments: &[Register]) {
        self.departures.entry(label).or_default().push(Departure::new(allocator, arguments));
    }

    /// Goes on at a label, and gives the moves for each edge to it, in the order of their departure.
    pub fn arrive(&mut self, allocator: &mut Allocator, label: Label) -> Vec<Vec<Move>> {
        let departures = self.departures.remove(&label).expect("something jumps to every label");
        let assignment = arrange(allocator, &departures, label);
        let moves =
            departures.iter().map(|departure| moves(allocator, departure, &assignment, label)).collect();
        allocator.set_assignment(assignment);
        if allocator.liveness.loop_ends[label].is_some() {
            self.heads.insert(label, assignment);
        }
        moves
    }

    /// The moves for a jump, if it leads back to a loop's head.
    pub fn repeat(
        &mut self,
        allocator: &mut Allocator,
        label: Label,
        arguments: &[Register],
    ) -> Option<Vec<Move>> {
        let (assignment, departure) = (self.heads.remove(&label)?, Departure::new(allocator, arguments));
        Some(moves(allocator, &departure, &assignment, label))
    }
}

fn holder(assignment: &Assignment, register: Register) -> Option<Physical> {
    let number = assignment.iter().position(|content| content.is_some_and(|it| it.register == register))?;
    Some(Physical(number as u8))
}

/// What a register that arrives with `content` keeps at a label, if anything.
fn kept(
    allocator: &mut Allocator,
    departures: &[Departure],
    label: Label,
    content: Content,
) -> Option<Content> {
    let (kernel, position, register) = (allocator.kernel, allocator.position, content.register);
    if kernel.is_given(register) || !allocator.liveness.outlives(register, position) {
        return None;
    }
    let Some(loop_end) = allocator.liveness.loop_ends[label] else {
        let dirty = Some(Content { register, is_dirty: true });
        let is_dirty = departures.iter().any(|departure| departure.assignment.contains(&dirty));
        return Some(Content { register, is_dirty });
    };
    let length = loop_end - position;
    let is_dirty =
        kernel.definition(register) == Definition::Mutable || content.is_dirty && length <= CROWDED_LOOP;
    allocator.is_used_within(register, length).then_some(Content { register, is_dirty })
}

/// Decides what the registers hold at a label.
fn arrange(allocator: &mut Allocator, departures: &[Departure], label: Label) -> Assignment {
    let (kernel, position, last) = (allocator.kernel, allocator.position, &departures[departures.len() - 1]);
    let mut assignment = last.assignment.map(|content| kept(allocator, departures, label, content?));
    let mut unplaced = Vec::new();
    for (&register, &argument) in kernel.labels[label].parameters.iter().zip(&last.arguments) {
        match argument {
            Location::Register(physical) if assignment[physical.index()].is_none() => {
                assignment[physical.index()] = Some(Content { register, is_dirty: true });
            }
            _ => unplaced.push(register),
        }
    }
    if let Some(loop_end) = allocator.liveness.loop_ends[label].filter(|end| end - position <= CROWDED_LOOP) {
        // What a short loop leaves for the lanes that exit should not go through memory each iteration.
        for instruction in &kernel.instructions[position as usize..loop_end as usize] {
            if let Instruction::Compute { to, from, .. } = *instruction
                && from.contains(&to)
                && allocator.liveness.outlives(to, loop_end)
                && !unplaced.contains(&to)
                && holder(&assignment, to).is_none()
            {
                unplaced.push(to);
            }
        }
    }
    for register in unplaced {
        let mut bank = allocator.bank(kernel.type_of(register));
        if let Some(free) = bank.find(|physical| assignment[physical.index()].is_none()) {
            assignment[free.index()] = Some(Content { register, is_dirty: true });
        }
    }
    assignment
}

/// What must move for an edge to arrive with `wanted` in the registers, and all else in memory.
fn moves(allocator: &mut Allocator, departure: &Departure, wanted: &Assignment, label: Label) -> Vec<Move> {
    let (kernel, mut transfers) = (allocator.kernel, Vec::new());
    let parameters = &kernel.labels[label].parameters;
    let locate = |allocator: &mut Allocator, assignment: &Assignment, register| {
        holder(assignment, register).map_or_else(|| allocator.memory(register), Location::Register)
    };
    let mut add = |allocator: &Allocator, register, to, from| {
        transfers.push(Transfer { to, from, scratch: allocator.scratch(kernel.type_of(register)) });
    };
    for (&parameter, &argument) in parameters.iter().zip(&departure.arguments) {
        let to = locate(allocator, wanted, parameter);
        add(allocator, parameter, to, argument);
    }
    for (number, (have, want)) in (0..).zip(departure.assignment.into_iter().zip(*wanted)) {
        let here = Location::Register(Physical(number));
        if let Some(Content { register, is_dirty: true }) = have
            && allocator.liveness.outlives(register, allocator.position)
            && !wanted.contains(&have)
        {
            let memory = allocator.memory(register);
            add(allocator, register, memory, here);
        }
        if let Some(Content { register, .. }) = want.filter(|content| !parameters.contains(&content.register))
        {
            let from = locate(allocator, &departure.assignment, register);
            add(allocator, register, here, from);
        }
    }
    in_sequence(transfers)
}
