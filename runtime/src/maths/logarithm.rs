//! Logarithms.

use std::f32::consts::{FRAC_1_SQRT_2, LN_2, LOG2_E};

use super::parts::{MANTISSA_BITS, polynomial};
use crate::Arithmetic;

/// `log2(1 + x) / x` and `(log(1 + x) - x) / x²`, for `1 + x` from √½ to √2.
const BINARY: [f32; 9] =
    [LOG2_E, -0.7213474, 0.480909, -0.36070055, 0.28795248, -0.23901528, 0.21549083, -0.20678721, 0.12581609];
const NATURAL: [f32; 8] =
    [-0.4999999, 0.33333948, -0.25001785, 0.19962156, -0.16570027, 0.14916782, -0.14309911, 0.08740536];

/// A denormal is its bits, read as an integer, over two to this power.
const DENORMAL_SHIFT: u32 = 149;

/// The binary logarithm, exact at every power of two.
pub fn log2<A: Arithmetic>(m: &A, x: A::Value) -> A::Value {
    let (exponent, excess) = split(m, x);
    m.fma(excess, polynomial(m, excess, BINARY), exponent)
}

/// The natural logarithm.
pub fn log<A: Arithmetic>(m: &A, x: A::Value) -> A::Value {
    let (exponent, excess) = split(m, x);
    m.fma(exponent, m.float(LN_2), m.fma(m.mul(excess, excess), polynomial(m, excess, NATURAL), excess))
}

/// `log(1 + x)`, accurate near zero.
pub(super) fn log_one_plus<A: Arithmetic>(m: &A, x: A::Value) -> A::Value {
    let one = m.float(1.0);
    let sum = m.add(x, one);
    let lost = m.div(m.sub(x, m.sub(sum, one)), sum);
    // The bound matters only in replacing the NaN that an infinite `x` makes.
    m.add(log(m, sum), m.lesser(lost, one))
}

/// The exponent `e` and excess `f` in `x = 2ᵉ·(1 + f)`, with `1 + f` from √½ to √2. If the logarithm is
/// not finite, `e` is that logarithm and `f` is finite.
#[inline(always)]
fn split<A: Arithmetic>(m: &A, x: A::Value) -> (A::Value, A::Value) {
    let lowest = FRAC_1_SQRT_2.to_bits();
    let normal = m.int_sub(x, m.word(lowest));
    let denormal = m.int_sub(m.int_to_float(x), m.word(lowest + (DENORMAL_SHIFT << MANTISSA_BITS)));
    let offset = m.select(m.lt(x, m.float(f32::MIN_POSITIVE)), denormal, normal);
    let mantissa = m.int_add(m.bit_and(offset, m.word((1 << MANTISSA_BITS) - 1)), m.word(lowest));
    let exponent = m.int_to_float(m.shift_right_signed(offset, m.word(MANTISSA_BITS)));

    let (zero, infinity) = (m.float(0.0), m.float(f32::INFINITY));
    let if_positive = m.select(m.eq(x, infinity), infinity, exponent);
    let otherwise = m.select(m.eq(x, zero), m.float(f32::NEG_INFINITY), m.float(f32::NAN));
    (m.select(m.lt(zero, x), if_positive, otherwise), m.sub(mantissa, m.float(1.0)))
}
