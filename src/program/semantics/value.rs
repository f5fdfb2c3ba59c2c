use std::fmt;
use std::sync::Arc;

use smallvec::{SmallVec, smallvec};
use tetra_runtime::{Arithmetic, Primitive, integer};

use super::{Fault, LONGEST_VALUE};
use crate::program::Literal;

pub(crate) type Elements<V> = SmallVec<[V; 4]>;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Kind {
    Float,
    Int,
    Uint,
    Long,
    Text,
}

impl fmt::Display for Kind {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Kind::Float => "float",
            Kind::Int => "signed int",
            Kind::Uint => "uint",
            Kind::Long => "long",
            Kind::Text => "string",
        })
    }
}

/// A Tetra value whose numbers are `V`s.
#[derive(Debug, PartialEq)]
pub(crate) struct Value<V> {
    pub kind: Kind,
    /// The whole mark, as a truth value. It is false for all but float scalars.
    pub whole: V,
    /// Empty for a string.
    pub elements: Elements<V>,
    pub text: Option<Arc<String>>,
}

impl<V: Copy> Clone for Value<V> {
    #[inline]
    fn clone(&self) -> Self {
        Self { elements: Elements::from_slice(&self.elements), text: self.text.clone(), ..*self }
    }
}

impl<V: Copy> Value<V> {
    #[inline]
    pub fn new(m: &impl Arithmetic<Value = V>, kind: Kind, elements: Elements<V>) -> Self {
        Self { kind, whole: m.truth(false), elements, text: None }
    }

    #[inline]
    pub fn scalar(m: &impl Arithmetic<Value = V>, kind: Kind, element: V) -> Self {
        Self::new(m, kind, smallvec![element])
    }

    pub fn floats(m: &impl Arithmetic<Value = V>, elements: &[V]) -> Self {
        Self::new(m, Kind::Float, Elements::from_slice(elements))
    }

    pub fn string(m: &impl Arithmetic<Value = V>, text: Arc<String>) -> Self {
        Self { text: Some(text), ..Self::new(m, Kind::Text, Elements::new()) }
    }

    #[inline]
    pub fn literal(m: &impl Arithmetic<Value = V>, literal: &Literal) -> Self {
        match *literal {
            Literal::Float(value) => Self::scalar(m, Kind::Float, m.float(value)),
            Literal::Whole(value) => Self::scalar(m, Kind::Float, m.float(value)).marked(m.truth(true)),
            Literal::Int(value) => Self::scalar(m, Kind::Int, m.int(value)),
            Literal::Uint(value) => Self::scalar(m, Kind::Uint, m.word(value)),
            Literal::Long(value) => Self::scalar(m, Kind::Long, m.long(value)),
            Literal::Text(ref text) => Self::string(m, Arc::clone(text)),
        }
    }

    /// Sets the whole mark, if this value can carry one.
    #[inline]
    pub fn marked(mut self, whole: V) -> Self {
        if self.kind == Kind::Float && self.len() == 1 {
            self.whole = whole;
        }
        self
    }

    #[inline]
    pub fn len(&self) -> usize {
        self.elements.len()
    }

    /// Element `index`, where a scalar stands for any number of copies of itself.
    #[inline]
    pub fn broadcast(&self, index: usize) -> V {
        self.elements[if self.len() == 1 { 0 } else { index }]
    }

    pub fn require_length(&self, wanted: usize) -> Result<(), Fault> {
        match self.len() {
            found if found == wanted => Ok(()),
            found => Err(Fault::Length { wanted: wanted as u32, found: found as u32 }),
        }
    }

    /// The sources of an instruction as one value. There is at least one.
    #[inline]
    pub fn join(m: &impl Arithmetic<Value = V>, parts: &[Self]) -> Result<Self, Fault> {
        if let [only] = parts {
            return Ok(only.clone());
        }
        let (kind, mut elements) = (parts[0].kind, Elements::with_capacity(parts.len()));
        for part in parts {
            if matches!(part.kind, Kind::Long | Kind::Text) {
                return Err(Fault::NotAnElement(part.kind));
            } else if part.kind != kind {
                return Err(Fault::Kinds(kind, part.kind));
            } else if elements.len() + part.len() > LONGEST_VALUE {
                return Err(Fault::TooLong);
            }
            elements.extend_from_slice(&part.elements);
        }
        Ok(Self::new(m, kind, elements))
    }

    /// The same numbers in another kind, with no whole mark unless nothing changed.
    #[inline]
    pub fn convert(self, m: &impl Arithmetic<Value = V>, kind: Kind) -> Result<Self, Fault> {
        if self.kind == kind { Ok(self) } else { self.change_kind(m, kind) }
    }

    fn change_kind(self, m: &impl Arithmetic<Value = V>, kind: Kind) -> Result<Self, Fault> {
        if self.kind == Kind::Text {
            return Err(Fault::Unsupported(Kind::Text));
        } else if kind == Kind::Long && self.len() > 1 {
            return Err(Fault::NotAnElement(kind));
        }
        Ok(Self::new(
            m,
            kind,
            self.elements.iter().map(|&x| convert_element(m, self.kind, kind, x)).collect(),
        ))
    }
}

/// The same number in another kind. Neither is a string, and they are not both long.
#[inline(always)]
pub(crate) fn convert_element<A: Arithmetic>(m: &A, from: Kind, to: Kind, x: A::Value) -> A::Value {
    let unary = |primitive, x| m.apply(primitive, [x; 3]);
    match (from, to) {
        (Kind::Int, Kind::Float) => m.int_to_float(x),
        (Kind::Uint, Kind::Float) => integer::uint_to_float(m, x),
        (Kind::Long, Kind::Float) => unary(Primitive::LongToFloat, x),
        (Kind::Float, Kind::Int) => m.float_to_int(x),
        (Kind::Float, Kind::Uint) => integer::float_to_uint(m, x),
        (Kind::Float, Kind::Long) => unary(Primitive::FloatToLong, x),
        (Kind::Long, _) => unary(Primitive::LongToInt, x),
        (Kind::Int, Kind::Long) => unary(Primitive::IntToLong, x),
        (Kind::Uint, Kind::Long) => {
            let carry = m.select(m.int_lt(x, m.int(0)), m.long(1 << 32), m.long(0));
            m.apply(Primitive::LongAdd, [unary(Primitive::IntToLong, x), carry, carry])
        }
        _ => x,
    }
}

/// The length of an element-wise result, in which scalars broadcast.
#[inline]
pub(super) fn common_length<V: Copy>(values: &[&Value<V>]) -> Result<usize, Fault> {
    let mut length = 1;
    for value in values.iter().filter(|value| value.len() != 1) {
        if value.kind == Kind::Text {
            return Err(Fault::Unsupported(Kind::Text));
        } else if length != 1 && length != value.len() {
            return Err(Fault::Lengths(length as u32, value.len() as u32));
        }
        length = value.len();
    }
    Ok(length)
}

/// The kind in which an operation on two kinds is carried out.
#[inline]
pub(super) fn common_kind(a: Kind, b: Kind) -> Result<Kind, Fault> {
    match (a, b) {
        (Kind::Text, Kind::Text) => Err(Fault::Unsupported(Kind::Text)),
        (Kind::Text, _) | (_, Kind::Text) => Err(Fault::Kinds(a, b)),
        _ if a == b => Ok(a),
        (Kind::Float, _) | (_, Kind::Float) => Ok(Kind::Float),
        _ => Err(Fault::Kinds(a, b)),
    }
}
