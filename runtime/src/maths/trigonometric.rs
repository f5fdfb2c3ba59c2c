//! Sine, cosine and tangent.

use std::f32::consts::{FRAC_2_PI, FRAC_PI_2, TAU};

use super::parts::{ROUNDER, clamp, odd_series, polynomial, with_sign_of};
use crate::Arithmetic;

/// 1/2π and π/2, each as a sum of floats.
const TURNS_PER_RADIAN: [f32; 2] = [0.159_154_94, 6.420_638e-9];
const QUARTER_TURN: [f32; 3] = [FRAC_PI_2, -4.371_139e-8, -1.715_124_5e-15];

/// Fitted in turns up to 0.251, and within ±1 up to a half. The last digits of `SINE` are chosen so
/// that its rounded peak is exactly 1.
const SINE: [f32; 5] = [TAU, -41.341713, 81.60398, -76.60871, 39.934036];
const COSINE: [f32; 5] = [1.0, -19.739182, 64.93514, -85.25125, 56.31332];
const TANGENT: [f32; 6] = [0.3333314, 0.13339221, 0.053376086, 0.024556804, 0.0029149388, 0.009507804];

/// The sine, within ±1 for every finite `x`.
pub fn sin<A: Arithmetic>(m: &A, x: A::Value) -> A::Value {
    let (turns, sign) = reduce(m, x);
    m.mul(m.bit_xor(turns, sign), polynomial(m, m.mul(turns, turns), SINE))
}

/// The cosine, within ±1 for every finite `x`.
pub fn cos<A: Arithmetic>(m: &A, x: A::Value) -> A::Value {
    let (turns, sign) = reduce(m, x);
    m.bit_xor(polynomial(m, m.mul(turns, turns), COSINE), sign)
}

/// The tangent.
pub fn tan<A: Arithmetic>(m: &A, x: A::Value) -> A::Value {
    let magnitude = m.abs(x);
    let rounded = m.fma(magnitude, m.float(FRAC_2_PI), m.float(ROUNDER));
    let quarters = m.sub(rounded, m.float(ROUNDER));
    let rest = QUARTER_TURN.iter().fold(magnitude, |rest, &part| m.fma(quarters, m.float(-part), rest));
    // Only a huge argument leaves more, and the polynomial would overflow on it.
    let rest = clamp(m, rest, -1.0, 1.0);
    let tangent = odd_series(m, rest, m.mul(rest, rest), TANGENT);
    let odd = m.int_lt(m.shift_left(rounded, m.word(31)), m.int(0));
    with_sign_of(m, m.select(odd, m.div(m.float(-1.0), tangent), tangent), x)
}

/// What is left of `x`, in turns, after the nearest number of half turns, and a sign bit that is set if
/// that number is odd. The sine and cosine of one angle share all of this.
#[inline(always)]
fn reduce<A: Arithmetic>(m: &A, x: A::Value) -> (A::Value, A::Value) {
    let [high, low] = TURNS_PER_RADIAN.map(|part| m.float(part));
    let to_halves = m.float(ROUNDER / 2.0);
    let rounded = m.fma(x, high, to_halves);
    let turns = m.fma(x, low, m.fma(x, high, m.sub(to_halves, rounded)));
    // A huge argument leaves whole turns. Dropping them, unlike clamping, keeps sine hashes random.
    (m.sub(turns, m.round(turns)), m.shift_left(rounded, m.word(31)))
}
