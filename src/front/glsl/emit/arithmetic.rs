//! Operators and built-in functions.
//!
//! No later stage changes rounding, so the liberties that GLSL allows and GPUs take are taken here: fused
//! multiply-adds, reciprocals, and powers by multiplication.

use super::Emitter;
use super::listing::commutes;
use super::value::Value;
use crate::front::glsl::tree::{Expr, ExprKind};
use crate::front::glsl::types::{Scalar, Type};
use crate::program::Opcode::{self, *};

impl<'a> Emitter<'a> {
    pub(super) fn operation(&mut self, opcode: Opcode, expr: &Expr<'a>) -> Value {
        if expr.ty.scalar() == Some(Scalar::Float)
            && let Some(value) = self.faster(opcode, expr.operands)
        {
            return value;
        }
        let length = expr.ty.size();
        let [a, b, c, d] = match (opcode, expr.operands) {
            // Rounding to an integer would magnify a reciprocal's error.
            (
                Floor | Ceil | Trunc | Fract | ToInt | ToUint,
                [Expr { kind: ExprKind::Operation(Div), operands, .. }],
            ) if operands[1].constant.is_none() => {
                let [a, b] = self.values(operands);
                [self.update(Div, a, b), Value::default(), Value::default(), Value::default()]
            }
            _ => self.values(expr.operands),
        };
        match opcode {
            Add | Sub | Mul | Div | Mod | Rem | Min | Max | Pow | Atan2 | Eq | Ne | Lt | Le | Gt | Ge
            | And | Or | BitAnd | BitOr | BitXor | ShiftL | ShiftR => self.update(opcode, a, b),
            Step => self.update(opcode, b, a),
            Neg | Not | BitNot => self.update_with(opcode, a, []),
            Clamp => self.update_with(opcode, a, [b, c]),
            Smoothstep => self.update_with(opcode, c, [a, b]),
            Select => self.elementwise(opcode, [c, b, a]),
            Fma => self.elementwise(opcode, [a, b, c]),
            Mix => self.mix(a, b, c),
            Test | Dot | Cross | Reflect | Refract | Texture | TextureLod | TextureGrad | Texel
            | TextureSize => self.apart(opcode, length, [a, b, c, d].into_iter().take(expr.operands.len())),
            _ => self.result(opcode, length, a.operands()),
        }
    }

    /// An instruction that reads its target, `a`, and joins its sources.
    pub(super) fn update(&mut self, opcode: Opcode, a: Value, b: Value) -> Value {
        let length = a.len().max(b.len());
        // A constant goes second, where `min` and `max` need no test for NaN.
        let swapped = commutes(opcode) && a.spent().is_none() && (a.is_constant() || b.spent().is_some());
        let [a, b] = broadcast(if swapped { [b, a] } else { [a, b] });
        let target = self.scratch(a);
        self.listing.assign(opcode, target, b.operands());
        Value::temporary(target, length)
    }

    /// An instruction that reads its target, `a`, and takes its sources one by one.
    pub(super) fn update_with<const N: usize>(
        &mut self,
        opcode: Opcode,
        a: Value,
        sources: [Value; N],
    ) -> Value {
        let length = a.len();
        let sources = sources.map(|source| self.operand(source.repeated().unwrap_or(source)));
        let target = self.scratch(a);
        self.listing.assign(opcode, target, sources);
        Value::temporary(target, length)
    }

    /// An instruction that takes its sources one by one.
    fn apart(&mut self, opcode: Opcode, length: u32, sources: impl IntoIterator<Item = Value>) -> Value {
        let sources: smallvec::SmallVec<[_; 4]> =
            sources.into_iter().map(|source| self.operand(source)).collect();
        self.result(opcode, length, sources)
    }

    /// `fma` or `select`.
    pub(super) fn elementwise(&mut self, opcode: Opcode, sources: [Value; 3]) -> Value {
        let length = sources.iter().map(Value::len).max().unwrap_or(1);
        self.apart(opcode, length, broadcast(sources))
    }

    fn negate(&mut self, value: Value) -> Value {
        value.negated().unwrap_or_else(|| self.update_with(Neg, value, []))
    }

    /// Exactly `a` at 0 and `b` at 1, even if the other is huge.
    fn mix(&mut self, a: Value, b: Value, share: Value) -> Value {
        let minus_share = self.negate(share.clone());
        let a = if a.operands().len() == 1 || a.repeated().is_some() { a } else { self.run(a).into() };
        let rest = self.elementwise(Fma, [a.clone(), minus_share, a]);
        self.elementwise(Fma, [b, share, rest])
    }

    pub(super) fn matrix_product(&mut self, left: &Expr<'a>, right: &Expr<'a>) -> Value {
        let [a, b] = self.values(&[*left, *right]);
        let inner = if let Type::Matrix { rows, .. } = right.ty { rows.into() } else { b.len() };
        let rows = a.len() / inner;
        let mut columns = Vec::new();
        for start in (0..b.len()).step_by(inner as usize) {
            let column = b.pick(start..start + inner);
            if rows == 1 {
                columns.push(self.apart(Dot, 1, [a.clone(), column]));
                continue;
            }
            let mut sum = self.update(Mul, a.pick(0..rows), column.element(0));
            for term in 1..inner {
                sum = self
                    .elementwise(Fma, [a.pick(term * rows..(term + 1) * rows), column.element(term), sum]);
            }
            columns.push(sum);
        }
        columns.into_iter().collect()
    }

    /// A cheaper way to a float result, if there is one. Otherwise nothing is emitted.
    fn faster(&mut self, opcode: Opcode, operands: &[Expr<'a>]) -> Option<Value> {
        let [left, right] = operands else { return None };
        match opcode {
            Add | Sub => self.fused(opcode == Sub, left, right),
            Mul => zeros_of(left).or(zeros_of(right)).map(|factor| self.product_with_zeros(operands, factor)),
            Mod if right.uniform_float() == Some(0.0) => Some(self.value(left)),
            Div if left.ty.size() > 2
                && right.ty.is_scalar()
                && right.constant.is_none()
                && !is_integer(right) =>
            {
                let [a, b] = self.values(operands);
                let inverse = self.update(Div, Value::float(1.0), b);
                Some(self.update(Mul, a, inverse))
            }
            Div => {
                let factors = [*left, self.reciprocal(right)?];
                let [a, b] = self.values(&factors);
                Some(self.update(Mul, a, b))
            }
            Mod => {
                let divisor =
                    right.uniform_float().filter(|&divisor| is_round(divisor) && inverts_well(divisor))?;
                let value = self.value(left);
                let ratio = self.update(Mul, value.clone(), Value::float(1.0 / divisor));
                let times = self.result(Floor, value.len(), ratio.operands());
                Some(self.elementwise(Fma, [times, Value::float(-divisor), value]))
            }
            Pow if left.uniform_float() == Some(2.0) => {
                let exponent = self.value(right);
                Some(self.result(Exp2, exponent.len(), exponent.operands()))
            }
            Pow => self.power(left, right.uniform_float()?),
            _ => None,
        }
    }

    /// GPUs' compilers make zero of anything times a constant zero, and shaders hide infinities that way.
    fn product_with_zeros(&mut self, operands: &[Expr<'a>], factor: &[u32]) -> Value {
        let [a, b] = self.values(operands);
        let length = a.len().max(b.len());
        let is_zero = |index: u32| factor[index as usize % factor.len()] == 0;
        let product = if (0..length).all(is_zero) { Value::default() } else { self.update(Mul, a, b) };
        (0..length)
            .map(|index| if is_zero(index) { Value::float(0.0) } else { product.element(index) })
            .collect()
    }

    fn fused(&mut self, subtracts: bool, left: &Expr<'a>, right: &Expr<'a>) -> Option<Value> {
        if let Some([b, c]) = self.factors(right) {
            let [a, mut b, mut c] = self.values(&[*left, b, c]);
            if subtracts && (c.is_constant() || !b.is_constant() && c.len() < b.len()) {
                c = self.negate(c);
            } else if subtracts {
                b = self.negate(b);
            }
            return Some(self.elementwise(Fma, [b, c, a]));
        }
        let [a, b] = self.factors(left)?;
        let [a, b, c] = self.values(&[a, b, *right]);
        let c = if subtracts { self.negate(c) } else { c };
        Some(self.elementwise(Fma, [a, b, c]))
    }

    /// The two sides of a product that may go unrounded.
    fn factors(&self, expr: &Expr<'a>) -> Option<[Expr<'a>; 2]> {
        match (expr.kind, expr.operands, expr.constant) {
            (ExprKind::Operation(Mul), &[a, b], None) => {
                zeros_of(&a).or(zeros_of(&b)).is_none().then_some([a, b])
            }
            (ExprKind::Operation(Div), &[a, b], None) => {
                // It is the product's rounding that makes 30 times a tenth exactly 3.
                let needs_rounding = |divisor: f32| is_round(divisor) && divisor.to_bits() << 9 != 0;
                let fusable = !b.constant?.iter().any(|&bits| needs_rounding(f32::from_bits(bits)));
                Some([a, self.reciprocal(&b).filter(|_| fusable)?])
            }
            _ => None,
        }
    }

    /// One over a constant, if multiplying by that will do for dividing.
    fn reciprocal(&self, divisor: &Expr<'a>) -> Option<Expr<'a>> {
        let numbers = divisor.constant?.iter().map(|&bits| f32::from_bits(bits));
        numbers.clone().all(inverts_well).then(|| {
            let inverses = self.arena.alloc_slice_fill_iter(numbers.map(|number| (1.0 / number).to_bits()));
            Expr { kind: ExprKind::Literal, operands: &[], constant: Some(inverses), ..*divisor }
        })
    }

    fn power(&mut self, base: &Expr<'a>, exponent: f32) -> Option<Value> {
        let is_whole = exponent.fract() == 0.0 && (1.0..=128.0).contains(&exponent);
        if !is_whole && ![-2.0, -1.0, -0.5, 0.25, 0.5, 1.5, 2.5].contains(&exponent) {
            return None;
        }
        let base = self.value(base);
        let length = base.len();
        let mut power = None;
        let mut root = base.clone();
        for _ in [0.5, 0.25].into_iter().filter(|&unit| exponent % (2.0 * unit) != 0.0) {
            root = self.result(Sqrt, length, root.operands());
            power = Some(root.clone());
        }
        let mut square = base.clone();
        let mut whole = exponent.abs() as u32;
        while whole > 0 {
            if whole % 2 == 1 {
                power = Some(power.map_or(square.clone(), |power| self.update(Mul, power, square.clone())));
            }
            whole /= 2;
            if whole > 0 {
                square = self.update(Mul, square.clone(), square.clone());
            }
        }
        let power = power?;
        Some(if exponent < 0.0 {
            self.update(Div, Value::float(1.0), power)
        } else if exponent > 4.0 {
            // GPUs multiply only for small exponents. Beyond those a negative base gives NaN, which `max` drops.
            let is_negative = self.update(Lt, base.clone(), Value::float(0.0));
            self.elementwise(Select, [is_negative, Value::float(f32::NAN), power])
        } else {
            power
        })
    }
}

/// Whether a float was made from an integer, whose multiples shaders expect to divide exactly.
fn is_integer(expr: &Expr) -> bool {
    match (expr.kind, expr.operands) {
        (ExprKind::Join, [only]) => is_integer(only),
        (kind, _) => matches!(kind, ExprKind::Operation(ToFloat)),
    }
}

/// The numbers of a constant that has a zero among them.
fn zeros_of<'a>(factor: &Expr<'a>) -> Option<&'a [u32]> {
    factor.constant.filter(|numbers| numbers.contains(&0))
}

/// Says a repeated number once, as long as another value keeps the result's length.
fn broadcast<const N: usize>(mut values: [Value; N]) -> [Value; N] {
    for index in (0..N).rev() {
        let is_needed = values.iter().filter(|value| value.len() > 1).count() == 1;
        if let Some(number) = values[index].repeated().filter(|_| !is_needed) {
            values[index] = number;
        }
    }
    values
}

/// Whether a number has so few digits that shaders may count on dividing its multiples exactly.
fn is_round(number: f32) -> bool {
    number.fract() == 0.0 || number.to_bits().trailing_zeros() >= 12
}

/// Whether multiplying by the reciprocal keeps what shaders count on, such as `floor(21. / 7.)` being 3.
fn inverts_well(divisor: f32) -> bool {
    let inverse = 1.0 / divisor;
    // An error below a quarter of a last place never moves an exact quotient.
    let error = (f64::from(inverse) * f64::from(divisor) - 1.0).abs();
    inverse.is_normal() && (!is_round(divisor) || error <= f64::from(f32::EPSILON) / 4.0)
}
