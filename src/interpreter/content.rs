//! What a variable holds. Nearly every value is at most four 32-bit numbers, and is kept as plain words.
//!
//! Such a value is always read and written as its two fields. A CPU stalls on reading at once what it has just
//! written in pieces, and copying whole enums about took half of the interpreter's time.

use std::borrow::Cow;
use std::num::NonZeroU32;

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
    words: u32x4,
    /// The length, with the flags below.
    shape: NonZeroU32,
}

const LENGTH: u32 = 7;
const INT: u32 = 8;
const UINT: u32 = 16;
const WHOLE: u32 = 32;

/// Makes the first `len` of four items fill the rest with the last of them.
#[inline(always)]
pub(super) fn padded<T: Copy>(items: [T; 4], len: usize) -> [T; 4] {
    let last = items[(len - 1) % 4];
    [items[0], if len > 1 { items[1] } else { last }, if len > 2 { items[2] } else { last }, last]
}

impl Small {
    /// `words` must be padded already.
    #[inline(always)]
    pub fn new(kind: Kind, len: usize, words: [u32; 4]) -> Self {
        let kind = match kind {
            Kind::Int => INT,
            Kind::Uint => UINT,
            _ => 0,
        };
        let len = NonZeroU32::new(len as u32).unwrap_or(NonZeroU32::MIN);
        Self { words: u32x4::from_array(words), shape: len | kind }
    }

    #[inline(always)]
    pub fn scalar(kind: Kind, element: Bits) -> Self {
        Self::new(kind, 1, [element as u32; 4])
    }

    /// A value of the same kind, length and mark.
    #[inline(always)]
    pub fn with_words(self, words: [u32; 4]) -> Self {
        Self { words: u32x4::from_array(words), shape: self.shape }
    }

    /// Sets the whole mark, if this value can carry one.
    #[inline(always)]
    pub fn marked(self, whole: bool) -> Self {
        let is_float_scalar = self.shape.get() == 1;
        Self { words: self.words, shape: self.shape | if whole & is_float_scalar { WHOLE } else { 0 } }
    }

    /// A copy, made a field at a time.
    #[inline(always)]
    pub fn copy(&self) -> Self {
        Self { words: self.words, shape: self.shape }
    }

    pub fn from_value(value: &Value<Bits>) -> Option<Self> {
        if matches!(value.kind, Kind::Long | Kind::Text) || value.len() > 4 {
            return None;
        }
        let words = [0, 1, 2, 3].map(|i| value.elements[i.min(value.len() - 1)] as u32);
        Some(Self::new(value.kind, value.len(), words).marked(value.whole != 0))
    }

    #[inline]
    fn to_value(self) -> Value<Bits> {
        let elements = Elements::from_buf_and_len(self.elements(), self.len());
        Value { kind: self.kind(), whole: self.is_whole().into(), elements, text: None }
    }

    #[inline(always)]
    pub fn len(self) -> usize {
        (self.shape.get() & LENGTH) as usize
    }

    #[inline(always)]
    pub fn kind(self) -> Kind {
        match self.shape.get() & (INT | UINT) {
            0 => Kind::Float,
            INT => Kind::Int,
            _ => Kind::Uint,
        }
    }

    #[inline(always)]
    pub fn is_float(self) -> bool {
        self.shape.get() & (INT | UINT) == 0
    }

    #[inline(always)]
    pub fn has_kind_of(self, other: Self) -> bool {
        (self.shape.get() ^ other.shape.get()) & (INT | UINT) == 0
    }

    /// Whether kind, length and mark are all the same.
    #[inline(always)]
    pub fn has_shape_of(self, other: Self) -> bool {
        self.shape == other.shape
    }

    /// The whole mark. It is false for all but float scalars.
    #[inline(always)]
    pub fn is_whole(self) -> bool {
        self.shape.get() & WHOLE != 0
    }

    #[inline(always)]
    pub fn words(self) -> [u32; 4] {
        self.words.to_array()
    }

    /// All four words.
    #[inline(always)]
    pub fn elements(self) -> [Bits; 4] {
        [self.get(0), self.get(1), self.get(2), self.get(3)]
    }

    #[inline(always)]
    pub fn get(self, index: usize) -> Bits {
        self.words()[index % 4].into()
    }
}

/// A [`Small`], or else a large value, or else nothing, as in a variable that is only declared.
#[derive(Clone, Debug, Default)]
pub(super) struct Content {
    words: u32x4,
    shape: Option<NonZeroU32>,
    large: Option<Box<Value<Bits>>>,
}

impl Content {
    #[inline(always)]
    pub fn small(&self) -> Option<Small> {
        Some(Small { shape: self.shape?, words: self.words })
    }

    /// The words of the small value, which are cheaper to pick from here than from a copy.
    #[inline(always)]
    pub fn words(&self) -> &[u32; 4] {
        self.words.as_array()
    }

    #[inline(always)]
    pub fn large(&self) -> Option<&Value<Bits>> {
        self.large.as_deref()
    }

    /// For changing its elements in place.
    #[inline(always)]
    pub fn large_mut(&mut self) -> Option<&mut Value<Bits>> {
        self.large.as_deref_mut()
    }

    #[inline]
    pub fn value(&self) -> Option<Cow<'_, Value<Bits>>> {
        match self.small() {
            Some(small) => Some(Cow::Owned(small.to_value())),
            None => self.large().map(Cow::Borrowed),
        }
    }

    #[inline(always)]
    pub fn set_small(&mut self, small: Small) {
        let was_small = self.shape.is_some();
        (self.words, self.shape) = (small.words, Some(small.shape));
        if !was_small {
            self.large = None;
        }
    }

    #[inline]
    pub fn set(&mut self, value: Value<Bits>) {
        match (Small::from_value(&value), &mut self.large) {
            (Some(small), _) => self.set_small(small),
            (None, Some(large)) => **large = value,
            (None, None) => (self.shape, self.large) = (None, Some(Box::new(value))),
        }
    }
}
