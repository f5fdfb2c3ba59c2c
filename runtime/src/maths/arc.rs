//! The inverse trigonometric functions.

use std::f32::consts::{FRAC_PI_2, PI};

use super::parts::{odd_series, polynomial, with_sign_of};
use crate::Arithmetic;

/// Up to a half.
const ARCSINE: [f32; 5] = [0.16666752, 0.074953094, 0.045469154, 0.024184741, 0.0421584];
/// `acos(x) / sqrt(1 - x)` from 0 to 1.
const ARCCOSINE: [f32; 8] =
    [FRAC_PI_2, -0.2146034, 0.089041784, -0.050515406, 0.03180059, -0.01835301, 0.0075533283, -0.0015067447];
/// Up to 1.
const ARCTANGENT: [f32; 7] =
    [-0.33332393, 0.19974229, -0.14041407, 0.09968682, -0.06020597, 0.024736002, -0.004823059];

/// The arcsine.
pub fn asin<A: Arithmetic>(m: &A, x: A::Value) -> A::Value {
    // Above a half, asin(x) = π/2 - 2·asin(sqrt((1 - x)/2)).
    let magnitude = m.abs(x);
    let steep = m.lt(m.float(0.5), magnitude);
    let square = m.select(steep, m.fma(magnitude, m.float(-0.5), m.float(0.5)), m.mul(x, x));
    let angle = odd_series(m, m.select(steep, m.sqrt(square), magnitude), square, ARCSINE);
    with_sign_of(m, m.select(steep, m.fma(angle, m.float(-2.0), m.float(FRAC_PI_2)), angle), x)
}

/// The arccosine.
pub fn acos<A: Arithmetic>(m: &A, x: A::Value) -> A::Value {
    let magnitude = m.abs(x);
    let angle = m.mul(m.sqrt(m.sub(m.float(1.0), magnitude)), polynomial(m, magnitude, ARCCOSINE));
    reflect_if(m, m.lt(x, m.float(0.0)), PI, angle)
}

/// The arctangent.
pub fn atan<A: Arithmetic>(m: &A, x: A::Value) -> A::Value {
    let (magnitude, one) = (m.abs(x), m.float(1.0));
    let slope = m.lesser(m.div(one, magnitude), magnitude);
    with_sign_of(m, first_quadrant(m, slope, m.lt(one, magnitude)), x)
}

/// The angle of the point `(x, y)`, from -π to π.
pub fn atan2<A: Arithmetic>(m: &A, y: A::Value, x: A::Value) -> A::Value {
    let (run, rise) = (m.abs(x), m.abs(y));
    // The operands' order passes a NaN `y` to one side and a NaN `x` to the other.
    let (short, long) = (m.lesser(run, rise), m.greater(rise, run));
    // The least positive float makes 0/0 zero, and the test makes ∞/∞ one.
    let long = m.greater(m.word(1), long);
    let slope = m.select(m.eq(short, long), m.float(1.0), m.div(short, long));
    let angle = first_quadrant(m, slope, m.lt(run, rise));
    with_sign_of(m, reflect_if(m, m.int_lt(x, m.int(0)), PI, angle), y)
}

/// The angle of a `slope` up to 1, taken from the y axis if `steep`.
fn first_quadrant<A: Arithmetic>(m: &A, slope: A::Value, steep: A::Value) -> A::Value {
    reflect_if(m, steep, FRAC_PI_2, odd_series(m, slope, m.mul(slope, slope), ARCTANGENT))
}

fn reflect_if<A: Arithmetic>(m: &A, condition: A::Value, total: f32, angle: A::Value) -> A::Value {
    m.select(condition, m.sub(m.float(total), angle), angle)
}
