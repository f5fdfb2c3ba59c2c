//! GLSL's types, and how each lies in Tetra's variables.
//!
//! A value is one or more *leaves*, each a flat run of numbers of one kind. A struct has its fields' leaves.
//! An array has its element's leaves, each as many times longer.

use std::fmt;

/// In the order of implicit conversion: an int becomes a uint, and either a float.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Scalar {
    Bool,
    Int,
    Uint,
    Float,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Sampler {
    Flat,
    Cube,
    Volume,
    /// The first row of a flat texture.
    Line,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Type<'a> {
    Void,
    /// Of length 1 for a scalar.
    Vector(Scalar, u8),
    Matrix {
        columns: u8,
        rows: u8,
    },
    /// Held as the channel's number.
    Sampler(Sampler),
    Struct(&'a Struct<'a>),
    /// The length is 0 until an initialiser gives it.
    Array(&'a Type<'a>, u32),
}

#[derive(Debug)]
pub struct Struct<'a> {
    pub name: &'a str,
    pub fields: &'a [Field<'a>],
    pub size: u32,
    pub leaf_count: usize,
    pub depth: u32,
}

impl PartialEq for Struct<'_> {
    /// Each definition is a type of its own.
    fn eq(&self, other: &Self) -> bool {
        std::ptr::eq(self, other)
    }
}

#[derive(Clone, Copy, Debug)]
pub struct Field<'a> {
    pub name: &'a str,
    pub ty: Type<'a>,
    /// How many numbers, and how many leaves, the fields before it have.
    pub offset: u32,
    pub first_leaf: usize,
}

#[derive(Clone, Copy, Debug)]
pub struct Leaf {
    pub scalar: Scalar,
    pub length: u32,
}

pub type Leaves<T> = smallvec::SmallVec<[T; 1]>;

impl<'a> Type<'a> {
    pub const BOOL: Self = Self::Vector(Scalar::Bool, 1);
    pub const INT: Self = Self::Vector(Scalar::Int, 1);
    pub const FLOAT: Self = Self::floats(1);

    pub const fn floats(length: u8) -> Self {
        Self::Vector(Scalar::Float, length)
    }

    /// The built-in type with this name.
    pub fn named(name: &str) -> Option<Self> {
        let vector = |scalar, digit: &u8| Self::Vector(scalar, digit - b'0');
        Some(match name.as_bytes() {
            b"void" => Self::Void,
            b"bool" => Self::BOOL,
            b"int" => Self::INT,
            b"uint" => Self::Vector(Scalar::Uint, 1),
            b"float" => Self::FLOAT,
            b"sampler1D" => Self::Sampler(Sampler::Line),
            b"sampler2D" => Self::Sampler(Sampler::Flat),
            b"samplerCube" => Self::Sampler(Sampler::Cube),
            b"sampler3D" => Self::Sampler(Sampler::Volume),
            [b'v', b'e', b'c', n @ b'2'..=b'4'] => vector(Scalar::Float, n),
            [b'b', b'v', b'e', b'c', n @ b'2'..=b'4'] => vector(Scalar::Bool, n),
            [b'i', b'v', b'e', b'c', n @ b'2'..=b'4'] => vector(Scalar::Int, n),
            [b'u', b'v', b'e', b'c', n @ b'2'..=b'4'] => vector(Scalar::Uint, n),
            [b'm', b'a', b't', n @ b'2'..=b'4'] => Self::Matrix { columns: n - b'0', rows: n - b'0' },
            [b'm', b'a', b't', columns @ b'2'..=b'4', b'x', rows @ b'2'..=b'4'] => {
                Self::Matrix { columns: columns - b'0', rows: rows - b'0' }
            }
            _ => return None,
        })
    }

    /// The kind of the numbers of a scalar, a vector or a matrix.
    pub fn scalar(self) -> Option<Scalar> {
        match self {
            Self::Vector(scalar, _) => Some(scalar),
            Self::Matrix { .. } => Some(Scalar::Float),
            _ => None,
        }
    }

    pub fn is_scalar(self) -> bool {
        matches!(self, Self::Vector(_, 1))
    }

    pub fn holds_sampler(self) -> bool {
        match self {
            Self::Struct(definition) => definition.fields.iter().any(|field| field.ty.holds_sampler()),
            Self::Array(element, _) => element.holds_sampler(),
            _ => matches!(self, Self::Sampler(_)),
        }
    }

    /// How many numbers a value has.
    pub fn size(self) -> u32 {
        match self {
            Self::Void => 0,
            Self::Vector(_, length) => length.into(),
            Self::Matrix { columns, rows } => (columns * rows).into(),
            Self::Sampler(_) => 1,
            Self::Struct(definition) => definition.size,
            Self::Array(element, length) => element.size().saturating_mul(length),
        }
    }

    /// How many structs and arrays lie inside one another.
    pub fn depth(self) -> u32 {
        match self {
            Self::Struct(definition) => definition.depth,
            Self::Array(element, _) => element.depth() + 1,
            _ => 0,
        }
    }

    /// What indexing gives, and how many of those there are.
    pub fn indexed(self) -> Option<(Self, u32)> {
        match self {
            Self::Vector(scalar, length @ 2..) => Some((Self::Vector(scalar, 1), length.into())),
            Self::Matrix { columns, rows } => Some((Self::floats(rows), columns.into())),
            Self::Array(element, length) => Some((*element, length)),
            _ => None,
        }
    }

    pub fn leaf_count(self) -> usize {
        match self {
            Self::Void => 0,
            Self::Struct(definition) => definition.leaf_count,
            Self::Array(element, _) => element.leaf_count(),
            _ => 1,
        }
    }

    pub fn leaves(self) -> Leaves<Leaf> {
        match self {
            Self::Void => Leaves::new(),
            Self::Struct(definition) => {
                definition.fields.iter().flat_map(|field| field.ty.leaves()).collect()
            }
            Self::Array(element, count) => element
                .leaves()
                .into_iter()
                .map(|leaf| Leaf { length: leaf.length * count, ..leaf })
                .collect(),
            _ => [Leaf { scalar: self.scalar().unwrap_or(Scalar::Int), length: self.size() }].into(),
        }
    }

    /// Whether a value of this type may stand where `wanted` is needed, as desktop GLSL allows.
    pub fn converts_to(self, wanted: Self) -> bool {
        match (self, wanted) {
            (Self::Vector(from @ (Scalar::Int | Scalar::Uint), n), Self::Vector(to, m)) => {
                from <= to && n == m
            }
            _ => self == wanted,
        }
    }
}

impl fmt::Display for Type<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match *self {
            Self::Void => f.write_str("void"),
            Self::Vector(scalar, 1) => f.write_str(["bool", "int", "uint", "float"][scalar as usize]),
            Self::Vector(scalar, length) => write!(f, "{}vec{length}", ["b", "i", "u", ""][scalar as usize]),
            Self::Matrix { columns, rows } if columns == rows => write!(f, "mat{columns}"),
            Self::Matrix { columns, rows } => write!(f, "mat{columns}x{rows}"),
            Self::Sampler(sampler) => write!(f, "sampler{}", ["2D", "Cube", "3D", "1D"][sampler as usize]),
            Self::Struct(definition) => f.write_str(definition.name),
            Self::Array(element, 0) => write!(f, "{element}[]"),
            Self::Array(element, length) => write!(f, "{element}[{length}]"),
        }
    }
}

/// `name(vec2, float)`, for messages.
pub fn signature<'a>(name: &str, types: impl IntoIterator<Item = Type<'a>>) -> String {
    let types: Vec<_> = types.into_iter().map(|ty| ty.to_string()).collect();
    format!("{name}({})", types.join(", "))
}
