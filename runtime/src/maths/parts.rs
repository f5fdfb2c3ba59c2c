//! Steps that several functions share.

use crate::Arithmetic;

/// Adding this rounds a float below 2²² to an integer, and leaves that integer in the sum's low bits.
pub const ROUNDER: f32 = (3 << 22) as f32;

pub const MANTISSA_BITS: u32 = f32::MANTISSA_DIGITS - 1;

pub fn known_float<A: Arithmetic>(m: &A, x: A::Value) -> Option<f32> {
    m.known(x).map(|bits| f32::from_bits(bits as u32))
}

/// `c[0] + c[1]·x + c[2]·x² + …`
#[inline(always)]
pub fn polynomial<A: Arithmetic, const N: usize>(m: &A, x: A::Value, c: [f32; N]) -> A::Value {
    c[..N - 1].iter().rfold(m.float(c[N - 1]), |sum, &coefficient| m.fma(sum, x, m.float(coefficient)))
}

/// `x + c[0]·x³ + c[1]·x⁵ + …`, given `x²`.
#[inline(always)]
pub fn odd_series<A: Arithmetic, const N: usize>(
    m: &A,
    x: A::Value,
    square: A::Value,
    c: [f32; N],
) -> A::Value {
    m.fma(m.mul(x, square), polynomial(m, square, c), x)
}

/// Keeps a NaN.
pub fn clamp<A: Arithmetic>(m: &A, x: A::Value, low: f32, high: f32) -> A::Value {
    m.lesser(m.float(high), m.greater(m.float(low), x))
}

/// An odd function of `x`, from its value at `|x|`.
pub fn with_sign_of<A: Arithmetic>(m: &A, value: A::Value, x: A::Value) -> A::Value {
    m.bit_xor(value, m.bit_and(x, m.float(-0.0)))
}
