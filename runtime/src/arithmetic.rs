//! The trait that all of Tetra's arithmetic is written against.

use crate::{Bits, Primitive};

macro_rules! primitives {
    ($($name:ident($first:ident $(, $operand:ident)*) = $primitive:ident;)*) => {$(
        #[doc = concat!("[`Primitive::", stringify!($primitive), "`].")]
        #[inline(always)]
        fn $name(&self, $first: Self::Value $(, $operand: Self::Value)*) -> Self::Value {
            let operands = [$first, $($operand,)* $first, $first];
            self.apply(Primitive::$primitive, [operands[0], operands[1], operands[2]])
        }
    )*};
}

/// Something that carries out primitive operations: at once, or by recording them as IR.
///
/// Floats and 32-bit integers are both plain words, so a bit cast is no operation. Truth values and
/// 64-bit integers are not words, and only their own operations and `select` accept them.
///
/// The sign and payload of a computed NaN differ between machines. Code written against this trait
/// must not let them decide anything but which NaN it returns.
pub trait Arithmetic {
    /// A number or truth value, or a name for one.
    type Value: Copy;

    /// Carries out one operation. Operands beyond its arity are ignored.
    fn apply(&self, primitive: Primitive, operands: [Self::Value; 3]) -> Self::Value;

    /// A constant word.
    fn word(&self, bits: u32) -> Self::Value;

    /// A constant truth value.
    fn truth(&self, value: bool) -> Self::Value;

    /// A constant 64-bit integer.
    fn long(&self, value: i64) -> Self::Value;

    /// The value, if it is known now. The interpreter knows everything and the compiler only
    /// constants, so a shortcut taken on this must give the same bits as the long way.
    fn known(&self, value: Self::Value) -> Option<Bits>;

    /// `condition ? then() : otherwise`, for work worth skipping when no pixel needs it.
    fn when<const N: usize>(
        &self,
        condition: Self::Value,
        then: impl FnOnce() -> [Self::Value; N],
        otherwise: [Self::Value; N],
    ) -> [Self::Value; N];

    /// A constant float.
    #[inline(always)]
    fn float(&self, value: f32) -> Self::Value {
        self.word(value.to_bits())
    }

    /// A constant signed integer.
    #[inline(always)]
    fn int(&self, value: i32) -> Self::Value {
        self.word(value as u32)
    }

    /// Clamps to 0 to 1. NaN gives 0.
    #[inline(always)]
    fn saturate(&self, x: Self::Value) -> Self::Value {
        self.lesser(self.greater(x, self.float(0.0)), self.float(1.0))
    }

    primitives! {
        neg(a) = Neg;
        abs(a) = Abs;
        sqrt(a) = Sqrt;
        floor(a) = Floor;
        ceil(a) = Ceil;
        trunc(a) = Trunc;
        round(a) = Round;
        add(a, b) = Add;
        sub(a, b) = Sub;
        mul(a, b) = Mul;
        div(a, b) = Div;
        lesser(a, b) = Lesser;
        greater(a, b) = Greater;
        fma(a, b, c) = Fma;
        lt(a, b) = Lt;
        le(a, b) = Le;
        eq(a, b) = Eq;
        ne(a, b) = Ne;
        int_to_float(a) = IntToFloat;
        float_to_int(a) = FloatToInt;
        int_add(a, b) = IntAdd;
        int_sub(a, b) = IntSub;
        int_mul(a, b) = IntMul;
        int_min(a, b) = IntMin;
        int_max(a, b) = IntMax;
        uint_min(a, b) = UintMin;
        int_eq(a, b) = IntEq;
        int_lt(a, b) = IntLt;
        bit_and(a, b) = BitAnd;
        bit_or(a, b) = BitOr;
        bit_xor(a, b) = BitXor;
        shift_left(a, count) = ShiftLeft;
        shift_right(a, count) = ShiftRight;
        shift_right_signed(a, count) = ShiftRightSigned;
        and(a, b) = And;
        or(a, b) = Or;
        not(a) = Not;
        select(condition, a, b) = Select;
    }
}

/// Gives a type [`Arithmetic`] on numbers, here and now.
pub trait Immediate {}

/// Arithmetic on numbers, and nothing more.
#[derive(Clone, Copy, Debug)]
pub struct Direct;

impl Immediate for Direct {}

impl<T: Immediate> Arithmetic for T {
    type Value = Bits;

    #[inline(always)]
    fn apply(&self, primitive: Primitive, operands: [Bits; 3]) -> Bits {
        primitive.evaluate(operands)
    }

    #[inline(always)]
    fn word(&self, bits: u32) -> Bits {
        bits.into()
    }

    #[inline(always)]
    fn truth(&self, value: bool) -> Bits {
        value.into()
    }

    #[inline(always)]
    fn long(&self, value: i64) -> Bits {
        value as Bits
    }

    #[inline(always)]
    fn known(&self, value: Bits) -> Option<Bits> {
        Some(value)
    }

    #[inline(always)]
    fn when<const N: usize>(
        &self,
        condition: Bits,
        then: impl FnOnce() -> [Bits; N],
        otherwise: [Bits; N],
    ) -> [Bits; N] {
        if condition != 0 { then() } else { otherwise }
    }
}
