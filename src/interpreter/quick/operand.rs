//! Reading and writing small operands. `None` always means "leave it to the general path".

use tetra_runtime::{Bits, Direct};

use crate::interpreter::content::{Content, Small, padded};
use crate::interpreter::machine::Context;
use crate::interpreter::variables::Variables;
use crate::program::semantics::{Fault, Kind, Value};
use crate::program::{Index, Name, Operand, Part, Place};

/// One to four elements of a vector.
#[derive(Clone, Copy, Debug)]
pub(super) struct Selector {
    name: Name,
    /// Padded like the words of a [`Small`].
    positions: [u32; 4],
    len: u8,
    /// The length of the shortest vector that has these positions.
    shortest: u32,
    /// A variable whose value is added to each position.
    offset: Option<Name>,
}

impl Selector {
    pub fn decode(place: Place) -> Option<Self> {
        let (positions, len, offset) = match place.part {
            Part::Swizzle { elements, length } => (elements.map(u32::from), length.into(), None),
            Part::Range { start: Index::Variable(name), length } => ([0, 1, 2, 3], length, Some(name)),
            Part::Range { start: Index::Constant(start), length } => {
                start.checked_add(4)?;
                ([0, 1, 2, 3].map(|i| start + i), length, None)
            }
            Part::All => return None,
        };
        if !(1..=4).contains(&len) {
            return None;
        }
        let positions = padded(positions, len as usize);
        let shortest = positions.into_iter().fold(1, u32::max) + 1;
        Some(Self { name: place.name, positions, len: len as u8, shortest, offset })
    }

    /// The positions in a vector of `size` elements.
    #[inline(always)]
    fn locate(&self, size: usize, variables: &Variables, semantics: &Context) -> Option<[usize; 4]> {
        if size < self.shortest as usize {
            return None;
        }
        let mut start = 0;
        if let Some(name) = self.offset {
            let Content::Small(index @ Small { kind: Kind::Int, len: 1, .. }) = variables.read(name)? else {
                return None;
            };
            let (size, len) = (size as u32, u32::from(self.len));
            start = semantics.bounded_int(index.get(0), size - len, Fault::Index(size)).ok()? as usize;
        }
        let [a, b, c, d] = self.positions;
        Some([start + a as usize, start + b as usize, start + c as usize, start + d as usize])
    }

    #[inline(always)]
    fn read(&self, variables: &Variables, semantics: &Context) -> Option<Small> {
        match variables.read(self.name)? {
            Content::Small(vector) => {
                let [a, b, c, d] = self.locate(vector.len.into(), variables, semantics)?;
                let words = vector.words.as_array();
                Some(Small::new(
                    vector.kind,
                    self.len,
                    [words[a % 4], words[b % 4], words[c % 4], words[d % 4]],
                ))
            }
            Content::Large(vector) => self.read_large(vector, variables, semantics),
        }
    }

    #[inline(never)]
    fn read_large(&self, vector: &Value<Bits>, variables: &Variables, semantics: &Context) -> Option<Small> {
        let positions = self.locate(vector.len(), variables, semantics)?;
        Some(Small::new(vector.kind, self.len, positions.map(|at| vector.elements[at] as u32)))
    }

    #[inline(always)]
    pub fn write(&self, new: Small, variables: &mut Variables, semantics: &Context) -> Option<()> {
        if new.len != 1 && new.len != self.len {
            return None;
        }
        let positions = self.locate(variables.read(self.name)?.len(), variables, semantics)?;
        match variables.update(self.name)? {
            Content::Small(vector) if vector.kind == new.kind => {
                let mut words = vector.words.to_array();
                for (i, at) in positions.into_iter().enumerate() {
                    words[at % 4] = new.get(i) as u32;
                }
                vector.words = padded(words, vector.len.into()).into();
            }
            Content::Large(vector) if vector.kind == new.kind => {
                for (i, at) in positions.into_iter().enumerate() {
                    vector.elements[at] = new.get(i);
                }
            }
            _ => return None,
        }
        Some(())
    }
}

#[derive(Debug)]
#[repr(u8)]
pub(super) enum Source {
    Variable(Name),
    Constant(Small),
    Part(Selector),
    /// Two to four sources, end to end.
    Joined(Box<[Source]>),
    /// Literals that make too long a vector for [`read`](Self::read), such as a matrix.
    Table(Box<Value<Bits>>),
}

impl Source {
    pub fn decode(operand: &Operand) -> Option<Self> {
        match *operand {
            Operand::Literal(ref literal) => {
                Small::from_value(&Value::literal(&Direct, literal)).map(Self::Constant)
            }
            Operand::Place(Place { name, part: Part::All }) => Some(Self::Variable(name)),
            Operand::Place(place) => Selector::decode(place).map(Self::Part),
        }
    }

    /// The sources of an instruction that joins them.
    pub fn joined(operands: &[Operand]) -> Option<Self> {
        let literal = |operand: &Operand| match operand {
            Operand::Literal(literal) => Some(Value::literal(&Direct, literal)),
            Operand::Place(_) => None,
        };
        if let [only] = operands {
            Self::decode(only)
        } else if let Some(literals) = operands.iter().map(literal).collect::<Option<Vec<_>>>() {
            Some(match Value::join(&Direct, &literals).ok()?.into() {
                Content::Small(small) => Self::Constant(small),
                Content::Large(value) => Self::Table(value),
            })
        } else if operands.len() <= 4 {
            operands.iter().map(Self::decode).collect::<Option<_>>().map(Self::Joined)
        } else {
            None
        }
    }

    #[inline(always)]
    pub fn read(&self, variables: &Variables, semantics: &Context) -> Option<Small> {
        match self {
            Self::Joined(parts) => join(parts, variables, semantics),
            _ => self.read_single(variables, semantics),
        }
    }

    #[inline(always)]
    fn read_single(&self, variables: &Variables, semantics: &Context) -> Option<Small> {
        match self {
            Self::Variable(name) => match variables.read(*name)? {
                Content::Small(small) => Some(*small),
                Content::Large(_) => None,
            },
            Self::Constant(small) => Some(*small),
            Self::Part(selector) => selector.read(variables, semantics),
            Self::Joined(_) | Self::Table(_) => None,
        }
    }

    /// The value, if it is a whole one that is not small.
    #[inline]
    pub fn large<'a>(&'a self, variables: &'a Variables) -> Option<&'a Value<Bits>> {
        match self {
            Self::Table(value) => Some(value),
            Self::Variable(name) => match variables.read(*name)? {
                Content::Large(value) => Some(value),
                Content::Small(_) => None,
            },
            _ => None,
        }
    }
}

#[inline(never)]
fn join(parts: &[Source], variables: &Variables, semantics: &Context) -> Option<Small> {
    // Each part is written with its padding, which the next covers. The last one's pads the whole.
    let (mut words, mut len, mut kind) = ([0; 8], 0, None);
    for part in parts {
        let part = part.read_single(variables, semantics)?;
        if *kind.get_or_insert(part.kind) != part.kind || len + part.len > 4 {
            return None;
        }
        words[len.into()..][..4].copy_from_slice(part.words.as_array());
        len += part.len;
    }
    Some(Small::new(kind?, len, *words.first_chunk()?))
}
