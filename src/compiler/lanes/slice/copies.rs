//! Replaces varying parameters by mutable registers, and their arguments by copies.

use cranelift_entity::SecondaryMap;
use rustc_hash::FxHashMap;

use super::coalesce::Classes;
use crate::compiler::lanes::{Definition, Instruction, Kernel, Label, Operation, Register, Test};

pub(super) fn replace_parameters(kernel: &mut Kernel) {
    let mut classes = Classes::new(kernel);
    let mut rename = |register: &mut Register| *register = classes.find(*register);
    let mut parameters = SecondaryMap::<Label, Vec<Register>>::new();
    for (label, data) in kernel.labels.iter_mut() {
        parameters[label] = std::mem::take(&mut data.parameters);
        parameters[label].iter_mut().for_each(&mut rename);
        data.settled.clear();
        data.parameters.extend(parameters[label].iter().filter(|&&it| !kernel.registers[it].is_varying));
    }
    for mut instruction in kernel.take_instructions() {
        instruction.for_each_use_mut(&mut rename);
        instruction.for_each_result_mut(&mut rename);
        if matches!(instruction, Instruction::Compute { operation: Operation::Copy, to, from } if to == from[0])
        {
            continue;
        }
        let Some((label, arguments)) = instruction.edge() else {
            kernel.instructions.push(instruction);
            continue;
        };
        let pairs = parameters[label].iter().copied().zip(arguments.iter().copied());
        let (mut copies, shared): (Vec<_>, Vec<_>) = pairs.partition(|&(to, _)| kernel.is_varying(to));
        copies.retain(|(to, from)| to != from);
        let arguments = shared.into_iter().map(|(_, argument)| argument).collect();
        let Instruction::Branch { test, .. } = instruction else {
            copy_all(kernel, copies);
            kernel.instructions.push(Instruction::Jump { label, arguments });
            continue;
        };
        let is_shared = test.mask().is_some_and(|mask| !kernel.is_varying(mask));
        if is_shared && (!copies.is_empty() || kernel.labels[label].is_divergent) {
            // All warps go or none, so the copies, and any suspending, can wait until that is known.
            let (test, untaken) = (opposite(test), kernel.label(Vec::new()));
            kernel.instructions.push(Instruction::Branch { test, label: untaken, arguments: Vec::new() });
            copy_all(kernel, copies);
            kernel.instructions.extend([Instruction::Jump { label, arguments }, Instruction::Label(untaken)]);
        } else {
            // A warp that stays has no use for the parameters yet, so it may as well copy too.
            copy_all(kernel, copies);
            kernel.instructions.push(Instruction::Branch { test, label, arguments });
        }
    }
}

fn opposite(test: Test) -> Test {
    match test {
        Test::Any(mask) => Test::None(mask),
        Test::None(mask) => Test::Any(mask),
        Test::Idle => unreachable!("there are no warps yet"),
    }
}

/// Emits copies as if they all happened at once.
fn copy_all(kernel: &mut Kernel, mut copies: Vec<(Register, Register)>) {
    let mut saved: FxHashMap<Register, Option<Register>> = copies.iter().map(|&(to, _)| (to, None)).collect();
    for (_, from) in &mut copies {
        if let Some(saved) = saved.get_mut(from) {
            *from = *saved.get_or_insert_with(|| {
                let temporary = kernel.register(kernel.type_of(*from), Definition::Single, true);
                kernel.instructions.push(Instruction::copy(temporary, *from));
                temporary
            });
        }
    }
    kernel.instructions.extend(copies.into_iter().map(|(to, from)| Instruction::copy(to, from)));
}
