//! From a shader's result to its pixel.

use tetra_runtime::Arithmetic;

use super::{Fault, Kind, Value};

/// Adding this to a small float leaves the nearest integer in its low bits.
const ROUNDER: f32 = 8_388_608.0;

/// The red, green, blue and alpha that a shader's `$retval` stands for.
pub(crate) fn colour<A: Arithmetic>(m: &A, result: &Value<A::Value>) -> Result<[A::Value; 4], Fault> {
    match *result.clone().convert(m, Kind::Float)?.elements {
        [red, green, blue] => Ok([red, green, blue, m.float(1.0)]),
        [red, green, blue, alpha] => Ok([red, green, blue, alpha]),
        ref elements => Err(Fault::Colour(elements.len() as u32)),
    }
}

/// A colour clamped and rounded to four bytes, red lowest. NaN gives 0.
pub(crate) fn pack_colour<A: Arithmetic>(m: &A, colour: [A::Value; 4]) -> A::Value {
    let [red, green, blue, alpha] =
        colour.map(|component| m.fma(m.saturate(component), m.float(255.0), m.float(ROUNDER)));
    let low = m.bit_or(m.bit_and(red, m.word(0xff)), m.shift_left(green, m.word(8)));
    m.bit_or(low, m.bit_or(m.shift_left(blue, m.word(16)), m.shift_left(alpha, m.word(24))))
}
