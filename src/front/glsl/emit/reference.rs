//! Variables and their parts, as things to read and write.

use rustc_hash::FxHashSet;
use smallvec::SmallVec;

use super::Emitter;
use super::value::{Run, Value, swizzle};
use crate::front::glsl::tree::{Expr, ExprKind, Variable};
use crate::front::glsl::types::Leaves;
use crate::program::{Index, Opcode, Part, Place};

/// An index known only at run time, among `count` items of `stride` numbers each.
#[derive(Clone)]
struct Step {
    index: Value,
    count: u32,
    stride: u32,
}

/// Part of one leaf: `run`, moved along by every step.
#[derive(Clone)]
struct Slot {
    run: Run,
    steps: Vec<Step>,
}

#[derive(Clone, Default)]
pub struct Reference {
    slots: Leaves<Slot>,
    /// Chooses elements of the only slot.
    elements: Option<SmallVec<[u32; 4]>>,
}

impl Reference {
    fn to(runs: impl Iterator<Item = Run>) -> Self {
        Self { slots: runs.map(|run| Slot { run, steps: Vec::new() }).collect(), elements: None }
    }

    fn choose(&mut self, chosen: impl Iterator<Item = u32>) {
        let chosen: SmallVec<[u32; 4]> = match self.elements.take() {
            Some(earlier) => chosen.map(|element| earlier[element as usize]).collect(),
            None => chosen.collect(),
        };
        if chosen.windows(2).all(|pair| pair[0] + 1 == pair[1]) {
            self.slots[0].run = self.slots[0].run.part(chosen[0], chosen.len() as u32);
        } else {
            self.elements = Some(chosen);
        }
    }
}

fn is_part_of_variable(expr: &Expr) -> bool {
    match expr.kind {
        ExprKind::Field(_) | ExprKind::Shuffle(_) | ExprKind::Index => is_part_of_variable(&expr.operands[0]),
        kind => matches!(kind, ExprKind::Variable(_)),
    }
}

impl<'a> Emitter<'a> {
    pub(super) fn whole(&mut self, variable: &Variable) -> Reference {
        let leaves = self.variable(variable).into_iter().zip(variable.ty.leaves());
        Reference::to(leaves.map(|(name, leaf)| Run::whole(name, leaf.length)))
    }

    /// What is not part of a variable is first put in a temporary.
    pub(super) fn reference(&mut self, expr: &Expr<'a>) -> Reference {
        let is_folded = expr.constant.is_some() && expr.ty.scalar().is_some();
        match expr.kind {
            ExprKind::Variable(variable) if !is_folded => self.whole(variable),
            ExprKind::Field(field) => {
                let mut base = self.reference(&expr.operands[0]);
                base.slots = base.slots.drain(field.first_leaf..).take(field.ty.leaf_count()).collect();
                base
            }
            ExprKind::Shuffle(elements) if elements.len() <= 4 && !is_folded => {
                let mut base = self.reference(&expr.operands[0]);
                base.choose(elements.iter().map(|&element| element.into()));
                base
            }
            ExprKind::Index => self.element_reference(&expr.operands[0], &expr.operands[1]),
            _ => {
                let values = self.leaves(expr);
                Reference::to(values.into_iter().map(|value| self.run(value)))
            }
        }
    }

    fn element_reference(&mut self, base: &Expr<'a>, index: &Expr<'a>) -> Reference {
        let (_, count) = base.ty.indexed().expect("the checker allows no other base");
        let mut reference = self.reference(base);
        if index.writes && is_part_of_variable(base) {
            self.pin(&mut reference);
        } else if index.writes {
            // A value such as `vec2(v)` may still lie in the variable that the index changes.
            let values = self.read(&reference);
            reference = Reference::to(self.copies(values).into_iter().map(|value| self.run(value)));
        }
        if reference.elements.is_some() && base.ty.size() != count {
            // A small matrix, rearranged. Nothing writes to one.
            let values = self.read(&reference);
            reference = Reference::to(values.into_iter().map(|value| self.run(value)));
        }
        match (index.constant, reference.elements.is_some()) {
            (Some(&[index]), true) => reference.choose([index].into_iter()),
            (Some(&[index]), false) => reference.slots.iter_mut().for_each(|Slot { run, .. }| {
                *run = run.part(index * (run.length / count), run.length / count);
            }),
            _ => {
                let mut index = self.value(index);
                let mut count = count;
                if let Some(elements) = reference.elements.take() {
                    let table = self.run(elements.into_iter().map(Value::int).collect());
                    let steps = vec![Step { index, count, stride: 1 }];
                    index = self.read_slot(&Slot { run: table.part(0, 1), steps });
                    count = reference.slots[0].run.length;
                }
                for Slot { run, steps } in reference.slots.iter_mut().filter(|_| count > 1) {
                    run.length /= count;
                    steps.push(Step { index: index.clone(), count, stride: run.length });
                }
            }
        }
        reference
    }

    /// Keeps a reference where it is, whatever happens to the variables in its indices.
    pub(super) fn pin(&mut self, reference: &mut Reference) {
        for step in reference.slots.iter_mut().flat_map(|slot| &mut slot.steps) {
            step.index = self.copy(std::mem::take(&mut step.index)).clone();
        }
    }

    fn place(&mut self, Slot { run, steps }: &Slot) -> Place {
        if steps.is_empty() {
            return run.place();
        }
        let mut start = (run.start > 0).then(|| Value::int(run.start));
        for Step { index, count, stride } in steps {
            let mut offset = index.clone();
            // Tetra clamps into the whole variable, which is enough only if the index spans that.
            if count * stride != run.total || *stride != run.length {
                offset = self.update_with(Opcode::Clamp, offset, [Value::int(0), Value::int(count - 1)]);
            }
            if *stride > 1 {
                offset = self.update(Opcode::Mul, offset, Value::int(*stride));
            }
            start = Some(match start {
                Some(start) => self.update(Opcode::Add, offset, start),
                None => offset,
            });
        }
        let start = start.unwrap_or_default();
        let name = match start.run() {
            Some(Run { name, total: 1, .. }) => name,
            _ => self.scratch(start),
        };
        Place { name: run.name, part: Part::Range { start: Index::Variable(name), length: run.length } }
    }

    fn read_slot(&mut self, slot: &Slot) -> Value {
        if slot.steps.is_empty() {
            return slot.run.into();
        }
        let place = self.place(slot);
        self.result(Opcode::Ld, slot.run.length, [place.into()])
    }

    pub(super) fn read(&mut self, reference: &Reference) -> Leaves<Value> {
        let mut values: Leaves<Value> = reference.slots.iter().map(|slot| self.read_slot(slot)).collect();
        if let Some(elements) = &reference.elements {
            values[0] = values[0].pick(elements.iter().copied());
        }
        values
    }

    pub(super) fn write(&mut self, reference: &Reference, mut values: Leaves<Value>) {
        if let Some(elements) = &reference.elements {
            return self.scatter(&reference.slots[0], elements, values.remove(0));
        }
        let mut reference = reference.clone();
        if values.len() > 1 {
            // One field's new value, or the index, may be another field that is about to change.
            let written: FxHashSet<_> = reference.slots.iter().map(|slot| slot.run.name).collect();
            let is_at_risk = |value: &Value| value.names().any(|name| written.contains(&name));
            for value in values.iter_mut().filter(|value| is_at_risk(value)) {
                *value = self.copy(std::mem::take(value));
            }
            if reference.slots[0].steps.iter().any(|step| is_at_risk(&step.index)) {
                self.pin(&mut reference);
            }
        }
        for (slot, value) in reference.slots.iter().zip(values) {
            let place = self.place(slot);
            self.listing.load(place, value);
        }
    }

    /// Writes to elements that are not consecutive.
    fn scatter(&mut self, slot: &Slot, elements: &[u32], value: Value) {
        let Run { name, total, start, length } = slot.run;
        if slot.steps.is_empty() && total <= 4 {
            return self
                .listing
                .load(Place { name, part: swizzle(elements.iter().map(|element| start + element)) }, value);
        }
        let old = self.read_slot(slot);
        let element = |index| match elements.iter().position(|&element| element == index) {
            Some(position) => value.element(position as u32),
            None => old.element(index),
        };
        let place = self.place(slot);
        self.listing.load(place, (0..length).map(element).collect());
    }
}
