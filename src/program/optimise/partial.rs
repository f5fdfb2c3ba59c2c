//! Arithmetic on numbers that may not be known yet, so that the instructions' own definitions fold constants.

use std::cell::Cell;

use tetra_runtime::texture::Texels;
use tetra_runtime::{Arithmetic, Bits, Direct, Primitive};

use crate::program::Literal;
use crate::program::semantics::{Axis, Elements, Fault, Kind, Machine, Value};

/// A value of known kind and length. `None` stands for any number.
pub(super) type Shape = Value<Option<Bits>>;

#[derive(Default)]
pub(super) struct Partial {
    /// Set by a check that is not sure to pass.
    pub may_fail: Cell<bool>,
}

impl Shape {
    pub(super) fn unknown(kind: Kind, length: usize) -> Self {
        Self::new(&Partial::default(), kind, vec![None; length].into()).marked(None)
    }

    /// What holds of both, if they have one kind and length.
    pub(super) fn either(&self, other: &Self) -> Option<Self> {
        let common = |a: &Option<Bits>, b: &Option<Bits>| a.filter(|_| a == b);
        (self.kind == other.kind && self.len() == other.len() && self.text == other.text).then(|| Self {
            whole: common(&self.whole, &other.whole),
            elements: self.elements.iter().zip(&other.elements).map(|(a, b)| common(a, b)).collect(),
            ..self.clone()
        })
    }

    /// Literals that join into this value, if it is a constant that text can spell.
    pub(super) fn literals(&self) -> Option<Vec<Literal>> {
        let literal = |&bits: &Option<Bits>| {
            let (bits, float) = (bits?, f32::from_bits(bits? as u32));
            match self.kind {
                Kind::Float if self.whole? == 0 => Some(Literal::Float(float)),
                Kind::Float => (float.fract() == 0.0).then_some(Literal::Whole(float)),
                Kind::Int => Some(Literal::Int(bits as i32)),
                Kind::Uint => Some(Literal::Uint(bits as u32)),
                Kind::Long | Kind::Text => Some(Literal::Long(bits as i64)),
            }
        };
        match &self.text {
            Some(text) => Some(vec![Literal::Text(text.clone())]),
            None => self.elements.iter().map(literal).collect(),
        }
    }
}

impl Arithmetic for Partial {
    type Value = Option<Bits>;

    fn apply(&self, primitive: Primitive, operands: [Option<Bits>; 3]) -> Option<Bits> {
        match (primitive, operands) {
            (Primitive::Select, [Some(condition), a, b]) => {
                if condition != 0 {
                    a
                } else {
                    b
                }
            }
            (Primitive::And, [Some(0), _, _] | [_, Some(0), _]) => Some(0),
            _ if operands[..primitive.arity()].contains(&None) => None,
            _ => Some(primitive.evaluate(operands.map(Option::unwrap_or_default))),
        }
    }

    fn word(&self, bits: u32) -> Option<Bits> {
        Some(Direct.word(bits))
    }

    fn truth(&self, value: bool) -> Option<Bits> {
        Some(Direct.truth(value))
    }

    fn long(&self, value: i64) -> Option<Bits> {
        Some(Direct.long(value))
    }

    fn known(&self, value: Option<Bits>) -> Option<Bits> {
        value
    }

    fn when<const N: usize>(
        &self,
        condition: Option<Bits>,
        then: impl FnOnce() -> [Option<Bits>; N],
        otherwise: [Option<Bits>; N],
    ) -> [Option<Bits>; N] {
        match condition {
            None => [None; N],
            Some(0) => otherwise,
            Some(_) => then(),
        }
    }
}

impl Texels for Partial {
    fn fetch(&self, _: u8, _: Option<Bits>) -> Option<Bits> {
        None
    }

    fn fetch_rgba(&self, _: u8, _: Option<Bits>) -> [Option<Bits>; 4] {
        [None; 4]
    }
}

impl Machine for Partial {
    fn check(&self, failed: Option<Bits>, _: Fault) -> Result<(), Fault> {
        self.may_fail.set(self.may_fail.get() || failed != Some(0));
        Ok(())
    }

    fn pick(&self, elements: &[Option<Bits>], start: Option<Bits>, count: usize) -> Elements<Option<Bits>> {
        (0..count).map(|offset| elements[start? as usize + offset]).collect()
    }

    fn difference(&self, _: Axis, _: usize, _: Option<Bits>) -> Option<Bits> {
        None
    }
}
