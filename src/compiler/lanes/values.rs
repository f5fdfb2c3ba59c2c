//! Lowers the values that a point holds.

use tetra_runtime::Primitive::{self, *};

use super::lower::Lowering;
use super::{Definition, Operation, Register, Source, row};
use crate::compiler::ir::{Node, Type, Value};
use crate::compiler::layout::lane_bit;
use crate::compiler::schedule::Point;

/// A `when` that guards fewer values than this is only a select.
const WORTH_SKIPPING: usize = 8;

fn is_comparison(primitive: Primitive) -> bool {
    matches!(primitive, Lt | Le | Eq | Ne | IntEq | IntLt | LongEq | LongLt)
}

impl Lowering<'_> {
    /// Where the caller finds a value that this code does not compute.
    pub fn source(&self, value: Value) -> Source {
        match *self.function.node(value) {
            Node::Constant(_, bits) => Source::Constant(bits as u32),
            Node::FrameInput(input) => Source::Input(input),
            Node::TextureLength(channel) => Source::TextureLength(channel),
            _ => Source::Export(self.schedule.exports.binary_search(&value).expect("it is an export") as u32),
        }
    }

    pub fn value(&mut self, value: Value) -> Register {
        if let Some(register) = self.values[value] {
            return register;
        }
        let of = self.function.type_of(value);
        if let Some(bits) = self.function.constant(value) {
            let register = self.given(of, Definition::Constant(bits));
            return *self.values[value].insert(register);
        }
        let source = self.source(value);
        if of != Type::Bool {
            self.kernel.slots.push(source);
            let register = self.given(of, Definition::Slot(self.kernel.slots.len() as u32 - 1));
            return *self.values[value].insert(register);
        }
        // A truth value is stored as a word, and tested afresh wherever it is needed.
        let slot = self.kernel.slots.iter().rposition(|&other| other == source).unwrap_or_else(|| {
            self.kernel.slots.push(source);
            self.kernel.slots.len() - 1
        });
        let (word, zero) = (self.given(Type::Int, Definition::Slot(slot as u32)), self.word(0));
        self.apply(IntLt, Type::Bool, &[word, zero])
    }

    /// A value as a word: a mask becomes all ones or zero.
    pub fn as_word(&mut self, register: Register) -> Register {
        if self.kernel.type_of(register) != Type::Bool {
            return register;
        }
        let (set, clear) = (self.word(u32::MAX), self.word(0));
        self.apply(Select, Type::Int, &[register, set, clear])
    }

    /// The operands of `value`, if this region computes it with `primitive`.
    fn computed_by(
        &self,
        value: Value,
        wanted: impl Fn(Primitive) -> bool,
    ) -> Option<(Primitive, [Value; 3])> {
        match *self.function.node(value) {
            Node::Apply(primitive, operands)
                if wanted(primitive) && self.region.values.contains_key(&value) =>
            {
                Some((primitive, operands))
            }
            _ => None,
        }
    }

    /// What `value` negates with `negation` and `true`, or else itself and `false`.
    fn without(&mut self, negation: Primitive, value: Value) -> (Register, bool) {
        match self.computed_by(value, |primitive| primitive == negation) {
            Some((_, [operand, ..])) => (self.value(operand), true),
            None => (self.value(value), false),
        }
    }

    /// A mask, and whether the condition is its opposite.
    pub fn condition(&mut self, value: Value) -> (Register, bool) {
        self.without(Not, value)
    }

    /// The running lanes in which a condition holds.
    pub fn running_where(&mut self, (condition, opposite): (Register, bool)) -> Register {
        match (self.mask, opposite) {
            (None, false) => condition,
            (None, true) => self.apply(Not, Type::Bool, &[condition]),
            (Some(mask), false) => self.apply(And, Type::Bool, &[mask, condition]),
            (Some(mask), true) => self.compute(Operation::AndNot, Type::Bool, &[mask, condition]),
        }
    }

    pub fn point(&mut self, point: Point) {
        let values = self.region.points.get(&point).map_or(&[][..], Vec::as_slice);
        for &value in values {
            let register = match *self.function.node(value) {
                Node::When([condition, ..]) => {
                    let guard = self.region.guard_of[&value];
                    let members = &self.region.guards[guard as usize].members;
                    if members.last() == Some(&value) {
                        self.when(Point { guard: Some(guard), ..point }, condition, members);
                    }
                    continue;
                }
                Node::Table(_) => {
                    self.place_table(value);
                    continue;
                }
                Node::Apply(primitive, operands) => {
                    self.primitive(primitive, self.function.type_of(value), operands)
                }
                Node::PixelInput(input) => self.read_row(row::INPUTS + usize::from(input)),
                Node::Pick { table, index } => self.pick(table, index, self.function.type_of(value)),
                Node::Fetch { channel, index } => self.fetch(channel, index),
                Node::Texel { channel, index } => {
                    self.texel(value, channel, index);
                    continue;
                }
                Node::Word { texel, position } => self.texels[&texel][usize::from(position)],
                Node::Neighbour { axis, second, value } => {
                    let bit = lane_bit(axis);
                    let register = self.value(value);
                    self.shuffle(register, |lane| if second { lane | bit } else { lane & !bit })
                }
                ref node => unreachable!("{node:?} is never placed"),
            };
            self.define(value, register);
        }
    }

    fn define(&mut self, value: Value, mut register: Register) {
        // A derivative counts as varying even where lowering can see that it is not.
        if !self.kernel.is_varying(register) && self.schedule.uniformity.is_varying(value) {
            let shared = std::mem::replace(&mut register, self.register_for(value, Definition::Single));
            self.compute_into(Operation::Copy, register, &[shared]);
        }
        self.values[value] = Some(register);
    }

    pub fn shuffle(&mut self, register: Register, source: impl Fn(u8) -> u8) -> Register {
        if self.kernel.is_varying(register) {
            self.compute(Operation::Shuffle([0, 1, 2, 3].map(source)), Type::Float, &[register])
        } else {
            register
        }
    }

    fn primitive(&mut self, primitive: Primitive, of: Type, [a, b, c]: [Value; 3]) -> Register {
        match primitive {
            Fma => {
                let [(a, first), (b, second), (c, negate_addend)] =
                    [a, b, c].map(|operand| self.without(Neg, operand));
                self.compute(
                    Operation::Fma { negate_product: first != second, negate_addend },
                    of,
                    &[a, b, c],
                )
            }
            Not if let Some((comparison, [x, y, _])) = self.computed_by(a, is_comparison) => {
                let operands = [self.value(x), self.value(y)];
                self.compute(Operation::Inverted(comparison), of, &operands)
            }
            Select if Some(self.truth(true)) == self.values[a] => self.value(b),
            Select
                if self.target.has_masked_extremes
                    && let Some((extreme, [x, y, _])) =
                        self.computed_by(c, |it| matches!(it, Lesser | Greater))
                    && x == b
                    && *self.function.node(a) == Node::Apply(Ne, [y; 3]) =>
            {
                let operands = [self.value(x), self.value(y)];
                self.compute(Operation::DroppingNan(extreme), of, &operands)
            }
            And => match [a, b].map(|operand| self.condition(operand)) {
                [(x, false), (y, false)] => self.apply(And, of, &[x, y]),
                [(x, false), (y, true)] | [(y, true), (x, false)] => {
                    self.compute(Operation::AndNot, of, &[x, y])
                }
                [_, (y, _)] => {
                    let x = self.value(a);
                    self.compute(Operation::AndNot, of, &[x, y])
                }
            },
            _ => {
                let mut operands = [self.value(a); 3];
                for (operand, value) in operands.iter_mut().zip([a, b, c]).take(primitive.arity()).skip(1) {
                    *operand = self.value(value);
                }
                self.apply(primitive, of, &operands[..primitive.arity()])
            }
        }
    }

    /// Computes the results of a `when`, skipping what is at `inside` if no running lane needs it.
    fn when(&mut self, inside: Point, condition: Value, group: &[Value]) {
        let operands = |value: Value| match *self.function.node(value) {
            Node::When(operands) => operands,
            _ => unreachable!("the group is of `when`s"),
        };
        let operands: Vec<[Value; 3]> = group.iter().copied().map(operands).collect();
        let (holds, otherwise): (_, Vec<_>) =
            (self.value(condition), operands.iter().map(|&[.., it]| self.value(it)).collect());
        let skip =
            self.region.points.get(&inside).is_some_and(|values| values.len() >= WORTH_SKIPPING).then(|| {
                let joined: Vec<_> =
                    group.iter().map(|&value| self.register_for(value, Definition::Single)).collect();
                let is_private = group.iter().all(|value| !self.region.seen_by_neighbours.contains(value));
                let needing = if self.kernel.is_varying(holds) && is_private {
                    self.running_where((holds, false))
                } else {
                    holds
                };
                let target = self.kernel.label(joined.clone());
                self.branch(needing, false, target, otherwise.clone());
                (target, joined)
            });
        self.scoped(|this| this.point(inside));
        let mut results = Vec::new();
        for ((&value, &[_, then, _]), otherwise) in group.iter().zip(&operands).zip(otherwise) {
            let then = self.value(then);
            let is_certain = skip.is_some() && !self.kernel.is_varying(holds);
            results.push(if is_certain {
                then
            } else {
                let result = self.register_for(value, Definition::Single);
                self.select_into(result, [holds, then, otherwise]);
                result
            });
        }
        if let Some((target, joined)) = skip {
            self.arrive(target, results);
            results = joined;
        }
        group.iter().zip(results).for_each(|(&value, register)| self.define(value, register));
    }

    pub fn register_for(&mut self, value: Value, definition: Definition) -> Register {
        self.kernel.register(
            self.function.type_of(value),
            definition,
            self.schedule.uniformity.is_varying(value),
        )
    }
}
