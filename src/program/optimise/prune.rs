//! Walks each block backward: drops what nothing reads, and does without variables that are read only once.

use cranelift_entity::EntityRef;
use fixedbitset::FixedBitSet;

use super::body::{Body, Budget, Proof};
use super::graph::PassGraph;
use super::liveness::Rules;
use super::sharing::Sharing;
use crate::program::{Index, Instruction, Name, Opcode, Operand, Part, Place};

/// How many instructions back a variable's first value is looked for.
const WINDOW: usize = 64;

pub(super) fn run(body: &mut Body, graph: &PassGraph, sharing: &Sharing, budget: &mut Budget) -> Option<()> {
    let rules = Rules::needed(body, sharing);
    let live_in = rules.solve(body, graph, budget)?;
    for (number, block) in graph.blocks.iter().enumerate() {
        let mut live = rules.live_out(graph, number, &live_in);
        for index in block.instructions.clone().rev() {
            let earliest = block.instructions.start.max(index.saturating_sub(WINDOW));
            if rules.is_dead(body, index, &live) {
                body.remove(index);
            } else if let Some(name) = last_use(body, index, &live, sharing) {
                let previous =
                    (earliest..index).rfind(|&at| body.code.instructions[at].opcode != Opcode::Nop);
                let absorbed = previous.and_then(|previous| absorb(body, previous, index, name));
                _ = absorbed.or_else(|| compute_in_place(body, earliest, index, name));
            }
            rules.step_back(body, index, &mut live);
        }
    }
    drop_unused_declarations(body);
    Some(())
}

/// The variable that is an infallible instruction's only source, if nothing needs its value afterwards.
fn last_use(body: &Body, index: usize, live: &FixedBitSet, sharing: &Sharing) -> Option<Name> {
    let instruction = &body.code.instructions[index];
    let [Operand::Place(Place { name, part: Part::All })] = instruction.sources[..] else { return None };
    let outlives_frame = instruction.opcode == Opcode::Ret && sharing.shared[name.index()];
    let only_use = instruction.names().filter(|&other| other == name).count() == 1;
    (body.proofs[index].infallible && only_use && !live[name.index()] && !outlives_frame).then_some(name)
}

/// Merges the instruction that gives `name` its value into the next, which uses it.
fn absorb(body: &mut Body, previous: usize, index: usize, name: Name) -> Option<()> {
    use Opcode::*;
    let (first, second) = (body.code.instructions[previous].clone(), &body.code.instructions[index]);
    if !body.is_pure(previous) || first.target != Some(name.into()) {
        return None;
    }
    let joins = *second.opcode.signature().sources.end() == usize::MAX
        && !matches!(second.opcode, Dot | Cross | Reflect | Test | Print | Debug);
    let (opcode, sources) = if first.opcode == Ld && joins {
        (second.opcode, first.sources)
    } else if body.proofs[previous].scalar {
        let opcode = match (first.opcode, second.opcode) {
            (Eq, Jmpnz) | (Ne, Jmpz) => JmpEq,
            (Ne, Jmpnz) | (Eq, Jmpz) => JmpNe,
            (Lt, Jmpnz) => JmpLt,
            (Le, Jmpnz) => JmpLe,
            (Gt, Jmpnz) => JmpGt,
            (Ge, Jmpnz) => JmpGe,
            _ => return None,
        };
        (opcode, [name.into()].into_iter().chain(first.sources).collect())
    } else {
        return None;
    };
    body.remove(previous);
    let second = &mut body.code.instructions[index];
    (second.opcode, second.sources) = (opcode, sources);
    Some(())
}

/// Where a value is worked out in `name` and then copied, works it out in the copy instead.
fn compute_in_place(body: &mut Body, earliest: usize, copy: usize, name: Name) -> Option<()> {
    let Instruction { opcode: Opcode::Ld, target: Some(Place { name: result, part: Part::All }), .. } =
        body.code.instructions[copy]
    else {
        return None;
    };
    let is_first =
        |&index: &usize| body.overwrites(index) && body.code.instructions[index].target == Some(name.into());
    let first = (earliest..copy).rfind(is_first).filter(|&first| body.is_pure(first))?;
    let can_rename = |(instruction, proof): (&Instruction, &Proof)| {
        let mentions = |wanted| instruction.names().any(|other| other == wanted);
        let shows_name =
            !proof.infallible || matches!(instruction.opcode, Opcode::Print | Opcode::Debug | Opcode::Ldc);
        !(mentions(result)
            || mentions(name) && shows_name
            || matches!(instruction.opcode, Opcode::PushFrame | Opcode::PopFrame))
    };
    let between = first + 1..copy;
    if !body.code.instructions[between.clone()].iter().zip(&body.proofs[between.clone()]).all(can_rename) {
        return None;
    }
    body.code.instructions[first].target = Some(result.into());
    body.code.instructions[between].iter_mut().for_each(|instruction| rename(instruction, name, result));
    body.remove(copy);
    Some(())
}

fn rename(instruction: &mut Instruction, from: Name, to: Name) {
    let sources = instruction.sources.iter_mut().filter_map(|source| match source {
        Operand::Place(place) => Some(place),
        Operand::Literal(_) => None,
    });
    for place in instruction.target.iter_mut().chain(sources) {
        if place.name == from {
            place.name = to;
        }
        if let Part::Range { start, .. } = &mut place.part
            && *start == Index::Variable(from)
        {
            *start = Index::Variable(to);
        }
    }
}

fn drop_unused_declarations(body: &mut Body) {
    let mut used = FixedBitSet::with_capacity(body.code.names.len());
    let others = body.code.instructions.iter().filter(|instruction| instruction.opcode != Opcode::Decl);
    used.extend(others.flat_map(Instruction::names).map(Name::index));
    for index in 0..body.code.instructions.len() {
        let instruction = &mut body.code.instructions[index];
        if instruction.opcode == Opcode::Decl {
            // The renderer's call of `main` reads `$fragCoord` without naming it here.
            let is_used =
                |place: &Place| used[place.name.index()] || body.code.names[place.name] == "fragCoord";
            instruction.sources.retain(|source| matches!(source, Operand::Place(place) if is_used(place)));
            if instruction.sources.is_empty() {
                body.remove(index);
            }
        }
    }
}
