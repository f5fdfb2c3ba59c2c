//! Jumps and labels. A label takes its registers from its last edge, which is the one that falls
//! through if any does. Each other edge gets the moves that it needs out of line.

use iced_x86::Register as R;
use rustc_hash::FxHashMap;

use super::allocator::{Allocator, Tenant, Tenants};
use super::assembler::{Assembler, Condition, Mark, Operand};
use crate::compiler::lanes::{Class, Home, Instruction, Register, Target};

/// A loop with more instructions than this is likely to evict what it is given.
const CROWDED_LOOP: u32 = 120;

/// An edge to a label that has not been reached.
struct Departure {
    tenants: Tenants,
    arguments: Vec<Operand>,
    /// Where it jumps, unless it falls through.
    mark: Option<Mark>,
}

#[derive(Default)]
pub(super) struct Edges {
    departures: FxHashMap<Target, Vec<Departure>>,
    /// Each open loop's head, and what the registers hold there.
    heads: FxHashMap<Target, (Mark, Tenants)>,
}

#[derive(Clone, Copy)]
struct Move {
    to: Operand,
    from: Operand,
    /// The scratch register of the value's sort.
    scratch: R,
}

fn departure(allocator: &mut Allocator, arguments: &[Register], condition: Option<Condition>) -> Departure {
    let mark = condition.map(|condition| {
        let mark = allocator.assembler.new_mark();
        allocator.assembler.jump(condition, mark);
        mark
    });
    Departure {
        tenants: allocator.tenants(),
        arguments: arguments.iter().map(|&argument| allocator.operand(argument)).collect(),
        mark,
    }
}

impl Edges {
    pub fn branch(
        &mut self,
        allocator: &mut Allocator,
        if_any: bool,
        target: Target,
        arguments: &[Register],
    ) {
        let condition = if if_any { Condition::NotZero } else { Condition::Zero };
        self.departures.entry(target).or_default().push(departure(allocator, arguments, Some(condition)));
    }

    pub fn jump(&mut self, allocator: &mut Allocator, target: Target, arguments: &[Register]) {
        if let Some((head, tenants)) = self.heads.remove(&target) {
            let departure = departure(allocator, arguments, None);
            let moves = moves(allocator, &departure, &tenants, target, allocator.position);
            resolve(&mut allocator.assembler, moves);
            return allocator.assembler.jump(Condition::Always, head);
        }
        let next = allocator.code.instructions.get(allocator.position as usize + 1);
        let falls_through = matches!(next, Some(&Instruction::Label(next)) if next == target);
        let departure = departure(allocator, arguments, (!falls_through).then_some(Condition::Always));
        self.departures.entry(target).or_default().push(departure);
    }

    pub fn label(&mut self, allocator: &mut Allocator, target: Target) {
        let departures = self.departures.remove(&target).unwrap_or_default();
        let (tenants, here) = (arrange(allocator, &departures, target), allocator.assembler.new_mark());
        let mut direct = vec![here];
        for departure in &departures {
            let moves = moves(allocator, departure, &tenants, target, allocator.position);
            let assembler = &mut allocator.assembler;
            match departure.mark {
                None => resolve(assembler, moves),
                Some(mark) if moves.is_empty() => direct.push(mark),
                Some(mark) => {
                    assembler.set_out_of_line(true);
                    assembler.place(mark);
                    resolve(assembler, moves);
                    assembler.jump(Condition::Always, here);
                    assembler.set_out_of_line(false);
                }
            }
        }
        direct.into_iter().for_each(|mark| allocator.assembler.place(mark));
        allocator.set_tenants(tenants);
        if allocator.liveness.loop_ends[target] != 0 {
            self.heads.insert(target, (here, tenants));
        }
    }
}

/// Decides what the registers hold at a label.
fn arrange(allocator: &mut Allocator, departures: &[Departure], target: Target) -> Tenants {
    let (code, position, loop_end) =
        (allocator.code, allocator.position, allocator.liveness.loop_ends[target]);
    let Some(last) = departures.last() else { return allocator.tenants().map(|_| None) };
    let mut tenants = last.tenants.map(|tenant| {
        let Tenant { register, is_dirty } = tenant?;
        if allocator.is_given(register) || !allocator.liveness.outlives(register, position) {
            None
        } else if loop_end == 0 {
            let dirty = Some(Tenant { register, is_dirty: true });
            Some(Tenant {
                register,
                is_dirty: departures.iter().any(|departure| departure.tenants.contains(&dirty)),
            })
        } else {
            let is_dirty =
                code.home(register) == Home::Mutable || is_dirty && loop_end - position <= CROWDED_LOOP;
            allocator
                .liveness
                .is_used_within(register, position, loop_end)
                .then_some(Tenant { register, is_dirty })
        }
    });
    let mut homeless = Vec::new();
    for (&register, &argument) in code.targets[target].iter().zip(&last.arguments) {
        let mut bank = allocator.bank(code.class(register));
        match bank.find(|&machine| argument == Operand::Register(allocator.name(machine))) {
            Some(machine) if tenants[usize::from(machine)].is_none() => {
                tenants[usize::from(machine)] = Some(Tenant { register, is_dirty: true })
            }
            _ => homeless.push(register),
        }
    }
    if loop_end != 0 && loop_end - position <= CROWDED_LOOP {
        // What a short loop leaves for the lanes that exit should not go through memory each round.
        for instruction in &code.instructions[position as usize..loop_end as usize] {
            if let Instruction::Compute { to, from, .. } = *instruction
                && from.contains(&to)
                && allocator.liveness.outlives(to, loop_end)
                && !homeless.contains(&to)
                && tenants.iter().flatten().all(|tenant| tenant.register != to)
            {
                homeless.push(to);
            }
        }
    }
    for register in homeless {
        if let Some(machine) =
            allocator.bank(code.class(register)).find(|&machine| tenants[usize::from(machine)].is_none())
        {
            tenants[usize::from(machine)] = Some(Tenant { register, is_dirty: true });
        }
    }
    tenants
}

/// What must move for an edge to arrive with `wanted` in the registers, and all else in memory.
fn moves(
    allocator: &mut Allocator,
    departure: &Departure,
    wanted: &Tenants,
    target: Target,
    position: u32,
) -> Vec<Move> {
    let (code, mut moves) = (allocator.code, Vec::new());
    let parameters = &code.targets[target];
    let find = |allocator: &mut Allocator, tenants: &Tenants, register| match (0..)
        .zip(tenants)
        .find(|(_, tenant)| tenant.is_some_and(|tenant| tenant.register == register))
    {
        Some((machine, _)) => Operand::Register(allocator.name(machine)),
        None => Operand::Memory(allocator.memory(register)),
    };
    let mut add = |allocator: &Allocator, class: Class, to, from| {
        moves.extend((to != from).then(|| Move { to, from, scratch: allocator.scratch(class) }));
    };
    for (&parameter, &argument) in parameters.iter().zip(&departure.arguments) {
        let to = find(allocator, wanted, parameter);
        add(allocator, code.class(parameter), to, argument);
    }
    for (machine, (have, want)) in (0..).zip(departure.tenants.into_iter().zip(*wanted)) {
        let name = Operand::Register(allocator.name(machine));
        if let Some(Tenant { register, is_dirty: true }) = have
            && allocator.liveness.outlives(register, position)
            && !wanted.contains(&have)
        {
            let memory = Operand::Memory(allocator.memory(register));
            add(allocator, code.class(register), memory, name);
        }
        if let Some(Tenant { register, .. }) = want.filter(|tenant| !parameters.contains(&tenant.register)) {
            let from = find(allocator, &departure.tenants, register);
            add(allocator, code.class(register), name, from);
        }
    }
    moves
}

/// Emits moves as if they all happened at once.
fn resolve(assembler: &mut Assembler, mut moves: Vec<Move>) {
    let emit = |assembler: &mut Assembler, Move { to, from, scratch }| match (to, from) {
        (Operand::Register(to), _) => assembler.load(to, from),
        (Operand::Memory(to), Operand::Register(from)) => assembler.store(to, from),
        (Operand::Memory(to), Operand::Memory(_)) => {
            assembler.load(scratch, from);
            assembler.store(to, scratch);
        }
    };
    let mut readers = FxHashMap::<Operand, usize>::default();
    moves.iter().for_each(|it| *readers.entry(it.from).or_default() += 1);
    let mut ready: Vec<_> = moves.extract_if(.., |it| !readers.contains_key(&it.to)).collect();
    let starts: Vec<_> = moves.iter().map(|it| it.to).collect();
    let mut waiting: FxHashMap<_, _> = moves.into_iter().map(|it| (it.to, it)).collect();
    debug_assert_eq!(waiting.len(), starts.len(), "no place is written twice");
    while let Some(next) = ready.pop() {
        emit(assembler, next);
        if *readers.entry(next.from).and_modify(|count| *count -= 1).or_default() == 0 {
            ready.extend(waiting.remove(&next.from));
        }
    }
    // Only cycles are left. Setting one value aside opens its cycle.
    for start in starts {
        let cycle: Vec<_> =
            std::iter::successors(waiting.remove(&start), |it| waiting.remove(&it.from)).collect();
        let Some((&last, others)) = cycle.split_last() else { continue };
        let needs_scratch =
            others.iter().any(|it| matches!((it.to, it.from), (Operand::Memory(_), Operand::Memory(_))));
        let aside =
            if needs_scratch { Operand::Memory(assembler.spill(0)) } else { Operand::Register(last.scratch) };
        emit(assembler, Move { to: aside, ..last });
        others.iter().for_each(|&next| emit(assembler, next));
        emit(assembler, Move { from: aside, ..last });
    }
}
