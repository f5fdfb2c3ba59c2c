//! The folded functions that are worked out in 64 bits and rounded once.
//!
//! The runtime's versions give up the last places for speed, which a constant has no need to do. Shaders count on
//! that: `atan(1.) * 4.` is π, and `int(pow(10., 3.))` is 1000. `libm` is plain Rust, so every machine agrees.

use smallvec::smallvec;

use super::fold::Numbers;
use crate::program::Opcode::{self, *};

/// `dot`, `length` or `normalize`.
pub fn geometry(opcode: Opcode, values: &[&[u32]]) -> Numbers {
    let dot = |a: &[u32], b: &[u32]| a.iter().zip(b).map(|(&a, &b)| widen(a) * widen(b)).sum::<f64>();
    let a = values[0];
    match opcode {
        Dot => smallvec![narrow(dot(a, values[1]))],
        Length => smallvec![narrow(dot(a, a).sqrt())],
        _ => a.iter().map(|&bits| narrow(widen(bits) / dot(a, a).sqrt())).collect(),
    }
}

/// `None` for any instruction but a power, a logarithm or a trigonometric function.
pub fn function(opcode: Opcode, values: &[&[u32]]) -> Option<Numbers> {
    let unary = |function: fn(f64) -> f64| values[0].iter().map(|&x| narrow(function(widen(x)))).collect();
    let binary = |function: fn(f64, f64) -> f64| {
        values[0].iter().zip(values[1]).map(|(&a, &b)| narrow(function(widen(a), widen(b)))).collect()
    };
    Some(match opcode {
        Pow => binary(libm::pow),
        Atan2 => binary(libm::atan2),
        Exp => unary(libm::exp),
        Exp2 => unary(libm::exp2),
        Log => unary(libm::log),
        Log2 => unary(libm::log2),
        Sin => unary(libm::sin),
        Cos => unary(libm::cos),
        Tan => unary(libm::tan),
        Asin => unary(libm::asin),
        Acos => unary(libm::acos),
        Atan => unary(libm::atan),
        _ => return None,
    })
}

fn widen(bits: u32) -> f64 {
    f32::from_bits(bits).into()
}

/// Which NaN arithmetic gives depends on the machine, so there is only one here.
fn narrow(value: f64) -> u32 {
    if value.is_nan() { f32::NAN.to_bits() } else { (value as f32).to_bits() }
}
