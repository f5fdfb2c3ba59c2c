//! What can be known of a word, read as a float, from what is known of its operands.

use tetra_runtime::Bits;
use tetra_runtime::Primitive::{self, *};

/// A set of words. A truth value is the word 0 or 1.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Range {
    /// Inclusive bounds on all but NaN. They do not tell the two zeros apart.
    pub low: f32,
    pub high: f32,
    pub may_be_nan: bool,
    /// Whether the sign bit may be set, be it in a zero or a NaN.
    pub may_be_signed: bool,
}

impl Range {
    pub const ANY: Self = Self { may_be_nan: true, ..Self::NOT_NAN };
    pub const NOT_NAN: Self =
        Self { low: f32::NEG_INFINITY, high: f32::INFINITY, may_be_nan: false, may_be_signed: true };

    pub fn exactly(bits: Bits) -> Self {
        let x = f32::from_bits(bits as u32);
        let number = Self { low: x, high: x, may_be_nan: false, may_be_signed: x.is_sign_negative() };
        if x.is_nan() { Self::ANY } else { number }
    }

    /// The truth value, if there is only one that this can be.
    pub fn truth(self) -> Option<bool> {
        (self.low == self.high).then_some(self.low != 0.0)
    }

    /// All that a primitive can give. `same` says that its first two operands are one value.
    pub fn of(primitive: Primitive, [a, b, c]: [Self; 3], same: bool) -> Self {
        let numbers = !a.may_be_nan && !b.may_be_nan;
        let (p, q) = (a.truth(), b.truth());
        match primitive {
            // By far the commonest case, and the corners take time.
            Add | Sub | Mul | Fma if !same && (a == Self::ANY || b == Self::ANY) => Self::ANY,
            Neg => a.negated(),
            Abs => a.magnitude(),
            Floor | Ceil | Trunc | Round => Self::at_corners(primitive, [a; 3], false),
            Sqrt => {
                let (low, may_be_nan) = (a.low.max(0.0), a.may_be_nan || a.low < 0.0);
                Self::at_corners(Sqrt, [Self { low, may_be_nan, ..a }; 3], false)
            }
            Add => Self::at_corners(Add, [a, b, a], false),
            Sub => Self::at_corners(Add, [a, b.negated(), a], false),
            Mul if same => Self::at_corners(Mul, [a.magnitude(); 3], true),
            Fma if same => Self::at_corners(Fma, [a.magnitude(), a.magnitude(), c], true),
            Mul | Fma => {
                let may_be_nan = a.may_be_nan || a.has_zero() && b.has_infinity();
                let a = Self { may_be_nan: may_be_nan || b.has_zero() && a.has_infinity(), ..a };
                Self::at_corners(primitive, [a, b, if primitive == Fma { c } else { a }], false)
            }
            Div if !b.has_zero() => Self::at_corners(Div, [a, b, a], false),
            Lesser => {
                let high = if a.may_be_nan { b.high } else { a.high.min(b.high) };
                Self { high, may_be_nan: b.may_be_nan, ..a.union(b) }
            }
            Greater => {
                let low = if a.may_be_nan { b.low } else { a.low.max(b.low) };
                Self { low, high: a.high.max(b.high), ..b }
            }
            IntToFloat => Self { low: i32::MIN as f32, high: i32::MAX as f32, ..Self::NOT_NAN },
            Lt => Self::test(numbers && a.high < b.low, a.low >= b.high),
            Le => Self::test(numbers && a.high <= b.low, a.low > b.high),
            Eq => Self::test(numbers && same, a.high < b.low || a.low > b.high),
            Ne => Self::of(Not, [Self::of(Eq, [a, b, c], same); 3], true),
            Not => Self::test(p == Some(false), p == Some(true)),
            And => Self::test(p == Some(true) && q == Some(true), p == Some(false) || q == Some(false)),
            Or => Self::test(p == Some(true) || q == Some(true), p == Some(false) && q == Some(false)),
            Select => p.map_or(b.union(c), |truth| if truth { b } else { c }),
            _ => Self::ANY,
        }
    }

    /// The position of an operand whose very bits a primitive always gives.
    pub fn kept_operand(primitive: Primitive, [a, b, _]: [Self; 3]) -> Option<usize> {
        let (under, over) = match primitive {
            Abs => return (!a.may_be_signed).then_some(0),
            Lesser => (a, b),
            Greater => (b, a),
            _ => return None,
        };
        if under.low >= over.high {
            return Some(1);
        }
        // A tie gives the second operand, and only zeros can tie with different bits.
        let zeros_tie = under.high == 0.0 && over.low == 0.0 && (a.may_be_signed || b.may_be_signed);
        (!a.may_be_nan && !b.may_be_nan && under.high <= over.low && !zeros_tie).then_some(0)
    }

    /// For an operation that is monotonic in each operand. Rounding is monotonic too, so the results at
    /// the operands' bounds need no margin. With `same`, the first two operands move together.
    fn at_corners(primitive: Primitive, operands: [Self; 3], same: bool) -> Self {
        let (mut low, mut high) = (f32::INFINITY, f32::NEG_INFINITY);
        let mut may_be_nan = operands.iter().any(|operand| operand.may_be_nan);
        for corner in (0..1 << primitive.arity()).filter(|corner| !same || (corner ^ corner >> 1) & 1 == 0) {
            let bound = |i: usize| if corner >> i & 1 == 0 { operands[i].low } else { operands[i].high };
            let x = f32::from_bits(primitive.evaluate([0, 1, 2].map(|i| bound(i).to_bits().into())) as u32);
            (low, high, may_be_nan) = (low.min(x), high.max(x), may_be_nan || x.is_nan());
        }
        // A computed NaN has either sign, depending on the machine.
        let may_be_signed = may_be_nan || low <= 0.0 && operands.iter().any(|operand| operand.may_be_signed);
        if low <= high { Self { low, high, may_be_nan, may_be_signed } } else { Self::ANY }
    }

    fn test(always: bool, never: bool) -> Self {
        Self::exactly(always.into()).union(Self::exactly((!never).into()))
    }

    fn union(self, other: Self) -> Self {
        Self {
            low: self.low.min(other.low),
            high: self.high.max(other.high),
            may_be_nan: self.may_be_nan || other.may_be_nan,
            may_be_signed: self.may_be_signed || other.may_be_signed,
        }
    }

    fn negated(self) -> Self {
        Self { low: -self.high, high: -self.low, may_be_signed: self.may_be_nan || self.high >= 0.0, ..self }
    }

    fn magnitude(self) -> Self {
        let (low, high) = (self.low.max(-self.high).max(0.0), self.high.max(-self.low));
        Self { low, high, may_be_signed: false, ..self }
    }

    fn has_zero(self) -> bool {
        self.low <= 0.0 && self.high >= 0.0
    }

    fn has_infinity(self) -> bool {
        self.low.is_infinite() || self.high.is_infinite()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const MAGNITUDES: [f32; 10] =
        [0.0, 1e-45, f32::MIN_POSITIVE, 0.5, 1.0, 1.000_000_1, 2.5, f32::MAX, f32::INFINITY, f32::NAN];

    fn contains(range: Range, bits: Bits) -> bool {
        let x = f32::from_bits(bits as u32);
        (range.may_be_signed || x.is_sign_positive())
            && if x.is_nan() { range.may_be_nan } else { range.low <= x && x <= range.high }
    }

    /// A word, and a range that has it at a bound or inside.
    fn operand(random: &mut fastrand::Rng, is_truth: bool) -> (Bits, Range) {
        let words: [Bits; 3] = std::array::from_fn(|_| match is_truth {
            true => random.u64(0..2),
            false => Bits::from(random.choice(MAGNITUDES).unwrap().to_bits()) | random.u64(0..2) << 31,
        });
        let ranges = words[..random.usize(1..=3)].iter().map(|&word| Range::exactly(word));
        let mut range = ranges.reduce(Range::union).unwrap();
        range.may_be_nan |= !is_truth && random.u8(0..8) == 0;
        let nan = Bits::from(f32::NAN.to_bits());
        (if range.may_be_nan && random.bool() { nan } else { words[0] }, range)
    }

    #[test]
    fn ranges_contain_what_primitives_give() {
        let mut random = fastrand::Rng::with_seed(1);
        let unary = [Neg, Abs, Sqrt, Floor, Ceil, Trunc, Round, IntToFloat, Not];
        let others = [Add, Sub, Mul, Div, Lesser, Greater, Fma, Lt, Le, Eq, Ne, And, Or, Select];
        for primitive in unary.into_iter().chain(others) {
            for _ in 0..20_000 {
                let is_truth = |i| matches!((primitive, i), (And | Or | Not, _) | (Select, 0));
                let mut operands = [0, 1, 2].map(|i| operand(&mut random, is_truth(i)));
                let same = primitive != Select && random.u8(0..4) == 0;
                if same {
                    operands[1] = operands[0];
                }
                let (words, ranges) = (operands.map(|it| it.0), operands.map(|it| it.1));
                let (result, range) = (primitive.evaluate(words), Range::of(primitive, ranges, same));
                assert!(contains(range, result), "{primitive:?} {operands:x?} is {result:x}, not {range:?}");
                if let Some(kept) = Range::kept_operand(primitive, ranges) {
                    assert_eq!(result, words[kept], "{primitive:?} {operands:x?}");
                }
            }
        }
    }
}
