//! Reading and writing small operands. `None` always means "leave it to the general path".

use tetra_runtime::{Bits, Direct};

use crate::interpreter::content::{Small, padded};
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
    len: usize,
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
        Some(Self { name: place.name, positions, len: len as usize, shortest, offset })
    }

    /// The positions in a vector of `size` elements.
    #[inline(always)]
    fn locate(&self, size: usize, variables: &Variables, semantics: &Context) -> Option<[usize; 4]> {
        if size < self.shortest as usize {
            return None;
        }
        let mut start = 0;
        if let Some(name) = self.offset {
            let index = variables.get(name)?.small()?;
            if !index.has_shape_of(Small::scalar(Kind::Int, 0)) {
                return None;
            }
            let (size, len) = (size as u32, self.len as u32);
            start = semantics.bounded_int(index.get(0), size - len, Fault::Index(size)).ok()? as usize;
        }
        let [a, b, c, d] = self.positions;
        Some([start + a as usize, start + b as usize, start + c as usize, start + d as usize])
    }

    #[inline(always)]
    fn read(&self, variables: &Variables, semantics: &Context) -> Option<Small> {
        let content = variables.get(self.name)?;
        let Some(vector) = content.small() else {
            return Some(self.read_large(content.large()?, variables, semantics)?.copy());
        };
        let ([a, b, c, d], words) = (self.locate(vector.len(), variables, semantics)?, content.words());
        Some(Small::new(vector.kind(), self.len, [words[a % 4], words[b % 4], words[c % 4], words[d % 4]]))
    }

    #[inline(never)]
    fn read_large(&self, vector: &Value<Bits>, variables: &Variables, semantics: &Context) -> Option<Small> {
        let positions = self.locate(vector.len(), variables, semantics)?;
        Some(Small::new(vector.kind, self.len, positions.map(|at| vector.elements[at] as u32)))
    }

    #[inline(always)]
    pub fn write(&self, new: Small, variables: &mut Variables, semantics: &Context) -> Option<()> {
        if new.len() != 1 && new.len() != self.len {
            return None;
        }
        let content = variables.get(self.name)?;
        if let Some(vector) = content.small() {
            if !vector.has_kind_of(new) {
                return None;
            }
            let positions = self.locate(vector.len(), variables, semantics)?;
            let mut words = vector.words();
            for (i, at) in positions.into_iter().enumerate() {
                // The last element is followed by its padding.
                let last = if at + 1 == vector.len() { 3 } else { at as u32 };
                for (place, word) in (0..).zip(&mut words) {
                    *word = if (place >= at as u32) & (place <= last) { new.words()[i] } else { *word };
                }
            }
            variables.get_mut(self.name)?.set_small(vector.with_words(words));
        } else {
            let positions = self.locate(content.large()?.len(), variables, semantics)?;
            let vector =
                variables.get_mut(self.name)?.large_mut().filter(|vector| vector.kind == new.kind())?;
            for (i, at) in positions.into_iter().enumerate() {
                vector.elements[at] = new.get(i);
            }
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
            let value = Value::join(&Direct, &literals).ok()?;
            Some(Small::from_value(&value).map_or_else(|| Self::Table(value.into()), Self::Constant))
        } else if operands.len() <= 4 {
            operands.iter().map(Self::decode).collect::<Option<_>>().map(Self::Joined)
        } else {
            None
        }
    }

    #[inline(always)]
    pub fn read(&self, variables: &Variables, semantics: &Context) -> Option<Small> {
        if let Self::Variable(name) = *self {
            variables.get(name)?.small()
        } else if let Self::Constant(small) = self {
            Some(small.copy())
        } else {
            Some(self.assemble(variables, semantics)?.copy())
        }
    }

    /// Out of line, or there would be a copy for each operand of each opcode.
    #[inline(never)]
    fn assemble(&self, variables: &Variables, semantics: &Context) -> Option<Small> {
        match self {
            Self::Part(selector) => selector.read(variables, semantics),
            Self::Joined(parts) => join(parts, variables, semantics),
            _ => None,
        }
    }

    /// The value, if it is a whole one that is not small.
    #[inline]
    pub fn large<'a>(&'a self, variables: &'a Variables) -> Option<&'a Value<Bits>> {
        match self {
            Self::Table(value) => Some(value),
            Self::Variable(name) => variables.get(*name)?.large(),
            _ => None,
        }
    }
}

#[inline(never)]
fn join(parts: &[Source], variables: &Variables, semantics: &Context) -> Option<Small> {
    let first = parts[0].read(variables, semantics)?;
    // Each part is written with its padding, which the next covers. The last one's pads the whole.
    let (mut words, mut len) = ([0; 8], first.len());
    words[..4].copy_from_slice(&first.words());
    for part in &parts[1..] {
        let part = part.read(variables, semantics)?;
        if !part.has_kind_of(first) || len + part.len() > 4 {
            return None;
        }
        words[len..][..4].copy_from_slice(&part.words());
        len += part.len();
    }
    Some(Small::new(first.kind(), len, *words.first_chunk()?))
}
