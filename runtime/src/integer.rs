//! The 32-bit integer operations that vector units lack.
//!
//! Every division and remainder by zero gives all ones, and `i32::MIN / -1` wraps.

use crate::Arithmetic;

/// Shrinks a reciprocal by more than all roundings can add, so that no estimate exceeds the quotient.
const UNDERESTIMATE: f32 = 1.0 - 1.0 / (1 << 21) as f32;

/// Up to this divisor, what the first estimate leaves fits in [`REST_BITS`].
const SMALL_DIVISOR: u32 = 4096;
const REST_BITS: u32 = 14;

/// `a / b`, rounded toward zero.
pub fn div_signed<A: Arithmetic>(m: &A, a: A::Value, b: A::Value) -> A::Value {
    if let Some(shift) = known_shift(m, b).filter(|&shift| shift < 31) {
        return m.shift_right_signed(biased_toward_zero(m, a, shift), m.word(shift));
    }
    let [quotient, _] = divide_magnitudes(m, a, b);
    unless_by_zero(m, b, with_sign_of(m, quotient, m.bit_xor(a, b)))
}

/// The remainder of [`div_signed`], with the sign of `a`.
pub fn rem_signed<A: Arithmetic>(m: &A, a: A::Value, b: A::Value) -> A::Value {
    if let Some(shift) = known_shift(m, b).filter(|&shift| shift < 31) {
        return m.int_sub(a, m.bit_and(biased_toward_zero(m, a, shift), m.word(u32::MAX << shift)));
    }
    let [_, remainder] = divide_magnitudes(m, a, b);
    unless_by_zero(m, b, with_sign_of(m, remainder, a))
}

/// The remainder of a division rounded down, with the sign of `b`.
pub fn mod_signed<A: Arithmetic>(m: &A, a: A::Value, b: A::Value) -> A::Value {
    let remainder = || rem_signed(m, a, b);
    match known_word(m, b).map(u32::cast_signed) {
        Some(divisor @ 1..) if divisor.count_ones() == 1 => m.bit_and(a, m.int(divisor - 1)),
        Some(1..) => {
            let remainder = remainder();
            m.uint_min(remainder, m.int_add(remainder, b))
        }
        _ => {
            let (remainder, zero) = (remainder(), m.int(0));
            let opposed = m.and(m.int_lt(m.bit_xor(remainder, b), zero), m.not(m.int_eq(remainder, zero)));
            m.select(opposed, m.int_add(remainder, b), remainder)
        }
    }
}

/// `a / b`, rounded down.
pub fn div_unsigned<A: Arithmetic>(m: &A, a: A::Value, b: A::Value) -> A::Value {
    match known_shift(m, b) {
        Some(shift) => m.shift_right(a, m.word(shift)),
        None => unless_by_zero(m, b, divide_unsigned(m, a, b)[0]),
    }
}

/// The remainder of [`div_unsigned`].
pub fn rem_unsigned<A: Arithmetic>(m: &A, a: A::Value, b: A::Value) -> A::Value {
    match known_shift(m, b) {
        Some(shift) => m.bit_and(a, m.word((1 << shift) - 1)),
        None => unless_by_zero(m, b, divide_unsigned(m, a, b)[1]),
    }
}

/// The float nearest to an unsigned integer.
pub fn uint_to_float<A: Arithmetic>(m: &A, a: A::Value) -> A::Value {
    let high = m.int_to_float(m.shift_right(a, m.word(16)));
    let low = m.int_to_float(m.bit_and(a, m.word(0xffff)));
    m.fma(high, m.float(65536.0), low)
}

/// Truncates. Negative numbers and NaN convert as signed ones do, and 2³² or more gives all ones.
pub fn float_to_uint<A: Arithmetic>(m: &A, x: A::Value) -> A::Value {
    let wrapped = m.lesser(m.sub(x, m.float(4_294_967_296.0)), m.float(-1.0));
    m.float_to_int(m.select(m.le(m.float(2_147_483_648.0), x), wrapped, x))
}

/// Whether `a < b`, unsigned.
pub fn uint_lt<A: Arithmetic>(m: &A, a: A::Value, b: A::Value) -> A::Value {
    let top_bit = m.int(i32::MIN);
    m.int_lt(m.bit_xor(a, top_bit), m.bit_xor(b, top_bit))
}

/// The greater of two unsigned integers.
pub fn uint_max<A: Arithmetic>(m: &A, a: A::Value, b: A::Value) -> A::Value {
    m.bit_xor(m.bit_xor(a, b), m.uint_min(a, b))
}

fn known_word<A: Arithmetic>(m: &A, value: A::Value) -> Option<u32> {
    m.known(value).map(|bits| bits as u32)
}

/// The logarithm of a divisor that is known to be a power of two.
fn known_shift<A: Arithmetic>(m: &A, divisor: A::Value) -> Option<u32> {
    known_word(m, divisor).filter(|divisor| divisor.is_power_of_two()).map(u32::trailing_zeros)
}

/// Raises a negative `a` so that dropping its low `shift` bits rounds toward zero.
fn biased_toward_zero<A: Arithmetic>(m: &A, a: A::Value, shift: u32) -> A::Value {
    m.int_add(a, m.bit_and(m.shift_right_signed(a, m.word(31)), m.word((1 << shift) - 1)))
}

fn with_sign_of<A: Arithmetic>(m: &A, magnitude: A::Value, sign: A::Value) -> A::Value {
    let negative = m.shift_right_signed(sign, m.word(31));
    m.int_sub(m.bit_xor(magnitude, negative), negative)
}

fn unless_by_zero<A: Arithmetic>(m: &A, divisor: A::Value, result: A::Value) -> A::Value {
    m.select(m.int_eq(divisor, m.int(0)), m.int(-1), result)
}

/// The quotient and remainder of `|a| / |b|`.
fn divide_magnitudes<A: Arithmetic>(m: &A, a: A::Value, b: A::Value) -> [A::Value; 2] {
    let magnitude = |value| m.int_max(value, m.int_sub(m.int(0), value));
    // Converts 2³¹, which reads as negative, correctly too.
    let to_float = |value| m.abs(m.int_to_float(value));
    let reciprocal = m.div(m.float(UNDERESTIMATE), to_float(b));
    let estimate = m.float_to_int(m.mul(to_float(a), reciprocal));
    refine(m, magnitude(a), magnitude(b), estimate, |rest| m.mul(to_float(rest), reciprocal))
}

fn divide_unsigned<A: Arithmetic>(m: &A, a: A::Value, b: A::Value) -> [A::Value; 2] {
    let reciprocal = m.div(m.float(UNDERESTIMATE), uint_to_float(m, b));
    // Halving keeps both conversions within the signed range.
    let half = m.float_to_int(m.mul(m.int_to_float(m.shift_right(a, m.word(1))), reciprocal));
    refine(m, a, b, m.int_add(half, half), |rest| m.mul(uint_to_float(m, rest), reciprocal))
}

/// The unsigned quotient and remainder, from an estimate that leaves less than `2b + 4096` of `a`.
fn refine<A: Arithmetic>(
    m: &A,
    a: A::Value,
    b: A::Value,
    estimate: A::Value,
    underestimate: impl FnOnce(A::Value) -> A::Value,
) -> [A::Value; 2] {
    let rest = m.int_sub(a, m.int_mul(estimate, b));
    if let Some(divisor @ 1..=SMALL_DIVISOR) = known_word(m, b) {
        // The rest is so short that a fixed-point reciprocal divides it exactly within one word.
        let shift = REST_BITS + divisor.next_power_of_two().ilog2();
        let more = m.shift_right(m.int_mul(rest, m.word((1u32 << shift).div_ceil(divisor))), m.word(shift));
        return [m.int_add(estimate, more), m.int_sub(rest, m.int_mul(more, b))];
    }
    let more = m.float_to_int(underestimate(rest));
    let (quotient, rest) = (m.int_add(estimate, more), m.int_sub(rest, m.int_mul(more, b)));
    // The quotient is now at most one short.
    let remainder = m.uint_min(rest, m.int_sub(rest, b));
    [m.select(m.int_eq(remainder, rest), quotient, m.int_add(quotient, m.int(1))), remainder]
}
