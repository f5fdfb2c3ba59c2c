//! What a variable holds. Nearly every value is at most four 32-bit numbers, and is kept as plain words.

use std::borrow::Cow;

use tetra_runtime::Bits;
use wide::u32x4;

use crate::program::semantics::{Elements, Kind, Value};

/// One to four floats, ints or uints.
///
/// Invariant: the spare words repeat the last element, so `[x, y]` is `x y y y` and a scalar is `x x x x`. An
/// element-wise operation on all four words then needs no loop and no case for a scalar beside a vector. Its
/// result is padded in the same way, and a spare word raises no error that the last element does not.
#[derive(Clone, Copy, Debug)]
pub(super) struct Small {
    pub words: u32x4,
    pub kind: Kind,
    pub len: u8,
    /// The whole mark. It is false for all but float scalars.
    pub whole: bool,
}

/// Makes the first `len` of four items fill the rest with the last of them.
#[inline(always)]
pub(super) fn padded<T: Copy>(items: [T; 4], len: usize) -> [T; 4] {
    let last = items[(len - 1) % 4];
    [items[0], if len > 1 { items[1] } else { last }, if len > 2 { items[2] } else { last }, last]
}

impl Small {
    /// `words` must be padded already.
    #[inline(always)]
    pub fn new(kind: Kind, len: u8, words: [u32; 4]) -> Self {
        Self { words: u32x4::from_array(words), kind, len, whole: false }
    }

    #[inline(always)]
    pub fn scalar(kind: Kind, element: Bits) -> Self {
        Self::new(kind, 1, [element as u32; 4])
    }

    pub fn from_value(value: &Value<Bits>) -> Option<Self> {
        if matches!(value.kind, Kind::Long | Kind::Text) || value.len() > 4 {
            return None;
        }
        let words = [0, 1, 2, 3].map(|i| value.elements[i.min(value.len() - 1)] as u32);
        Some(Self { whole: value.whole != 0, ..Self::new(value.kind, value.len() as u8, words) })
    }

    #[inline]
    pub fn to_value(self) -> Value<Bits> {
        let elements = Elements::from_buf_and_len(self.elements(), self.len.into());
        Value { kind: self.kind, whole: self.whole.into(), elements, text: None }
    }

    /// All four words.
    #[inline(always)]
    pub fn elements(self) -> [Bits; 4] {
        [self.get(0), self.get(1), self.get(2), self.get(3)]
    }

    #[inline(always)]
    pub fn get(&self, index: usize) -> Bits {
        self.words.as_array()[index % 4].into()
    }

    /// Sets the whole mark, if this value can carry one.
    #[inline(always)]
    pub fn marked(self, whole: bool) -> Self {
        Self { whole: whole & (self.kind == Kind::Float) & (self.len == 1), ..self }
    }
}

#[derive(Clone, Debug)]
pub(super) enum Content {
    Small(Small),
    /// Whatever cannot be [`Small`].
    Large(Box<Value<Bits>>),
}

impl From<Value<Bits>> for Content {
    #[inline]
    fn from(value: Value<Bits>) -> Self {
        Small::from_value(&value).map_or_else(|| Self::Large(Box::new(value)), Self::Small)
    }
}

impl Content {
    #[inline]
    pub fn value(&self) -> Cow<'_, Value<Bits>> {
        match self {
            Self::Small(small) => Cow::Owned(small.to_value()),
            Self::Large(value) => Cow::Borrowed(value),
        }
    }

    #[inline]
    pub fn len(&self) -> usize {
        match self {
            Self::Small(small) => small.len.into(),
            Self::Large(value) => value.len(),
        }
    }

    /// Lets `change` alter some elements, without copying a large value.
    pub fn modify<T>(&mut self, change: impl FnOnce(&mut Value<Bits>) -> T) -> T {
        match self {
            Self::Large(value) => change(value),
            Self::Small(small) => {
                let mut value = small.to_value();
                let result = change(&mut value);
                *self = value.into();
                result
            }
        }
    }
}
