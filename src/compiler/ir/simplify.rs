//! Algebraic rules. Each gives the very same bits for every input, except for which NaN.
//!
//! They apply whenever a value is made, since lifting needs constants folded to decide branches.

use tetra_runtime::Primitive::{self, *};

use super::{Dag, Node, Type, Value};

const ONE: u32 = 1f32.to_bits();
const SIGN: u32 = 0x8000_0000;

impl Dag {
    /// The bits of a constant that is not a long.
    pub fn word(&self, value: Value) -> Option<u32> {
        self.function
            .constant(value)
            .filter(|_| self.function.type_of(value) != Type::Long)
            .map(|bits| bits as u32)
    }

    pub fn new_word(&mut self, bits: u32) -> Value {
        self.constant(Type::Int, bits.into())
    }

    /// The operands of `value`, if `primitive` made it.
    pub fn made_by(&self, value: Value, primitive: Primitive) -> Option<[Value; 3]> {
        match *self.function.node(value) {
            Node::Apply(found, operands) if found == primitive => Some(operands),
            _ => None,
        }
    }

    fn operand_of(&self, value: Value, primitive: Primitive) -> Option<Value> {
        self.made_by(value, primitive).map(|[operand, ..]| operand)
    }

    pub fn unary(&mut self, primitive: Primitive, a: Value) -> Value {
        self.apply(primitive, [a; 3])
    }

    pub fn binary(&mut self, primitive: Primitive, a: Value, b: Value) -> Value {
        self.apply(primitive, [a, b, a])
    }

    /// A simpler form of an operation, not all of whose operands are constants.
    pub(super) fn simplify(&mut self, primitive: Primitive, operands: [Value; 3]) -> Option<Value> {
        match primitive {
            Select => self.simplify_select(operands),
            And | Or | Not => self.simplify_logic(primitive, operands),
            Lt | Le | Eq | Ne | IntEq | IntLt | IntToFloat | FloatToInt => {
                self.simplify_test(primitive, operands)
            }
            Neg | Abs | Floor | Ceil | Trunc | Round | Add | Sub | Mul | Div | Fma => {
                self.simplify_float(primitive, operands)
            }
            _ => self.simplify_integer(primitive, operands),
        }
    }

    fn simplify_float(&mut self, primitive: Primitive, [a, b, c]: [Value; 3]) -> Option<Value> {
        let (negated_a, negated_b, k) = (self.operand_of(a, Neg), self.operand_of(b, Neg), self.word(b));
        let is_integral =
            || matches!(self.function.node(a), Node::Apply(Floor | Ceil | Trunc | Round | IntToFloat, _));
        Some(match (primitive, negated_a, negated_b, k) {
            (Neg, Some(x), ..) => x,
            (Abs, Some(x), ..) => self.unary(Abs, x),
            (Abs, ..) if self.made_by(a, Abs).is_some() => a,
            (Floor | Ceil | Trunc | Round, ..) if is_integral() => a,
            (Add, .., Some(SIGN)) | (Sub, .., Some(0)) | (Mul | Div, .., Some(ONE)) => a,
            (Add, _, Some(y), _) => self.binary(Sub, a, y),
            (Add, Some(x), ..) => self.binary(Sub, b, x),
            (Sub, _, Some(y), _) => self.binary(Add, a, y),
            (Sub, .., Some(k)) => {
                let opposite = self.new_word(k ^ SIGN);
                self.binary(Add, a, opposite)
            }
            (Mul, .., Some(k)) if k == ONE | SIGN => self.unary(Neg, a),
            (Fma, .., Some(ONE)) => self.binary(Add, a, c),
            (Fma, .., Some(k)) if k == ONE | SIGN => self.binary(Sub, c, a),
            (Mul | Div | Fma, Some(x), Some(y), _) => self.apply(primitive, [x, y, c]),
            (Mul | Div | Fma, Some(x), _, Some(k)) => {
                let opposite = self.new_word(k ^ SIGN);
                self.apply(primitive, [x, opposite, c])
            }
            (Mul | Fma, ..) if a == b && self.made_by(a, Abs).is_some() => {
                let x = self.operand_of(a, Abs)?;
                self.apply(primitive, [x, x, c])
            }
            (Div, .., Some(k))
                if k << 9 == 0 && f32::from_bits(k).is_normal() && f32::from_bits(k).recip().is_normal() =>
            {
                let reciprocal = self.new_word(f32::from_bits(k).recip().to_bits());
                self.binary(Mul, a, reciprocal)
            }
            (Fma, .., Some(k)) => {
                let (x, y) = (f32::from_bits(self.word(a)?), f32::from_bits(k));
                let exact = f64::from(x * y) == f64::from(x) * f64::from(y);
                let product = exact.then(|| self.new_word((x * y).to_bits()))?;
                self.binary(Add, c, product)
            }
            _ => return None,
        })
    }

    fn simplify_integer(&mut self, primitive: Primitive, [a, b, _]: [Value; 3]) -> Option<Value> {
        Some(match (primitive, self.word(b)?) {
            (IntAdd | BitOr | BitXor | ShiftLeft | ShiftRight | ShiftRightSigned, 0)
            | (IntMul, 1)
            | (BitAnd, u32::MAX) => a,
            (IntMul | BitAnd | UintMin, 0) => b,
            (IntSub, k) => {
                let opposite = self.new_word(k.wrapping_neg());
                self.binary(IntAdd, a, opposite)
            }
            (IntMul, k) if k.is_power_of_two() => {
                let count = self.new_word(k.ilog2());
                self.binary(ShiftLeft, a, count)
            }
            (IntAdd | IntMul | IntMin | IntMax | UintMin | BitAnd | BitOr | BitXor, _) => {
                let [x, inner, _] =
                    self.made_by(a, primitive).filter(|&[_, inner, _]| self.word(inner).is_some())?;
                let both = self.binary(primitive, inner, b);
                self.binary(primitive, x, both)
            }
            _ => return None,
        })
    }

    /// Comparisons and conversions, which see through a choice between constants.
    fn simplify_test(&mut self, primitive: Primitive, operands: [Value; 3]) -> Option<Value> {
        let [a, b, _] = operands;
        if a == b && (primitive == IntEq || matches!(primitive, Eq | Ne) && self.is_never_nan(a)) {
            return Some(self.truth(primitive != Ne));
        }
        let chosen = if self.word(a).is_some() { b } else { a };
        let [condition, x, y] = self.made_by(chosen, Select)?;
        if ![x, y]
            .iter()
            .chain(operands.iter().filter(|&&operand| operand != chosen))
            .all(|&it| self.word(it).is_some())
        {
            return None;
        }
        let [x, y] =
            [x, y].map(|arm| self.apply(primitive, operands.map(|it| if it == chosen { arm } else { it })));
        Some(self.apply(Select, [condition, x, y]))
    }

    fn simplify_logic(&mut self, primitive: Primitive, [a, b, _]: [Value; 3]) -> Option<Value> {
        if primitive == Not {
            return match *self.function.node(a) {
                Node::Apply(Not, [x, ..]) => Some(x),
                Node::Apply(Eq, operands) => Some(self.apply(Ne, operands)),
                Node::Apply(Ne, operands) => Some(self.apply(Eq, operands)),
                _ => None,
            };
        }
        let deciding = self.truth(primitive == Or);
        if b == deciding || self.operand_of(a, Not) == Some(b) || self.operand_of(b, Not) == Some(a) {
            return Some(deciding);
        }
        (a == b || self.word(b).is_some()).then_some(a)
    }

    /// The boolean that `value` is the float 1 or 0 for.
    fn as_flag(&self, value: Value) -> Option<(Value, bool)> {
        match (self.word(value), self.made_by(value, Select)) {
            (Some(bits @ (0 | ONE)), _) => Some((self.truth(bits == ONE), true)),
            (_, Some([condition, x, y])) => match (self.word(x)?, self.word(y)?) {
                (ONE, 0) => Some((condition, true)),
                (0, ONE) => Some((condition, false)),
                _ => None,
            },
            _ => None,
        }
    }

    fn simplify_select(&mut self, [condition, a, b]: [Value; 3]) -> Option<Value> {
        if a == b || condition == self.truth(true) {
            return Some(a);
        } else if condition == self.truth(false) {
            return Some(b);
        } else if self.function.type_of(a) == Type::Bool {
            let opposite = self.unary(Not, condition);
            return Some(match (self.word(a), self.word(b)) {
                (Some(1), _) => self.binary(Or, condition, b),
                (_, Some(1)) => self.binary(Or, opposite, a),
                _ => {
                    let (first, second) = (self.binary(And, condition, a), self.binary(And, opposite, b));
                    self.binary(Or, first, second)
                }
            });
        } else if let Some(opposite) = self.operand_of(condition, Not) {
            return Some(self.apply(Select, [opposite, b, a]));
        } else if let Some([_, x, _]) = self.made_by(a, Select).filter(|&[inner, ..]| inner == condition) {
            return Some(self.apply(Select, [condition, x, b]));
        } else if let Some([_, _, y]) = self.made_by(b, Select).filter(|&[inner, ..]| inner == condition) {
            return Some(self.apply(Select, [condition, a, y]));
        } else if self.word(a).is_some() && self.word(b).is_some() {
            return None;
        }
        // Tetra's truth values are floats. Keeping them in this form lets a test undo it.
        let [x, y] = [self.as_flag(a)?, self.as_flag(b)?]
            .map(|(truth, as_is)| if as_is { truth } else { self.unary(Not, truth) });
        let (truth, one, zero) =
            (self.apply(Select, [condition, x, y]), self.new_word(ONE), self.new_word(0));
        Some(self.apply(Select, [truth, one, zero]))
    }
}
