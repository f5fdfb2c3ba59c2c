//! Constant expressions, worked out by the instructions' own [definitions](Semantics).
//!
//! [`fold`] gives an operation on constants its value as it is parsed. That decides how the code around it is
//! emitted, and so how it rounds: which operations are folded is part of what a shader means.
//!
//! Where the language needs any other constant expression's value, as for an array's length, [`run`] runs the
//! Tetra that is emitted for it. So `float a[N]` has as many elements as `N` says in the running shader.

mod fold;
mod precise;
mod run;

use tetra_runtime::texture::Texels;
use tetra_runtime::{Bits, Immediate};

pub use self::fold::fold;
pub use self::run::printed_numbers;
use super::types::Scalar;
use crate::program::semantics::{Axis, Elements, Fault, Kind, Machine, Semantics, Value};

/// The machine for constants. They read no texture, and are the same in every pixel.
struct Constants;

impl Immediate for Constants {}

impl Texels for Constants {
    fn fetch(&self, _: u8, _: Bits) -> Bits {
        unreachable!("a lookup is not a constant expression")
    }

    fn fetch_rgba(&self, channel: u8, index: Bits) -> [Bits; 4] {
        [self.fetch(channel, index); 4]
    }
}

impl Machine for Constants {
    fn check(&self, failed: Bits, fault: Fault) -> Result<(), Fault> {
        if failed == 0 { Ok(()) } else { Err(fault) }
    }

    fn pick(&self, elements: &[Bits], start: Bits, count: usize) -> Elements<Bits> {
        Elements::from_slice(&elements[start as usize..][..count])
    }

    fn difference(&self, _: Axis, _: usize, _: Bits) -> Bits {
        0
    }
}

fn with_semantics<T>(work: impl FnOnce(&Semantics<Constants>) -> T) -> T {
    work(&Semantics { m: &Constants, ieee: true, samplers: &[Default::default(); crate::program::CHANNELS] })
}

/// A value's numbers as the tree holds them. Tetra's truths are floats, and the tree's are 0 or 1.
fn numbers(value: &Value<Bits>, scalar: Scalar) -> impl Iterator<Item = u32> {
    value.elements.iter().map(move |&bits| match (scalar, value.kind) {
        (Scalar::Bool, Kind::Float) => u32::from(f32::from_bits(bits as u32) != 0.0),
        _ => bits as u32,
    })
}
