//! Values as lists of operands. Tetra joins an instruction's sources, so constructors and swizzles need no code.

use smallvec::{SmallVec, smallvec};

use crate::front::glsl::types::Scalar;
use crate::program::{Index, Literal, Name, Operand, Part, Place};

/// Consecutive elements of a variable.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Run {
    pub name: Name,
    /// The length of the whole variable.
    pub total: u32,
    pub start: u32,
    pub length: u32,
}

impl Run {
    pub fn whole(name: Name, length: u32) -> Self {
        Self { name, total: length, start: 0, length }
    }

    pub fn part(self, start: u32, length: u32) -> Self {
        Self { start: self.start + start, length, ..self }
    }

    pub fn place(self) -> Place {
        let part = if self.length == self.total {
            Part::All
        } else if self.total <= 4 {
            swizzle(self.start..self.start + self.length)
        } else {
            Part::Range { start: Index::Constant(self.start), length: self.length }
        };
        Place { name: self.name, part }
    }
}

/// Takes up to four elements, each below 4.
pub fn swizzle(chosen: impl Iterator<Item = u32>) -> Part {
    let (mut elements, mut length) = ([0; 4], 0);
    for element in chosen {
        elements[usize::from(length)] = element as u8;
        length += 1;
    }
    Part::Swizzle { elements, length }
}

pub fn literal(scalar: Scalar, bits: u32) -> Literal {
    match scalar {
        Scalar::Bool => Literal::Whole(bits as f32),
        Scalar::Int => Literal::Int(bits as i32),
        Scalar::Uint => Literal::Uint(bits),
        Scalar::Float => Literal::Float(f32::from_bits(bits)),
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Piece {
    Literal(Scalar, u32),
    Run(Run),
}

impl Piece {
    fn len(self) -> u32 {
        match self {
            Self::Literal(..) => 1,
            Self::Run(run) => run.length,
        }
    }
}

/// The numbers of one leaf. It names variables, so it changes if they do.
#[derive(Debug, Default)]
pub struct Value {
    pieces: SmallVec<[Piece; 4]>,
    /// It is all of a temporary that its last user may overwrite.
    spent: bool,
}

impl Clone for Value {
    /// Only the original may be overwritten, so it must be used after its clones.
    fn clone(&self) -> Self {
        Self { pieces: self.pieces.clone(), spent: false }
    }
}

impl From<Run> for Value {
    fn from(run: Run) -> Self {
        Self { pieces: smallvec![Piece::Run(run)], spent: false }
    }
}

impl FromIterator<Value> for Value {
    /// Joins values end to end.
    fn from_iter<I: IntoIterator<Item = Value>>(parts: I) -> Self {
        let mut joined = Self::default();
        for part in parts {
            joined.spent = part.spent && joined.pieces.is_empty();
            for piece in part.pieces {
                match (joined.pieces.last_mut(), piece) {
                    (Some(Piece::Run(last)), Piece::Run(next))
                        if last.part(last.length, next.length) == next =>
                    {
                        last.length += next.length;
                    }
                    _ => joined.pieces.push(piece),
                }
            }
        }
        joined
    }
}

impl Value {
    pub fn temporary(name: Name, length: u32) -> Self {
        Self { spent: true, ..Run::whole(name, length).into() }
    }

    pub fn constant(scalar: Scalar, numbers: &[u32]) -> Self {
        Self { pieces: numbers.iter().map(|&bits| Piece::Literal(scalar, bits)).collect(), spent: false }
    }

    pub fn float(value: f32) -> Self {
        Self::constant(Scalar::Float, &[value.to_bits()])
    }

    pub fn int(value: u32) -> Self {
        Self::constant(Scalar::Int, &[value])
    }

    pub fn len(&self) -> u32 {
        self.pieces.iter().map(|piece| piece.len()).sum()
    }

    pub fn run(&self) -> Option<Run> {
        match self.pieces[..] {
            [Piece::Run(run)] => Some(run),
            _ => None,
        }
    }

    /// The temporary that may be overwritten.
    pub fn spent(&self) -> Option<Name> {
        self.run().filter(|_| self.spent).map(|run| run.name)
    }

    pub fn names(&self) -> impl Iterator<Item = Name> {
        self.pieces.iter().filter_map(|piece| match piece {
            Piece::Run(run) => Some(run.name),
            Piece::Literal(..) => None,
        })
    }

    pub fn is_constant(&self) -> bool {
        self.names().next().is_none()
    }

    /// Minus this, if it is made of float literals.
    pub fn negated(&self) -> Option<Self> {
        let negate = |piece: &Piece| match *piece {
            Piece::Literal(Scalar::Float, bits) => Some(Piece::Literal(Scalar::Float, bits ^ 1 << 31)),
            _ => None,
        };
        Some(Self { pieces: self.pieces.iter().map(negate).collect::<Option<_>>()?, spent: false })
    }

    pub fn element(&self, mut index: u32) -> Self {
        let mut pieces = self.pieces.iter();
        loop {
            match *pieces.next().expect("the checker keeps elements in range") {
                piece if index >= piece.len() => index -= piece.len(),
                Piece::Run(run) => return run.part(index, 1).into(),
                Piece::Literal(scalar, bits) => return Self::constant(scalar, &[bits]),
            }
        }
    }

    pub fn pick(&self, indices: impl IntoIterator<Item = u32>) -> Self {
        indices.into_iter().map(|index| self.element(index)).collect()
    }

    /// The one number that every element of a vector repeats.
    pub fn repeated(&self) -> Option<Self> {
        match self.pieces[..] {
            [first, ref rest @ ..]
                if first.len() == 1 && !rest.is_empty() && rest.iter().all(|&piece| piece == first) =>
            {
                Some(self.element(0))
            }
            _ => None,
        }
    }

    pub fn operands(&self) -> SmallVec<[Operand; 4]> {
        let same_vector = |a: &Piece, b: &Piece| matches!((a, b), (Piece::Run(a), Piece::Run(b)) if a.name == b.name && (2..=4).contains(&a.total));
        let single = |piece: &Piece| match *piece {
            Piece::Literal(scalar, bits) => Operand::from(literal(scalar, bits)),
            Piece::Run(run) => run.place().into(),
        };
        let mut operands = SmallVec::new();
        for group in self.pieces.chunk_by(same_vector) {
            match group {
                [Piece::Run(first), _, ..] if group.iter().map(|piece| piece.len()).sum::<u32>() <= 4 => {
                    let elements = group.iter().flat_map(|piece| match piece {
                        Piece::Run(run) => run.start..run.start + run.length,
                        Piece::Literal(..) => 0..0,
                    });
                    operands.push(Place { name: first.name, part: swizzle(elements) }.into());
                }
                _ => operands.extend(group.iter().map(single)),
            }
        }
        operands
    }
}
