//! Reading and writing some of a vector's elements.

use tetra_runtime::Primitive;

use super::{Fault, Kind, Machine, Semantics, Value};
use crate::program::{Index, Part};

/// An index that is past the end of any vector.
const BEYOND: i32 = 1 << 30;

/// The elements that a [`Part`] names, checked against a vector's length.
#[derive(Clone, Copy)]
pub(crate) enum Selection<V> {
    /// `length` elements from the int `start` on.
    Range {
        start: V,
        length: usize,
    },
    Swizzle {
        elements: [u8; 4],
        length: usize,
    },
}

impl<V> Selection<V> {
    pub fn len(&self) -> usize {
        match *self {
            Self::Range { length, .. } | Self::Swizzle { length, .. } => length,
        }
    }
}

impl<V: Copy, M: Machine<Value = V>> Semantics<'_, M> {
    /// Resolves a part of a vector of `size` elements. `index` is the value of its index variable.
    #[inline]
    pub fn selection(
        &self,
        part: Part,
        size: usize,
        index: Option<&Value<V>>,
    ) -> Result<Selection<V>, Fault> {
        let (m, out_of_range) = (self.m, Fault::Index(size as u32));
        if size < 2 {
            return Err(Fault::NotAVector);
        }
        match part {
            Part::All => Ok(Selection::Range { start: m.int(0), length: size }),
            Part::Swizzle { elements, length }
                if elements.iter().all(|&element| usize::from(element) < size) =>
            {
                Ok(Selection::Swizzle { elements, length: length.into() })
            }
            Part::Swizzle { .. } => Err(out_of_range),
            Part::Range { start, length } => {
                let last_start = (size as u32).checked_sub(length).ok_or(out_of_range)?;
                let start = match (start, index) {
                    (Index::Constant(start), _) if start <= last_start => m.word(start),
                    (Index::Variable(_), Some(index)) => self.bounded(index, last_start, out_of_range)?,
                    _ => return Err(out_of_range),
                };
                Ok(Selection::Range { start, length: length as usize })
            }
        }
    }

    /// An index from 0 to `last`.
    pub(super) fn bounded(&self, index: &Value<V>, last: u32, fault: Fault) -> Result<V, Fault> {
        let m = self.m;
        index.require_length(1)?;
        // Too large an index must not wrap round as it becomes an int.
        let mut index = index.clone();
        let long = |primitive, a, b| m.apply(primitive, [a, b, b]);
        for x in &mut index.elements {
            *x = match index.kind {
                Kind::Float => m.lesser(m.float(BEYOND as f32), *x),
                Kind::Uint => m.uint_min(*x, m.int(BEYOND)),
                Kind::Long => {
                    let (low, high) = (m.long(-1), m.long(BEYOND.into()));
                    let at_most = m.select(long(Primitive::LongLt, high, *x), high, *x);
                    m.select(long(Primitive::LongLt, at_most, low), low, at_most)
                }
                Kind::Int | Kind::Text => *x,
            };
        }
        self.bounded_int(index.convert(m, Kind::Int)?.elements[0], last, fault)
    }

    /// As [`bounded`](Self::bounded), for an index that is an int already.
    #[inline]
    pub fn bounded_int(&self, index: V, last: u32, fault: Fault) -> Result<V, Fault> {
        let m = self.m;
        let clamped = m.int_min(m.int_max(index, m.int(0)), m.word(last));
        self.forbid(fault, || m.not(m.int_eq(index, clamped)))?;
        Ok(clamped)
    }

    #[inline]
    pub fn extract(&self, vector: &Value<V>, selection: Selection<V>) -> Value<V> {
        let all = &vector.elements;
        let elements = match selection {
            Selection::Swizzle { elements, length } => {
                elements[..length].iter().map(|&at| all[usize::from(at)]).collect()
            }
            Selection::Range { start, length } => self.m.pick(all, start, length),
        };
        Value::new(self.m, vector.kind, elements)
    }

    /// Checks that `new` can be written to `selection` of a vector of this kind.
    #[inline]
    pub fn check_insertion(&self, kind: Kind, selection: Selection<V>, new: &Value<V>) -> Result<(), Fault> {
        if new.kind != kind {
            Err(Fault::Kinds(kind, new.kind))
        } else if new.len() != 1 && new.len() != selection.len() {
            Err(Fault::Lengths(selection.len() as u32, new.len() as u32))
        } else {
            Ok(())
        }
    }

    pub fn insert(
        &self,
        vector: &mut Value<V>,
        selection: Selection<V>,
        new: &Value<V>,
    ) -> Result<(), Fault> {
        self.check_insertion(vector.kind, selection, new)?;
        let (m, all) = (self.m, &mut vector.elements);
        for offset in 0..selection.len() {
            let element = new.broadcast(offset);
            match selection {
                Selection::Swizzle { elements, .. } => all[usize::from(elements[offset])] = element,
                Selection::Range { start, length } => match m.known(start) {
                    Some(start) => all[start as usize + offset] = element,
                    None => {
                        for candidate in 0..=all.len() - length {
                            let old = &mut all[candidate + offset];
                            *old = m.select(m.int_eq(start, m.int(candidate as i32)), element, *old);
                        }
                    }
                },
            }
        }
        Ok(())
    }
}
