//! Replaces varying parameters by mutable registers, and their arguments by copies.
//!
//! A copy will cost a load and a store. So where their lives do not overlap, an argument is coalesced:
//! it is computed straight into its parameter.

use cranelift_entity::SecondaryMap;
use rustc_hash::FxHashMap;

use crate::compiler::lanes::{Definition, Instruction, Kernel, Label, Liveness, Register, Test};

pub(super) fn replace_parameters(kernel: &mut Kernel) {
    let merged = coalesce(kernel);
    let rename = |register: &mut Register| {
        while let Some(parameter) = merged[*register] {
            *register = parameter;
        }
    };
    let mut parameters = SecondaryMap::<Label, Vec<Register>>::new();
    for (label, data) in kernel.labels.iter_mut() {
        parameters[label] = std::mem::take(&mut data.parameters);
        parameters[label].iter_mut().for_each(rename);
        data.settled.clear();
        for &parameter in &parameters[label] {
            match kernel.registers[parameter].is_varying {
                true => kernel.registers[parameter].definition = Definition::Mutable,
                false => data.parameters.push(parameter),
            }
        }
    }
    for mut instruction in std::mem::take(&mut kernel.instructions) {
        instruction.for_each_use_mut(rename);
        instruction.for_each_result_mut(rename);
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

/// For each argument that can share its parameter's register, that parameter.
fn coalesce(kernel: &Kernel) -> SecondaryMap<Register, Option<Register>> {
    let (liveness, mut merged) = (Liveness::new(kernel), SecondaryMap::<Register, Option<Register>>::new());
    // A parameter is first written by the first edge to it, or by an argument that is merged with it.
    let mut first_writes = FxHashMap::<Register, u32>::default();
    let mut last_edges = SecondaryMap::<Label, Option<u32>>::new();
    // A loop writes its parameters again after their last use.
    let mut is_rewritten = SecondaryMap::<Register, bool>::new();
    for (position, instruction) in (0..).zip(&kernel.instructions) {
        let Some((label, arguments)) = instruction.edge() else { continue };
        let is_repeat = liveness.loop_ends[label] == Some(position);
        for (&parameter, &argument) in kernel.labels[label].parameters.iter().zip(arguments) {
            is_rewritten[parameter] = liveness.loop_ends[label].is_some();
            let start = first_writes.get(&argument).copied().unwrap_or(liveness.start(argument));
            let is_free = match is_repeat {
                true => start >= liveness.end(parameter),
                false => last_edges[label].is_none_or(|edge| start > edge),
            };
            let first_write = first_writes.entry(parameter).or_insert(position);
            if is_free
                && kernel.is_varying(argument)
                && !liveness.outlives(argument, position)
                && !is_rewritten[argument]
                && merged[argument].is_none()
            {
                merged[argument] = Some(parameter);
                *first_write = start.min(*first_write);
            }
        }
        last_edges[label] = Some(position);
    }
    merged
}
