//! Lowers the values that a spot holds.

use rustc_hash::FxHashMap;
use tetra_runtime::Primitive::{self, *};

use super::lower::{Lanes, Lowering};
use super::{Class, Home, Operation, Source, row};
use crate::compiler::ir::{Node, Value};
use crate::compiler::schedule::Spot;
use crate::program::semantics::Axis;

/// A `when` that guards fewer values than this is only a select.
const WORTH_SKIPPING: usize = 8;

fn is_comparison(primitive: Primitive) -> bool {
    matches!(primitive, Lt | Le | Eq | Ne | IntEq | IntLt | LongEq | LongLt)
}

/// The bit in which the numbers of two neighbouring lanes differ.
pub(super) fn lane_bit(axis: Axis) -> u8 {
    if axis == Axis::X { 1 } else { 2 }
}

impl Lowering<'_> {
    /// Where the caller finds a value that this code does not compute.
    pub fn source(&self, value: Value) -> Source {
        match *self.function.node(value) {
            Node::Constant(_, bits) => Source::Constant(bits as u32),
            Node::FrameInput(input) => Source::Input(input),
            _ => Source::Export(self.schedule.exports.binary_search(&value).expect("it is an export") as u32),
        }
    }

    pub fn value(&mut self, value: Value) -> Lanes {
        if let Some(lanes) = self.values[value] {
            return lanes;
        }
        let class = self.function.type_of(value);
        if let Some(bits) = self.function.constant(value) {
            let lanes = self.given(class, Home::Constant(bits));
            return *self.values[value].insert(lanes);
        }
        let source = self.source(value);
        if class != Class::Truth {
            self.code.slots.push(source);
            let lanes = self.given(class, Home::Slot(self.code.slots.len() as u32 - 1));
            return *self.values[value].insert(lanes);
        }
        // A truth value is stored as a word, and tested afresh wherever it is needed.
        let slot = self.code.slots.iter().rposition(|&other| other == source).unwrap_or_else(|| {
            self.code.slots.push(source);
            self.code.slots.len() - 1
        });
        let (word, zero) = (self.given(Class::Int, Home::Slot(slot as u32)), self.word(0));
        self.apply(IntLt, Class::Truth, &[word, zero])
    }

    /// A value as a word: a mask becomes all ones or zero.
    pub fn as_word(&mut self, lanes: Lanes) -> Lanes {
        if self.class(lanes) != Class::Truth {
            return lanes;
        }
        let (set, clear) = (self.word(u32::MAX), self.word(0));
        self.apply(Select, Class::Int, &[lanes, set, clear])
    }

    /// The operands of `value`, if this part computes it with `primitive`.
    fn computed_by(
        &self,
        value: Value,
        wanted: impl Fn(Primitive) -> bool,
    ) -> Option<(Primitive, [Value; 3])> {
        match *self.function.node(value) {
            Node::Apply(primitive, operands)
                if wanted(primitive) && self.part.values.contains_key(&value) =>
            {
                Some((primitive, operands))
            }
            _ => None,
        }
    }

    /// What `value` negates with `negation` and `true`, or else itself and `false`.
    fn without(&mut self, negation: Primitive, value: Value) -> (Lanes, bool) {
        match self.computed_by(value, |primitive| primitive == negation) {
            Some((_, [operand, ..])) => (self.value(operand), true),
            None => (self.value(value), false),
        }
    }

    /// A mask, and whether the condition is its opposite.
    pub fn condition(&mut self, value: Value) -> (Lanes, bool) {
        self.without(Not, value)
    }

    /// The running lanes in which a condition holds.
    pub fn running_where(&mut self, (condition, opposite): (Lanes, bool)) -> Lanes {
        match (self.mask, opposite) {
            (None, false) => condition,
            (None, true) => self.apply(Not, Class::Truth, &[condition]),
            (Some(mask), false) => self.apply(And, Class::Truth, &[mask, condition]),
            (Some(mask), true) => self.compute(Operation::AndNot, Class::Truth, &[mask, condition]),
        }
    }

    pub fn spot(&mut self, spot: Spot) {
        let values = self.part.spots.get(&spot).map_or(&[][..], Vec::as_slice);
        let mut groups = FxHashMap::<_, Vec<Value>>::default();
        for &value in values {
            if let Node::When { operands: [condition, ..], latest } = *self.function.node(value) {
                groups.entry((condition, latest)).or_default().push(value);
            }
        }
        for &value in values {
            let lanes = match *self.function.node(value) {
                Node::When { operands: [condition, ..], latest } => {
                    if let Some(group) = groups.remove(&(condition, latest)) {
                        let guard = Some(self.part.guards[&(spot, condition, latest)]);
                        self.when(Spot { guard, ..spot }, condition, &group);
                    }
                    continue;
                }
                Node::Table(table) => {
                    self.store_table(value, table);
                    continue;
                }
                Node::Apply(primitive, operands) => {
                    self.primitive(primitive, self.function.type_of(value), operands)
                }
                Node::PixelInput(input) => self.read_row(row::INPUTS + usize::from(input)),
                Node::Pick { table, index } => self.pick(table, index, self.function.type_of(value)),
                Node::Fetch { channel, index } => self.fetch(channel, index, 0, Class::Int),
                Node::Texel { channel, index } => {
                    self.texel(value, channel, index);
                    continue;
                }
                Node::Word { texel, position } => self.texels[&texel][usize::from(position)],
                Node::Neighbour { axis, second, value } => {
                    let bit = lane_bit(axis);
                    let lanes = self.value(value);
                    self.shuffle(lanes, |lane| if second { lane | bit } else { lane & !bit })
                }
                ref node => unreachable!("{node:?} is never placed"),
            };
            self.define(value, lanes);
        }
    }

    fn define(&mut self, value: Value, mut lanes: Lanes) {
        // A derivative counts as varying even where lowering can see that it is not.
        if !lanes.is_varying && self.schedule.levels.is_varying(value) {
            let shared = std::mem::replace(&mut lanes, self.registers_for(value, Home::Single));
            self.compute_into(Operation::Copy, lanes, &[shared]);
        }
        self.values[value] = Some(lanes);
    }

    pub fn shuffle(&mut self, lanes: Lanes, source: impl Fn(u8) -> u8) -> Lanes {
        if lanes.is_varying {
            self.compute(Operation::Shuffle([0, 1, 2, 3].map(source)), Class::Float, &[lanes])
        } else {
            lanes
        }
    }

    fn primitive(&mut self, primitive: Primitive, class: Class, [a, b, c]: [Value; 3]) -> Lanes {
        match primitive {
            Fma => {
                let [(a, first), (b, second), (c, negate_addend)] =
                    [a, b, c].map(|operand| self.without(Neg, operand));
                self.compute(
                    Operation::Fma { negate_product: first != second, negate_addend },
                    class,
                    &[a, b, c],
                )
            }
            Not if let Some((comparison, [x, y, _])) = self.computed_by(a, is_comparison) => {
                let operands = [self.value(x), self.value(y)];
                self.compute(Operation::Inverted(comparison), class, &operands)
            }
            Select if Some(self.truth(true)) == self.values[a] => self.value(b),
            Select
                if self.code.width == 16
                    && let Some((extreme, [x, y, _])) =
                        self.computed_by(c, |it| matches!(it, Lesser | Greater))
                    && x == b
                    && *self.function.node(a) == Node::Apply(Ne, [y; 3]) =>
            {
                let operands = [self.value(x), self.value(y)];
                self.compute(Operation::DroppingNan(extreme), class, &operands)
            }
            And => match [a, b].map(|operand| self.condition(operand)) {
                [(x, false), (y, false)] => self.apply(And, class, &[x, y]),
                [(x, false), (y, true)] | [(y, true), (x, false)] => {
                    self.compute(Operation::AndNot, class, &[x, y])
                }
                [_, (y, _)] => {
                    let x = self.value(a);
                    self.compute(Operation::AndNot, class, &[x, y])
                }
            },
            _ => {
                let mut operands = [self.value(a); 3];
                for (operand, value) in operands.iter_mut().zip([a, b, c]).take(primitive.arity()).skip(1) {
                    *operand = self.value(value);
                }
                self.apply(primitive, class, &operands[..primitive.arity()])
            }
        }
    }

    /// Computes the results of a `when`, skipping what is at `inside` if no running lane needs it.
    fn when(&mut self, inside: Spot, condition: Value, group: &[Value]) {
        let operands = |value: Value| match *self.function.node(value) {
            Node::When { operands, .. } => operands,
            _ => unreachable!("the group is of `when`s"),
        };
        let operands: Vec<[Value; 3]> = group.iter().copied().map(operands).collect();
        let (holds, otherwise): (_, Vec<_>) =
            (self.value(condition), operands.iter().map(|&[.., it]| self.value(it)).collect());
        let skip =
            self.part.spots.get(&inside).is_some_and(|values| values.len() >= WORTH_SKIPPING).then(|| {
                let joined: Vec<_> =
                    group.iter().map(|&value| self.registers_for(value, Home::Single)).collect();
                let is_private = group.iter().all(|value| !self.part.seen_by_neighbours.contains(value));
                let needing =
                    if holds.is_varying && is_private { self.running_where((holds, false)) } else { holds };
                let target = self.target(&joined);
                self.branch(needing, false, target, self.arguments(&joined, &otherwise));
                (target, joined)
            });
        self.spot(inside);
        let mut results = Vec::new();
        for ((&value, &[_, then, _]), otherwise) in group.iter().zip(&operands).zip(otherwise) {
            let then = self.value(then);
            let is_certain = skip.is_some() && !holds.is_varying;
            results.push(if is_certain {
                then
            } else {
                let result = self.registers_for(value, Home::Single);
                self.select_into(result, [holds, then, otherwise]);
                result
            });
        }
        if let Some((target, joined)) = skip {
            self.arrive(target, self.arguments(&joined, &results));
            results = joined;
        }
        group.iter().zip(results).for_each(|(&value, lanes)| self.define(value, lanes));
    }

    pub fn registers_for(&mut self, value: Value, home: Home) -> Lanes {
        self.registers(self.function.type_of(value), home, self.schedule.levels.is_varying(value))
    }
}
