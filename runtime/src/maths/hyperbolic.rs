//! The hyperbolic functions and their inverses.

use std::f32::consts::LN_2;

use super::exponential::{exp_minus_one, half_exp};
use super::logarithm::log_one_plus;
use super::parts::{odd_series, with_sign_of};
use crate::Arithmetic;

/// Up to 2.
const SINE: [f32; 4] = [0.16666627, 0.008334364, 0.00019760075, 3.0030355e-6];

/// From here on the inverse sine and cosine both round to `log(2x)`, and `x²` may overflow.
const FAR: f32 = 1e9;

/// The hyperbolic sine.
pub fn sinh<A: Arithmetic>(m: &A, x: A::Value) -> A::Value {
    let magnitude = m.abs(x);
    let half = half_exp(m, magnitude);
    let large = m.sub(half, m.div(m.float(0.25), half));
    let small = odd_series(m, magnitude, m.mul(x, x), SINE);
    with_sign_of(m, m.select(m.lt(magnitude, m.float(2.0)), small, large), x)
}

/// The hyperbolic cosine.
pub fn cosh<A: Arithmetic>(m: &A, x: A::Value) -> A::Value {
    let half = half_exp(m, m.abs(x));
    m.add(half, m.div(m.float(0.25), half))
}

/// The hyperbolic tangent, exactly ±1 for large `x`.
pub fn tanh<A: Arithmetic>(m: &A, x: A::Value) -> A::Value {
    let growth = exp_minus_one(m, m.lesser(m.float(20.0), m.abs(m.add(x, x))));
    with_sign_of(m, m.div(growth, m.add(growth, m.float(2.0))), x)
}

/// The inverse hyperbolic sine.
pub fn asinh<A: Arithmetic>(m: &A, x: A::Value) -> A::Value {
    let (magnitude, one) = (m.abs(x), m.float(1.0));
    let excess = m.fma(magnitude, m.div(magnitude, m.add(one, m.sqrt(m.fma(x, x, one)))), magnitude);
    with_sign_of(m, area(m, magnitude, excess), x)
}

/// The inverse hyperbolic cosine.
pub fn acosh<A: Arithmetic>(m: &A, x: A::Value) -> A::Value {
    let one = m.float(1.0);
    let excess = m.add(m.sub(x, one), m.sqrt(m.fma(x, x, m.float(-1.0))));
    m.select(m.le(one, x), area(m, x, excess), m.float(f32::NAN))
}

/// The inverse hyperbolic tangent.
pub fn atanh<A: Arithmetic>(m: &A, x: A::Value) -> A::Value {
    let magnitude = m.abs(x);
    let excess = m.div(m.add(magnitude, magnitude), m.sub(m.float(1.0), magnitude));
    with_sign_of(m, m.mul(log_one_plus(m, excess), m.float(0.5)), x)
}

/// `log(1 + excess)`, or `log(2x)` if `x` is [`FAR`].
fn area<A: Arithmetic>(m: &A, x: A::Value, excess: A::Value) -> A::Value {
    let far = m.lt(m.float(FAR), x);
    m.add(log_one_plus(m, m.select(far, x, excess)), m.select(far, m.float(LN_2), m.float(0.0)))
}
