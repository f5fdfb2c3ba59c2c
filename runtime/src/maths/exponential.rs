//! Powers.

use std::f32::consts::{LN_2, LOG2_E};

use super::logarithm::log2;
use super::parts::{MANTISSA_BITS, ROUNDER, clamp, known_float, polynomial};
use crate::Arithmetic;

/// What `LN_2` lacks of ln 2.
const LN_2_LOW: f32 = -1.904_654_2e-9;
const EXPONENT_BIAS: f32 = 127.0;

/// All three span half a doubling either side of zero.
#[expect(clippy::approx_constant, reason = "the fit is better with a slope just short of ln 2")]
const POWER_OF_TWO: [f32; 6] = [1.0, 0.693147, 0.24022247, 0.055507112, 0.009671294, 0.0013269404];
const POWER_OF_E: [f32; 6] = [1.0, 0.9999997, 0.4999915, 0.1666765, 0.041897837, 0.008289442];
/// `(eˣ - 1 - x) / x²`
const BEYOND_LINEAR: [f32; 5] = [0.49999997, 0.16666546, 0.041667435, 0.008366253, 0.0013870626];

/// 2ˣ, exact for every integer.
pub fn exp2<A: Arithmetic>(m: &A, x: A::Value) -> A::Value {
    let x = clamp(m, x, -254.0, 129.0);
    let rounder = m.float(ROUNDER + 2.0 * EXPONENT_BIAS);
    let rounded = m.add(x, rounder);
    scale(m, polynomial(m, m.sub(x, m.sub(rounded, rounder)), POWER_OF_TWO), rounded)
}

/// eˣ.
pub fn exp<A: Arithmetic>(m: &A, x: A::Value) -> A::Value {
    doubled_exp(m, clamp(m, x, -176.0, 90.0), 0.0)
}

/// xʸ. A negative `x` gives NaN unless `y` is zero.
pub fn pow<A: Arithmetic>(m: &A, x: A::Value, y: A::Value) -> A::Value {
    let (logarithm, zero) = (log2(m, x), m.float(0.0));
    // x⁰ and 1ʸ are 1 even where the product is 0·∞ or NaN. One ordinary factor rules that out.
    let ordinary = |factor| known_float(m, factor).is_some_and(f32::is_normal);
    let product = m.mul(logarithm, y);
    if ordinary(y) || ordinary(logarithm) {
        return exp2(m, product);
    }
    exp2(m, m.select(m.or(m.eq(y, zero), m.eq(x, m.float(1.0))), zero, product))
}

/// eˣ/2 for `x` that is not negative. It is finite a little beyond where eˣ overflows.
pub(super) fn half_exp<A: Arithmetic>(m: &A, x: A::Value) -> A::Value {
    doubled_exp(m, m.lesser(m.float(90.0), x), -1.0)
}

/// eˣ - 1 for `x` from 0 to 20, accurate near zero.
pub(super) fn exp_minus_one<A: Arithmetic>(m: &A, x: A::Value) -> A::Value {
    let rounder = m.float(ROUNDER + EXPONENT_BIAS);
    let rounded = m.fma(x, m.float(LOG2_E), rounder);
    let rest = m.fma(m.sub(rounded, rounder), m.float(-LN_2), x);
    let small = m.fma(m.mul(rest, rest), polynomial(m, rest, BEYOND_LINEAR), rest);
    let power = m.shift_left(rounded, m.word(MANTISSA_BITS));
    m.fma(small, power, m.sub(power, m.float(1.0)))
}

/// eˣ, doubled a whole number of times, for `x` from -176 to 90.
#[inline(always)]
fn doubled_exp<A: Arithmetic>(m: &A, x: A::Value, doublings: f32) -> A::Value {
    let rounder = m.float(ROUNDER + 2.0 * EXPONENT_BIAS + doublings);
    let rounded = m.fma(x, m.float(LOG2_E), rounder);
    let exponent = m.sub(rounded, rounder);
    let rest = m.fma(exponent, m.float(-LN_2_LOW), m.fma(exponent, m.float(-LN_2), x));
    scale(m, polynomial(m, rest, POWER_OF_E), rounded)
}

/// Multiplies by the power of two whose twice biased exponent is in the low bits of `rounded`. Two
/// factors reach the denormals and infinity, which one cannot.
#[inline(always)]
fn scale<A: Arithmetic>(m: &A, value: A::Value, rounded: A::Value) -> A::Value {
    let to_exponent = |bits| m.shift_left(bits, m.word(MANTISSA_BITS));
    let first = to_exponent(m.shift_right(rounded, m.word(1)));
    m.mul(m.mul(value, first), m.int_sub(to_exponent(rounded), first))
}
