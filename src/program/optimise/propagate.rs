//! Walks each block forward: folds constants, reads through copies, and pairs a `push` with its `pop`.

use cranelift_entity::EntityRef;
use rustc_hash::{FxHashMap, FxHashSet};

use super::body::Body;
use super::facts::Facts;
use super::graph::{Block, PassGraph};
use super::sharing::Sharing;
use crate::program::{Index, Instruction, Name, Opcode, Operand, Part, Place};

/// A longer constant is cheaper to compute or to copy than to spell out.
const LONGEST_FOLDED: usize = 4;

pub(super) fn run(body: &mut Body, graph: &PassGraph, sharing: &Sharing, facts: Vec<Option<Facts>>) {
    for (block, facts) in graph.blocks.iter().zip(facts) {
        let Some(facts) = facts else { continue };
        let (changed, own, pushes) = Default::default();
        let mut walk = Walk { body, sharing, block, facts, changed, own, pushes };
        block.instructions.clone().for_each(|index| walk.visit(index));
    }
}

struct Walk<'a, 'code> {
    body: &'a mut Body<'code>,
    sharing: &'a Sharing,
    block: &'a Block,
    facts: Facts,
    /// The instruction that last changed each name.
    changed: FxHashMap<Name, usize>,
    /// The names that this block has overwritten.
    own: FxHashSet<Name>,
    /// The `push` of each value that this block has on the stack.
    pushes: Vec<usize>,
}

impl Walk<'_, '_> {
    fn visit(&mut self, index: usize) {
        self.pair_with_push(index);
        let instruction = &self.body.code.instructions[index];
        let (mut outcome, _) = self.facts.predict(instruction);
        outcome.proof.infallible &= !(instruction.opcode == Opcode::Ret && self.block.in_root);
        let proof = &mut self.body.proofs[index];
        proof.infallible |= outcome.proof.infallible;
        proof.replaces_target |= outcome.proof.replaces_target;
        proof.scalar |= outcome.proof.scalar;

        if outcome.proof.infallible {
            let literals =
                outcome.result.filter(|result| result.len() <= LONGEST_FOLDED).and_then(|it| it.literals());
            let can_write = self.can_write_target(index);
            let instruction = &mut self.body.code.instructions[index];
            match (outcome.taken, literals) {
                (Some(true), _) if !self.body.keeps_loops => {
                    instruction.opcode = Opcode::Jmp;
                    instruction.sources.clear();
                }
                (Some(false), _) if !self.body.keeps_loops => self.body.remove(index),
                (_, Some(literals)) if can_write => {
                    instruction.opcode = Opcode::Ld;
                    instruction.sources = literals.into_iter().map(Operand::from).collect();
                }
                _ => self.simplify_operands(index),
            }
            if self.changes_nothing(index) {
                self.body.remove(index);
            }
        }
        self.advance(index);
    }

    /// Whether a write to this name goes to the variable that a read finds.
    fn is_own(&self, name: Name) -> bool {
        !self.block.in_function || !self.sharing.shared[name.index()] || self.own.contains(&name)
    }

    /// Whether `ld` would reach the same variable as this instruction.
    fn can_write_target(&self, index: usize) -> bool {
        let is_reached = |target: Place| target.part != Part::All || self.is_own(target.name);
        self.body.is_pure(index)
            && (self.body.overwrites(index)
                || self.body.code.instructions[index].target.is_some_and(is_reached))
    }

    fn changes_nothing(&self, index: usize) -> bool {
        match self.body.code.instructions[index] {
            Instruction { opcode: Opcode::Ld, target: Some(target), ref sources, .. } => {
                sources[..] == [target.into()] && self.is_own(target.name)
            }
            _ => false,
        }
    }

    fn simplify_operands(&mut self, index: usize) {
        let mut instruction = self.body.code.instructions[index].clone();
        // `print` shows its first operand's name.
        let named = matches!(instruction.opcode, Opcode::Print | Opcode::Debug);
        for source in instruction.sources.iter_mut().skip(named.into()) {
            let Operand::Place(place) = *source else { continue };
            let scalar = self.facts.value(source).filter(|value| value.len() <= 1);
            *source = match scalar.and_then(|value| value.literals()?.pop()) {
                Some(literal) => literal.into(),
                None => self.original(self.with_known_index(place)).into(),
            };
        }
        instruction.target = instruction.target.map(|target| self.with_known_index(target));
        self.body.code.instructions[index] = instruction;
    }

    fn with_known_index(&self, mut place: Place) -> Place {
        if let Some(variable) = place.index_variable() {
            let known = self.facts.start(place).map(Index::Constant);
            let original = self.copied_from(variable).filter(|original| original.part == Part::All);
            if let Part::Range { start, .. } = &mut place.part {
                *start = known.or(original.map(|original| Index::Variable(original.name))).unwrap_or(*start);
            }
        }
        place
    }

    /// The same elements in the variable that this one is a copy of, or else `place` itself.
    fn original(&self, place: Place) -> Place {
        match self.copied_from(place.name) {
            Some(original) if place.part == Part::All => original,
            Some(Place { name, part: Part::All }) => Place { name, part: place.part },
            _ => place,
        }
    }

    fn copied_from(&self, name: Name) -> Option<Place> {
        let index = *self.changed.get(&name)?;
        let copy = &self.body.code.instructions[index];
        match copy.sources[..] {
            [Operand::Place(original)] if copy.opcode == Opcode::Ld && copy.target == Some(name.into()) => {
                self.sources_are_unchanged(index).then_some(original)
            }
            _ => None,
        }
    }

    fn sources_are_unchanged(&self, index: usize) -> bool {
        let instruction = &self.body.code.instructions[index];
        let mut names = instruction.names().skip(instruction.target.is_some().into());
        names.all(|name| self.changed.get(&name).is_none_or(|&last| last < index))
    }

    /// Makes a `pop` into an `ld` of what was pushed.
    fn pair_with_push(&mut self, index: usize) {
        let pop = &self.body.code.instructions[index];
        if pop.opcode == Opcode::Pop
            && let Some(push) = self.pushes.pop()
            && pop.target.is_some_and(|target| target.part == Part::All)
            && self.body.proofs[push].infallible
            && self.sources_are_unchanged(push)
        {
            let sources = std::mem::take(&mut self.body.code.instructions[push].sources);
            self.body.remove(push);
            let pop = &mut self.body.code.instructions[index];
            (pop.opcode, pop.sources) = (Opcode::Ld, sources);
        }
    }

    fn advance(&mut self, index: usize) {
        let instruction = &self.body.code.instructions[index];
        self.facts.advance(instruction);
        match instruction.opcode {
            Opcode::Push => self.pushes.push(index),
            Opcode::Depth => self.pushes.clear(),
            Opcode::Decl => self.changed.extend(instruction.names().map(|name| (name, index))),
            Opcode::PopFrame => (self.changed, self.own, self.pushes) = Default::default(),
            _ => {}
        }
        if let Some(target) = instruction.target {
            self.changed.insert(target.name, index);
            self.own.extend(self.body.overwrites(index).then_some(target.name));
        }
    }
}
