//! Finds the [`Facts`] that hold at the start of each block, whichever way it is reached.

use std::collections::BTreeSet;

use cranelift_entity::EntityRef;
use fixedbitset::FixedBitSet;
use rustc_hash::FxHashMap;

use super::body::{Body, Budget};
use super::facts::{Fact, Facts, Outcome};
use super::graph::PassGraph;
use super::partial::{Partial, Shape};
use super::sharing::Sharing;
use crate::program::link::Builtin;
use crate::program::semantics::Kind;
use crate::program::{Code, Name, Opcode, Part};

/// `live` bounds the names worth following in each block. A block that never runs gets `None`.
pub(super) fn run(
    body: &Body,
    graph: &PassGraph,
    sharing: &Sharing,
    live: &[FixedBitSet],
    budget: &mut Budget,
) -> Option<Vec<Option<Facts>>> {
    let (code, functions) = (&*body.code, graph.functions());
    let mut callers = FxHashMap::<_, Vec<_>>::default();
    for (number, block) in graph.blocks.iter().enumerate() {
        if let Some(callee) = block.callee {
            callers.entry(functions[callee]).or_default().push(number);
        }
    }
    let mut analysis = Analysis {
        code,
        graph,
        sharing,
        live,
        functions,
        callers,
        retval: code.find_name("retval"),
        facts: vec![None; graph.blocks.len()],
        pending: BTreeSet::new(),
        returned: FxHashMap::default(),
        written: FxHashMap::default(),
        written_changed: false,
    };
    analysis.flow(0, &initial(body));
    loop {
        while let Some(number) = analysis.pending.pop_first() {
            analysis.visit(number, budget)?;
        }
        if !std::mem::take(&mut analysis.written_changed) {
            return Some(analysis.facts);
        }
        analysis.pending.extend(analysis.callers.values().flatten());
    }
}

fn initial(body: &Body) -> Facts {
    let mut names = FxHashMap::default();
    // A shader's inputs do not exist when it is run as a plain program.
    for (name, builtin) in Builtin::named_in(body.code, body.kind) {
        let shape = Shape::unknown(Kind::Float, builtin.slots().len());
        names.insert(name, Fact { assigned: false, ..Fact::holding(Some(shape)) });
    }
    for uniform in &body.code.uniforms {
        let kind = uniform.default.first().map(|literal| Shape::literal(&Partial::default(), literal).kind);
        let shape =
            kind.filter(|&kind| kind != Kind::Text).map(|kind| Shape::unknown(kind, uniform.default.len()));
        names.insert(uniform.name, Fact::holding(shape));
    }
    Facts { names, ieee: body.code.ieee }
}

struct Analysis<'a> {
    code: &'a Code,
    graph: &'a PassGraph,
    sharing: &'a Sharing,
    live: &'a [FixedBitSet],
    functions: Vec<usize>,
    /// For each function, the blocks that call it.
    callers: FxHashMap<usize, Vec<usize>>,
    retval: Option<Name>,
    facts: Vec<Option<Facts>>,
    pending: BTreeSet<usize>,
    /// For each function that returns, the names that it is sure to set in its caller, and to what.
    returned: FxHashMap<usize, FxHashMap<Name, Fact>>,
    /// For each clobbered name, all that any function gives it.
    written: FxHashMap<Name, Fact>,
    written_changed: bool,
}

/// Keeps what also holds in `other`, and says whether anything was lost.
fn widen_all(known: &mut FxHashMap<Name, Fact>, other: &FxHashMap<Name, Fact>) -> bool {
    let nothing = Fact::default();
    known
        .iter_mut()
        .fold(false, |changed, (name, fact)| fact.widen(other.get(name).unwrap_or(&nothing)) | changed)
}

impl Analysis<'_> {
    fn visit(&mut self, number: usize, budget: &mut Budget) -> Option<()> {
        let block = &self.graph.blocks[number];
        let Some(mut facts) = self.facts[number].clone() else { return Some(()) };
        budget.spend(4 * facts.names.len())?;
        let (mut opcode, mut outcome, mut handed_back) =
            (Opcode::Halt, Outcome::default(), FxHashMap::default());
        for instruction in &self.code.instructions[block.instructions.clone()] {
            (opcode, outcome) = (instruction.opcode, facts.advance(instruction));
            budget.spend(16 + instruction.sources.len() + outcome.result.as_ref().map_or(0, Shape::len))?;
            let Some(target) = instruction.target.filter(|_| block.in_function) else { continue };
            if opcode == Opcode::Ldc && target.part == Part::All {
                let fact = Fact::holding(outcome.result.take());
                self.record_write(target.name, fact.clone());
                handed_back.insert(target.name, fact);
            } else {
                self.record_write(target.name, facts.get(target.name));
                handed_back.remove(&target.name);
            }
        }
        if opcode == Opcode::Ret {
            let assigned = !self.code.instructions[block.instructions.end - 1].sources.is_empty();
            let result = Fact { assigned, ..Fact::holding(outcome.result.take()) };
            handed_back.extend(self.retval.map(|retval| (retval, result)));
            self.record_return(self.functions[number], handed_back);
        }
        if let Some(callee) = block.callee {
            self.flow(callee, &facts);
            if self.return_from(callee, &mut facts) {
                self.flow(number + 1, &facts);
            }
        } else if opcode == Opcode::Halt && block.in_root {
            self.call_main(&facts);
        } else {
            let certain = outcome.taken.map(|taken| block.successors[usize::from(taken)]);
            for &successor in block.successors.iter().filter(|&&it| certain.is_none_or(|only| only == it)) {
                self.flow(successor, &facts);
            }
        }
        Some(())
    }

    fn record_write(&mut self, name: Name, fact: Fact) {
        if self.sharing.clobbered[name.index()] {
            self.written_changed |= !self.written.contains_key(&name);
            self.written_changed |= self.written.entry(name).or_insert_with(|| fact.clone()).widen(&fact);
        }
    }

    fn record_return(&mut self, function: usize, handed_back: FxHashMap<Name, Fact>) {
        let changed = match self.returned.get_mut(&function) {
            Some(known) => widen_all(known, &handed_back),
            None => self.returned.insert(function, handed_back).is_none(),
        };
        if changed {
            self.pending.extend(self.callers.get(&function).into_iter().flatten());
        }
    }

    /// Makes the facts from before a call into those after it, if it is known to return.
    fn return_from(&self, callee: usize, facts: &mut Facts) -> bool {
        let Some(handed_back) = self.returned.get(&self.functions[callee]) else { return false };
        for (name, fact) in &mut facts.names {
            if let Some(written) = self.written.get(name) {
                fact.widen(written);
            }
        }
        facts.names.extend(handed_back.clone());
        true
    }

    fn flow(&mut self, number: usize, facts: &Facts) {
        self.merge(number, facts);
        if self.graph.main == Some(number) {
            self.call_main(facts);
        }
    }

    /// Follows the renderer into `main`.
    fn call_main(&mut self, facts: &Facts) {
        let Some(main) = self.graph.main else { return };
        let argument = match self.code.find_name("fragCoord") {
            Some(name) => Fact { assigned: true, ..facts.get(name) },
            None => Fact::holding(Some(Shape::unknown(Kind::Float, Builtin::FragCoord.slots().len()))),
        };
        let mut facts = facts.clone();
        facts.names.extend(self.code.find_name("arg0").map(|name| (name, argument)));
        self.merge(main, &facts);
    }

    fn merge(&mut self, number: usize, facts: &Facts) {
        let changed = match &mut self.facts[number] {
            Some(known) => widen_all(&mut known.names, &facts.names),
            unknown => {
                let live = facts.names.iter().filter(|(name, _)| self.live[number][name.index()]);
                *unknown =
                    Some(Facts { names: live.map(|(&name, fact)| (name, fact.clone())).collect(), ..*facts });
                true
            }
        };
        if changed {
            self.pending.insert(number);
        }
    }
}
