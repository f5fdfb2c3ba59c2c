//! Shares what depends only on a pixel's column, or only on its row, such as where a buffer is read.
//!
//! The warps on the block's diagonal cover every column and row. They serve even if they are suspended,
//! since what they compute needs nothing of their own but their place.

use cranelift_entity::SecondaryMap;

use crate::compiler::lanes::timing::work;
use crate::compiler::lanes::{
    Address, Area, Election, Group, Instruction, Kernel, Queue, Register, Status, row,
};
use crate::compiler::target::Target;

/// What an election costs each warp, in simple instructions.
const GRID_ELECTION: f32 = 6.0;

type Groups = SecondaryMap<Register, Option<Group>>;

/// The group of warps that agree on an instruction's results, if there is one.
fn group_of(kernel: &Kernel, groups: &Groups, instruction: &Instruction) -> Option<Group> {
    if let Instruction::Read { address: Address { area: Area::Private, offset, index: None, .. }, .. } =
        *instruction
    {
        let input = |axis| ((row::INPUTS + axis) * kernel.shape.pixels()) as u32;
        return [Group::Column, Group::Row]
            .into_iter()
            .zip(0..)
            .find(|it| input(it.1) == offset)
            .map(|it| it.0);
    }
    let (mut found, mut agree) = (None, true);
    instruction.for_each_use(|&register| {
        if kernel.is_varying(register) {
            agree &= groups[register].is_some_and(|group| group == *found.get_or_insert(group));
        }
    });
    found.filter(|_| agree && kernel.is_pure(instruction))
}

pub(in crate::compiler) fn run(kernel: &mut Kernel, _: &Target) {
    let saving = 1.0 - kernel.shape.diagonal().count_ones() as f32 / kernel.shape.warps as f32;
    // After an error, the block runs again with other pixels' coordinates in the lanes that failed.
    if saving < 0.5 || kernel.instructions.iter().any(|it| matches!(it, Instruction::Exit(Status::Faulted))) {
        return;
    }
    let (runs, mut groups) = (super::runs(kernel), Groups::with_capacity(kernel.registers.len()));
    let mut members = vec![Vec::new(); runs.len()];
    for (run, members) in runs.iter().zip(&mut members) {
        for (position, instruction) in run.clone().zip(&kernel.instructions[run.clone()]) {
            if let Some(group) = group_of(kernel, &groups, instruction) {
                instruction.for_each_result(|&register| groups[register] = Some(group));
                members.push(position);
            }
        }
    }

    // An election needs its operands from earlier ones, whether or not those pay for themselves.
    let mut is_needed = SecondaryMap::<Register, bool>::with_capacity(kernel.registers.len());
    for members in members.iter_mut().rev() {
        let instructions = members.iter().map(|&position| &kernel.instructions[position]);
        let mut is_elected = saving * instructions.clone().map(work).sum::<f32>() > GRID_ELECTION;
        instructions.clone().for_each(|it| it.for_each_result(|&register| is_elected |= is_needed[register]));
        if !is_elected {
            members.clear();
            continue;
        }
        for instruction in instructions {
            instruction.for_each_use(|&register| is_needed[register] = true);
            instruction.for_each_result(|&register| kernel.registers[register].group = groups[register]);
        }
    }

    let (mut old, mut position) = (kernel.take_instructions().into_iter(), 0);
    for (run, members) in runs.into_iter().zip(members).filter(|(_, members)| !members.is_empty()) {
        kernel.instructions.extend(old.by_ref().take(run.start - position));
        position = run.end;
        let (mut members, mut elected, mut rest) = (members.into_iter().peekable(), Vec::new(), Vec::new());
        for (position, instruction) in run.zip(old.by_ref()) {
            match members.next_if_eq(&position) {
                Some(_) => elected.push(instruction),
                None if kernel.is_per_warp(&instruction) => rest.push(instruction),
                None => kernel.instructions.push(instruction),
            }
        }
        kernel.instructions.push(Instruction::Elect(Election::Grid));
        kernel.instructions.extend(elected.into_iter().chain([Instruction::Rejoin]).chain(rest));
        kernel.queue_count = Queue::RESERVED;
    }
    kernel.instructions.extend(old);
}
