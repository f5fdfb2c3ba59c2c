//! Functions that need no approximation.

use super::parts::known_float;
use crate::Arithmetic;

/// The lesser operand, or the one that is not NaN.
pub fn min<A: Arithmetic>(m: &A, a: A::Value, b: A::Value) -> A::Value {
    if m.known(a) == Some(0) {
        return m.select(m.le(b, a), b, a);
    }
    dropping_nan(m, a, b, A::lesser)
}

/// The greater operand, or the one that is not NaN.
pub fn max<A: Arithmetic>(m: &A, a: A::Value, b: A::Value) -> A::Value {
    if m.known(a) == Some(0) {
        // A negative zero wins the tie here too.
        return m.select(m.le(a, b), b, a);
    }
    dropping_nan(m, a, b, A::greater)
}

/// `a - b*floor(a/b)`, rounded at every step.
pub fn modulo<A: Arithmetic>(m: &A, a: A::Value, b: A::Value) -> A::Value {
    m.sub(a, m.mul(b, m.floor(m.div(a, b))))
}

/// `x - floor(x)`.
pub fn fract<A: Arithmetic>(m: &A, x: A::Value) -> A::Value {
    m.sub(x, m.floor(x))
}

/// 1 or -1, or `x` itself if it is zero or NaN.
pub fn sign<A: Arithmetic>(m: &A, x: A::Value) -> A::Value {
    let zero = m.float(0.0);
    m.select(m.lt(zero, x), m.float(1.0), m.select(m.lt(x, zero), m.float(-1.0), x))
}

/// `1 / sqrt(x)`.
pub fn inverse_sqrt<A: Arithmetic>(m: &A, x: A::Value) -> A::Value {
    m.div(m.float(1.0), m.sqrt(x))
}

/// Whether `x` is NaN, as a truth value.
pub fn is_nan<A: Arithmetic>(m: &A, x: A::Value) -> A::Value {
    m.ne(x, x)
}

/// Whether `x` is either infinity, as a truth value.
pub fn is_inf<A: Arithmetic>(m: &A, x: A::Value) -> A::Value {
    m.eq(m.abs(x), m.float(f32::INFINITY))
}

/// `pick` gives its second operand on a tie or a NaN.
#[inline(always)]
fn dropping_nan<A: Arithmetic>(
    m: &A,
    a: A::Value,
    b: A::Value,
    pick: impl Fn(&A, A::Value, A::Value) -> A::Value,
) -> A::Value {
    if known_float(m, b).is_some_and(|b| !b.is_nan()) {
        pick(m, a, b)
    } else if known_float(m, a).is_some_and(|a| a.abs() > 0.0) {
        // Only zeros can tie with different bits.
        pick(m, b, a)
    } else {
        m.select(is_nan(m, b), a, pick(m, a, b))
    }
}
