use cranelift_entity::{PrimaryMap, entity_impl};
use smallvec::SmallVec;

use super::{DeclaredUniform, Opcode, Symbols};
use crate::program::diagnostic::Location;

/// A variable's name.
#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct Name(u32);
entity_impl!(Name, "name");

#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct Label(u32);
entity_impl!(Label, "label");

/// The instructions of one pass. Made by [`CodeBuilder`](super::CodeBuilder), which checks them.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Code {
    pub instructions: Vec<Instruction>,
    /// Without the `$`.
    pub names: PrimaryMap<Name, String>,
    /// Each label's name, and the index of the instruction after it, which may be one past the last.
    pub labels: PrimaryMap<Label, (String, usize)>,
    pub uniforms: Vec<DeclaredUniform>,
    /// Set by `.ieee`: no arithmetic errors, exact equality, clamped run-time indices.
    pub ieee: bool,
    /// Present if the source has other names for things than the code has.
    pub symbols: Option<std::sync::Arc<Symbols>>,
    /// Channels that are read through a variable, if the front end knows them, and where each is first named.
    pub named_channels: Vec<(usize, Location)>,
    /// What the source calls each channel that it does not call `iChannel0` or the like.
    pub sampler_names: Vec<(usize, String)>,
}

impl Code {
    pub fn destination(&self, label: Label) -> usize {
        self.labels[label].1
    }

    pub fn find_name(&self, name: &str) -> Option<Name> {
        self.names.iter().find(|(_, text)| *text == name).map(|(name, _)| name)
    }

    /// What messages call a channel.
    pub fn channel_name(&self, channel: usize) -> String {
        match self.sampler_names.iter().find(|(known, _)| *known == channel) {
            Some((_, name)) => format!("`{name}`"),
            None => format!("iChannel{channel}"),
        }
    }

    pub fn find_label(&self, name: &str) -> Option<Label> {
        self.labels.iter().find(|(_, (text, _))| text == name).map(|(label, _)| label)
    }
}

/// In text, the operands stand in this order: target, sources, label.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Instruction {
    pub opcode: Opcode,
    pub target: Option<Place>,
    pub sources: SmallVec<[Operand; 2]>,
    pub label: Option<Label>,
    pub location: Location,
}

impl Instruction {
    /// The target, then every source that is a variable.
    pub fn places(&self) -> impl Iterator<Item = &Place> {
        let sources = self.sources.iter().filter_map(|source| match source {
            Operand::Place(place) => Some(place),
            Operand::Literal(_) => None,
        });
        self.target.iter().chain(sources)
    }

    /// Every name mentioned, run-time indices included.
    pub fn names(&self) -> impl Iterator<Item = Name> {
        self.places().flat_map(|place| std::iter::once(place.name).chain(place.index_variable()))
    }
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Operand {
    Literal(Literal),
    Place(Place),
}

impl From<Literal> for Operand {
    fn from(literal: Literal) -> Self {
        Self::Literal(literal)
    }
}

impl From<Place> for Operand {
    fn from(place: Place) -> Self {
        Self::Place(place)
    }
}

impl From<Name> for Operand {
    fn from(name: Name) -> Self {
        Self::Place(name.into())
    }
}

#[derive(Clone, Debug)]
pub(crate) enum Literal {
    /// `2.0`
    Float(f32),
    /// `2`: a float with the whole mark.
    Whole(f32),
    /// `2i`
    Int(i32),
    /// `2u`
    Uint(u32),
    /// `2l`
    Long(i64),
    /// `"two"`
    Text(std::sync::Arc<String>),
}

impl PartialEq for Literal {
    /// Floats compare by bits, so that a program with a NaN in it equals itself.
    fn eq(&self, other: &Self) -> bool {
        use Literal::*;
        match (self, other) {
            (Float(a), Float(b)) | (Whole(a), Whole(b)) => {
                a.to_bits() == b.to_bits() || a.is_nan() && b.is_nan()
            }
            (Int(a), Int(b)) => a == b,
            (Uint(a), Uint(b)) => a == b,
            (Long(a), Long(b)) => a == b,
            (Text(a), Text(b)) => a == b,
            _ => false,
        }
    }
}

/// A variable, or some of its elements.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Place {
    pub name: Name,
    pub part: Part,
}

impl Place {
    pub fn index_variable(&self) -> Option<Name> {
        match self.part {
            Part::Range { start: Index::Variable(name), .. } => Some(name),
            _ => None,
        }
    }
}

impl From<Name> for Place {
    fn from(name: Name) -> Self {
        Self { name, part: Part::All }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Part {
    /// `$v`
    All,
    /// `$v[2]` and `$v[$i]` have length 1; `$v[2:3]` is three elements from the third on.
    Range { start: Index, length: u32 },
    /// `$v.zx`: the first `length` of `elements`, each below 4. The rest are 0.
    Swizzle { elements: [u8; 4], length: u8 },
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Index {
    Constant(u32),
    Variable(Name),
}
