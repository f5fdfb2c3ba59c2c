//! Operations on single elements.

use tetra_runtime::{Primitive, integer, maths};

use super::{Fault, Kind, Machine, Semantics};
use crate::program::Opcode;

/// Floats closer than this are equal, except under `.ieee`.
const TOLERANCE: f32 = 1e-5;

impl<M: Machine> Semantics<'_, M> {
    /// Raises an arithmetic error, unless the pass is `.ieee`.
    #[inline]
    pub(super) fn forbid(&self, fault: Fault, failed: impl FnOnce() -> M::Value) -> Result<(), Fault> {
        if self.ieee { Ok(()) } else { self.m.check(failed(), fault) }
    }

    #[inline]
    pub(super) fn constant(&self, kind: Kind, value: i32) -> M::Value {
        match kind {
            Kind::Float => self.m.float(value as f32),
            Kind::Long => self.m.long(value.into()),
            _ => self.m.int(value),
        }
    }

    /// A truth value as the float 1 or 0.
    #[inline]
    pub fn flag(&self, truth: M::Value) -> M::Value {
        self.m.select(truth, self.m.float(1.0), self.m.float(0.0))
    }

    #[inline]
    pub(super) fn identical(&self, kind: Kind, a: M::Value, b: M::Value) -> M::Value {
        match kind {
            Kind::Float => self.m.eq(a, b),
            Kind::Long => self.m.apply(Primitive::LongEq, [a, b, b]),
            _ => self.m.int_eq(a, b),
        }
    }

    #[inline]
    pub fn non_zero(&self, kind: Kind, a: M::Value) -> M::Value {
        self.m.not(self.identical(kind, a, self.constant(kind, 0)))
    }

    #[inline]
    fn equal(&self, kind: Kind, a: M::Value, b: M::Value) -> M::Value {
        let (m, identical) = (self.m, self.identical(kind, a, b));
        if kind != Kind::Float || self.ieee {
            return identical;
        }
        let near = m.lt(m.abs(m.sub(a, b)), m.float(TOLERANCE));
        // Equal infinities have no finite difference.
        let finite = m.known(b).is_some_and(|bits| f32::from_bits(bits as u32).is_finite());
        if finite { near } else { m.or(near, identical) }
    }

    #[inline]
    fn less(&self, kind: Kind, a: M::Value, b: M::Value) -> M::Value {
        match kind {
            Kind::Float => self.m.lt(a, b),
            Kind::Uint => integer::uint_lt(self.m, a, b),
            Kind::Long => self.m.apply(Primitive::LongLt, [a, b, b]),
            _ => self.m.int_lt(a, b),
        }
    }

    #[inline]
    fn at_most(&self, kind: Kind, a: M::Value, b: M::Value) -> M::Value {
        if kind == Kind::Float { self.m.le(a, b) } else { self.m.not(self.less(kind, b, a)) }
    }

    /// The truth of a comparison, a logical operation or a conditional jump's test.
    #[inline(always)]
    pub fn relation(&self, opcode: Opcode, kind: Kind, a: M::Value, b: M::Value) -> M::Value {
        use Opcode::*;
        match opcode {
            Eq | JmpEq | Jmpz => self.equal(kind, a, b),
            Ne | JmpNe | Jmpnz => self.m.not(self.equal(kind, a, b)),
            Lt | JmpLt => self.less(kind, a, b),
            Gt | JmpGt => self.less(kind, b, a),
            Le | JmpLe => self.at_most(kind, a, b),
            Ge | JmpGe => self.at_most(kind, b, a),
            Step => self.m.not(self.less(kind, a, b)),
            And => self.m.and(self.non_zero(kind, a), self.non_zero(kind, b)),
            Or => self.m.or(self.non_zero(kind, a), self.non_zero(kind, b)),
            _ => unreachable!("`{}` is not a relation", opcode.mnemonic()),
        }
    }

    /// Arithmetic on two floats, which are both whole if `whole` holds.
    #[inline(always)]
    pub fn float_arithmetic(
        &self,
        opcode: Opcode,
        a: M::Value,
        b: M::Value,
        whole: M::Value,
    ) -> Result<M::Value, Fault> {
        use Opcode::*;
        let m = self.m;
        if matches!(opcode, Div | Mod | Rem) {
            self.forbid(Fault::DivisionByZero, || m.eq(b, m.float(0.0)))?;
        }
        Ok(match opcode {
            Add => m.add(a, b),
            Sub => m.sub(a, b),
            Mul => m.mul(a, b),
            Div => {
                let quotient = m.div(a, b);
                m.when(whole, || [m.trunc(quotient)], [quotient])[0]
            }
            Mod => maths::modulo(m, a, b),
            Rem => m.sub(a, m.mul(b, m.trunc(m.div(a, b)))),
            Min => maths::min(m, a, b),
            Max => maths::max(m, a, b),
            _ => unreachable!("`{}` is not arithmetic", opcode.mnemonic()),
        })
    }

    /// Arithmetic on two integers of one kind.
    #[inline(always)]
    pub fn integer_arithmetic(
        &self,
        opcode: Opcode,
        kind: Kind,
        a: M::Value,
        b: M::Value,
    ) -> Result<M::Value, Fault> {
        use Opcode::*;
        let m = self.m;
        if matches!(opcode, Div | Mod | Rem) {
            self.forbid(Fault::DivisionByZero, || m.not(self.non_zero(kind, b)))?;
        }
        Ok(match (opcode, kind) {
            (_, Kind::Long) => self.long_arithmetic(opcode, a, b),
            (Add, _) => m.int_add(a, b),
            (Sub, _) => m.int_sub(a, b),
            (Mul, _) => m.int_mul(a, b),
            (Div, Kind::Int) => integer::div_signed(m, a, b),
            (Mod, Kind::Int) => integer::mod_signed(m, a, b),
            (Rem, Kind::Int) => integer::rem_signed(m, a, b),
            (Min, Kind::Int) => m.int_min(a, b),
            (Max, Kind::Int) => m.int_max(a, b),
            (Div, _) => integer::div_unsigned(m, a, b),
            (Mod | Rem, _) => integer::rem_unsigned(m, a, b),
            (Min, _) => m.uint_min(a, b),
            (Max, _) => integer::uint_max(m, a, b),
            _ => unreachable!("`{}` is not arithmetic", opcode.mnemonic()),
        })
    }

    fn long_arithmetic(&self, opcode: Opcode, a: M::Value, b: M::Value) -> M::Value {
        use Primitive::*;
        let m = self.m;
        let long = |primitive, a, b| m.apply(primitive, [a, b, b]);
        let remainder = || long(LongSub, a, long(LongMul, long(LongDiv, a, b), b));
        match opcode {
            Opcode::Add => long(LongAdd, a, b),
            Opcode::Sub => long(LongSub, a, b),
            Opcode::Mul => long(LongMul, a, b),
            Opcode::Div => long(LongDiv, a, b),
            Opcode::Rem => remainder(),
            Opcode::Mod => {
                let (rest, zero) = (remainder(), m.long(0));
                let opposed =
                    m.select(long(LongLt, b, zero), long(LongLt, zero, rest), long(LongLt, rest, zero));
                m.select(opposed, long(LongAdd, rest, b), rest)
            }
            Opcode::Min => m.select(long(LongLt, a, b), a, b),
            Opcode::Max => m.select(long(LongLt, a, b), b, a),
            _ => unreachable!("`{}` is not arithmetic", opcode.mnemonic()),
        }
    }

    /// The one-operand instructions that keep their operand's kind and mark.
    #[inline(always)]
    pub fn same_kind_function(&self, opcode: Opcode, kind: Kind, a: M::Value) -> Result<M::Value, Fault> {
        use Opcode::*;
        let (m, constant) = (self.m, |value| self.constant(kind, value));
        let negated = || self.integer_arithmetic(Sub, kind, constant(0), a);
        Ok(match (opcode, kind) {
            (Inc, Kind::Float) => m.add(a, constant(1)),
            (Dec, Kind::Float) => m.sub(a, constant(1)),
            (Neg, Kind::Float) => m.neg(a),
            (Abs, Kind::Float) => m.abs(a),
            (Sign, Kind::Float) => maths::sign(m, a),
            (Floor, Kind::Float) => m.floor(a),
            (Ceil, Kind::Float) => m.ceil(a),
            (Trunc, Kind::Float) => m.trunc(a),
            (Round, Kind::Float) => m.round(a),
            (Inc, _) => self.integer_arithmetic(Add, kind, a, constant(1))?,
            (Dec, _) => self.integer_arithmetic(Sub, kind, a, constant(1))?,
            (Neg, _) => negated()?,
            (Abs, Kind::Int | Kind::Long) => self.integer_arithmetic(Max, kind, a, negated()?)?,
            (Sign, _) => {
                let at_most_one = self.integer_arithmetic(Min, kind, a, constant(1))?;
                if kind == Kind::Uint {
                    at_most_one
                } else {
                    self.integer_arithmetic(Max, kind, at_most_one, constant(-1))?
                }
            }
            _ => a,
        })
    }

    /// The one-operand functions of floats.
    #[inline(always)]
    pub fn float_function(&self, opcode: Opcode, a: M::Value) -> Result<M::Value, Fault> {
        use Opcode::*;
        let (m, zero) = (self.m, self.m.float(0.0));
        match opcode {
            Sqrt => self.forbid(Fault::NegativeRoot, || m.lt(a, zero))?,
            InverseSqrt => {
                self.forbid(Fault::NegativeRoot, || m.lt(a, zero))?;
                self.forbid(Fault::DivisionByZero, || m.eq(a, zero))?;
            }
            Log | Log2 => self.forbid(Fault::Logarithm, || m.le(a, zero))?,
            Asin | Acos => self.forbid(Fault::InverseTrigonometry, || m.lt(m.float(1.0), m.abs(a)))?,
            _ => {}
        }
        Ok(match opcode {
            Fract => maths::fract(m, a),
            Sqrt => m.sqrt(a),
            InverseSqrt => maths::inverse_sqrt(m, a),
            Exp => maths::exp(m, a),
            Exp2 => maths::exp2(m, a),
            Log => maths::log(m, a),
            Log2 => maths::log2(m, a),
            Sin => maths::sin(m, a),
            Cos => maths::cos(m, a),
            Tan => maths::tan(m, a),
            Asin => maths::asin(m, a),
            Acos => maths::acos(m, a),
            Atan => maths::atan(m, a),
            Sinh => maths::sinh(m, a),
            Cosh => maths::cosh(m, a),
            Tanh => maths::tanh(m, a),
            Asinh => maths::asinh(m, a),
            Acosh => maths::acosh(m, a),
            Atanh => maths::atanh(m, a),
            IsNan => self.flag(maths::is_nan(m, a)),
            IsInf => self.flag(maths::is_inf(m, a)),
            _ => unreachable!("`{}` is not a function of one float", opcode.mnemonic()),
        })
    }

    /// The functions of two or three floats. A function of two ignores `c`.
    #[inline(always)]
    pub fn float_formula(&self, opcode: Opcode, [a, b, c]: [M::Value; 3]) -> Result<M::Value, Fault> {
        let (m, zero, one) = (self.m, self.m.float(0.0), self.m.float(1.0));
        Ok(match opcode {
            Opcode::Pow => {
                self.forbid(Fault::Power, || m.or(m.lt(a, zero), m.and(m.eq(a, zero), m.lt(b, zero))))?;
                maths::pow(m, a, b)
            }
            Opcode::Atan2 => maths::atan2(m, a, b),
            Opcode::Fma => m.fma(a, b, c),
            Opcode::Mix => m.add(m.mul(a, m.sub(one, c)), m.mul(b, c)),
            Opcode::Smoothstep => {
                self.forbid(Fault::EqualEdges, || m.eq(b, c))?;
                // The edges are nearly always constants, which makes the reciprocal free.
                let ratio = m.mul(m.sub(a, b), m.div(one, m.sub(c, b)));
                let t = m.saturate(ratio);
                m.mul(m.mul(t, t), m.fma(t, m.float(-2.0), m.float(3.0)))
            }
            _ => unreachable!("`{}` is not a formula", opcode.mnemonic()),
        })
    }

    /// The bits of a 32-bit element, as an element of another kind.
    #[inline]
    pub fn bit_cast(&self, from: Kind, to: Kind, a: M::Value) -> M::Value {
        if from != Kind::Float || to == Kind::Float {
            return a;
        }
        // Which NaN arithmetic gives depends on the machine, so its bits must never show.
        self.m.select(maths::is_nan(self.m, a), self.m.word(0x7fc0_0000), a)
    }

    /// `bitnot` ignores `b`.
    #[inline(always)]
    pub fn bitwise(&self, opcode: Opcode, kind: Kind, a: M::Value, b: M::Value) -> M::Value {
        let m = self.m;
        let count = || m.bit_and(b, m.int(31));
        match opcode {
            Opcode::BitAnd => m.bit_and(a, b),
            Opcode::BitOr => m.bit_or(a, b),
            Opcode::BitXor => m.bit_xor(a, b),
            Opcode::BitNot => m.bit_xor(a, m.int(-1)),
            Opcode::ShiftL => m.shift_left(a, count()),
            Opcode::ShiftR if kind == Kind::Uint => m.shift_right(a, count()),
            Opcode::ShiftR => m.shift_right_signed(a, count()),
            _ => unreachable!("`{}` is not a bit operation", opcode.mnemonic()),
        }
    }
}
