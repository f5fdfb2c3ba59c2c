//! Threads jumps, then closes the gaps left by removed and unreachable instructions.

use cranelift_entity::{EntitySet, PrimaryMap, SecondaryMap};

use super::body::Body;
use super::graph::PassGraph;
use crate::program::link::uncalled_main;
use crate::program::{Code, Label, Opcode};

/// A longer chain of jumps may be a cycle. If it is not, each round shortens it.
const LONGEST_CHAIN: usize = 32;

pub(super) fn tidy(body: &mut Body) {
    compact(body);
    if !body.keeps_loops {
        thread(body.code);
        compact(body);
        drop_short_jumps(body);
        compact(body);
    }
}

fn thread(code: &mut Code) {
    // Root code that reaches `main` calls it, so a jump there must stay one.
    let main = uncalled_main(code).map(|main| code.destination(main));
    for index in 0..code.instructions.len() {
        let onward = |&label: &Label| {
            let position = Some(code.destination(label)).filter(|&position| Some(position) != main)?;
            code.instructions.get(position).filter(|next| next.opcode == Opcode::Jmp)?.label
        };
        let jump = &code.instructions[index];
        let chain: Vec<Label> = std::iter::successors(jump.label, onward).take(LONGEST_CHAIN).collect();
        if jump.opcode != Opcode::Call && chain.len() < LONGEST_CHAIN {
            code.instructions[index].label = chain.last().copied();
        }
    }
}

/// Drops a jump to the next instruction, and reverses a test that only skips a jump.
fn drop_short_jumps(body: &mut Body) {
    let mut labelled = vec![false; body.code.instructions.len() + 1];
    body.code.labels.values().for_each(|&(_, position)| labelled[position] = true);
    for index in 0..body.code.instructions.len() {
        let (opcode, code) = (body.code.instructions[index].opcode, &mut *body.code);
        let Some(destination) = code.instructions[index].label.map(|label| code.destination(label)) else {
            continue;
        };
        let reversed = match opcode {
            Opcode::Jmpz => Some(Opcode::Jmpnz),
            Opcode::Jmpnz => Some(Opcode::Jmpz),
            Opcode::JmpEq => Some(Opcode::JmpNe),
            Opcode::JmpNe => Some(Opcode::JmpEq),
            _ => None,
        };
        let only_jumps = opcode == Opcode::Jmp || opcode != Opcode::Call && body.proofs[index].infallible;
        if destination == index + 1 && only_jumps {
            body.remove(index);
        } else if let Some(reversed) = reversed
            && destination == index + 2
            && !labelled[index + 1]
            && code.instructions[index + 1].opcode == Opcode::Jmp
        {
            let label = code.instructions[index + 1].label;
            (code.instructions[index].opcode, code.instructions[index].label) = (reversed, label);
            body.remove(index + 1);
        }
    }
}

fn compact(body: &mut Body) {
    let kept = instructions_to_keep(body);
    let code = &mut *body.code;
    let mut keeps = kept.iter().copied().cycle();
    code.instructions.retain(|_| keeps.next() == Some(true));
    body.proofs.retain(|_| keeps.next() == Some(true));

    let mut positions = vec![0];
    for &kept in &kept {
        positions.push(positions[positions.len() - 1] + usize::from(kept));
    }
    let mut used = EntitySet::new();
    code.instructions.iter().filter_map(|step| step.label).for_each(|label| _ = used.insert(label));
    let (mut labels, mut renumbered) = (PrimaryMap::new(), SecondaryMap::new());
    for (label, (text, position)) in std::mem::take(&mut code.labels) {
        if used.contains(label) || text == "main" {
            renumbered[label] = Some(labels.push((text, positions[position])));
        }
    }
    code.labels = labels;
    code.instructions.iter_mut().for_each(|step| step.label = step.label.and_then(|label| renumbered[label]));
}

fn instructions_to_keep(body: &Body) -> Vec<bool> {
    let (code, graph) = (&*body.code, PassGraph::new(body.code));
    let main = code.find_label("main");
    let mut kept = Vec::with_capacity(code.instructions.len());
    for (number, block) in graph.blocks.iter().enumerate() {
        kept.extend(code.instructions[block.instructions.clone()].iter().map(|step| match step.opcode {
            Opcode::Nop => false,
            // Without it, the renderer would call `main`.
            Opcode::Call if step.label == main => true,
            _ => block.is_reachable(),
        }));
        // Were it emptied, a loop's head or `main` would merge with the block that follows.
        let heads_loop = body.keeps_loops
            && block.is_reachable()
            && block.predecessors.iter().any(|&other| other + 1 != number);
        let kept = &mut kept[block.instructions.clone()];
        if (heads_loop || graph.main == Some(number)) && !kept.is_empty() && !kept.contains(&true) {
            kept[0] = true;
        }
    }
    kept
}
