//! A shader with its names resolved and its types checked. Every conversion is explicit.

use rustc_hash::FxHashMap;

use super::types::{Field, Type};
use crate::program::diagnostic::{Error, Location};
use crate::program::{Control, Opcode};

#[derive(Default)]
pub struct Module<'a> {
    pub functions: Vec<Function<'a>>,
    /// In the order of their initialisation.
    pub globals: Vec<Global<'a>>,
    pub variable_count: usize,
    /// Works out the pixel's colour once the globals are set.
    pub entry: &'a [Statement<'a>],
    pub entry_location: Location,
    /// By the variable's id.
    pub uniforms: FxHashMap<usize, UniformFacts>,
    pub sampler_names: Vec<(usize, String)>,
}

pub struct UniformFacts {
    pub control: Control,
    /// Whether neither the file nor its host gives it a value.
    pub is_missing: bool,
}

pub struct Global<'a> {
    pub variable: &'a Variable<'a>,
    pub value: Option<Expr<'a>>,
}

pub struct Function<'a> {
    pub name: &'a str,
    pub location: Location,
    pub parameters: &'a [(&'a Variable<'a>, Direction)],
    pub result: Type<'a>,
    /// `None` while there is only a prototype.
    pub body: Option<&'a [Statement<'a>]>,
    /// Whether a call may change a global.
    pub writes_globals: bool,
    /// Directly or through others.
    pub calls_main_image: bool,
    /// Why it cannot be called, if it needs what is not supported. Its body is then empty.
    pub refusal: Option<Error>,
    /// Whether it is the library's, and not the user's.
    pub is_built_in: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Direction {
    In,
    Out,
    InOut,
}

#[derive(Debug)]
pub struct Variable<'a> {
    /// Below [`Module::variable_count`].
    pub id: usize,
    pub name: &'a str,
    pub ty: Type<'a>,
    pub storage: Storage,
    pub read_only: bool,
    pub location: Location,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Storage {
    Local,
    Global,
    /// A global that the user can set.
    Uniform,
    /// A global that the renderer defines under this very name.
    Renderer,
}

#[derive(Clone, Copy, Debug)]
pub struct Expr<'a> {
    pub kind: ExprKind<'a>,
    pub operands: &'a [Expr<'a>],
    pub ty: Type<'a>,
    pub location: Location,
    /// The bits of each number, in GLSL's order, if they are known now. A bool is 0 or 1.
    pub constant: Option<&'a [u32]>,
    /// Whether evaluating it may change a variable.
    pub writes: bool,
    /// Roughly how many machine operations it takes.
    pub cost: u8,
    pub height: u16,
}

#[derive(Clone, Copy, Debug)]
pub enum ExprKind<'a> {
    Literal,
    Variable(&'a Variable<'a>),
    /// The operands side by side: a vector, a matrix, an array or a struct.
    Join,
    /// These elements of the operand.
    Shuffle(&'a [u8]),
    Field(&'a Field<'a>),
    Index,
    /// A Tetra instruction, on operands in the order of GLSL's operator or function.
    Operation(Opcode),
    /// The product of a matrix and a vector or a matrix, in either order.
    MatrixProduct,
    /// Whether any number of the two operands differs.
    Differ,
    /// `a ? b : c`
    Conditional,
    Sequence,
    /// Stores the second operand in the first, and gives the new value or the old.
    Assign {
        gives_old: bool,
    },
    /// What the target of the nearest enclosing assignment holds.
    Target,
    /// By its index in [`Module::functions`].
    Call(usize),
}

impl Expr<'_> {
    /// Whether working it out needlessly is harmless, and faster than a branch around it.
    pub fn is_cheap(&self) -> bool {
        !self.writes && self.cost <= 16
    }

    /// The float that every element is known to be.
    pub fn uniform_float(&self) -> Option<f32> {
        let (&first, rest) = self.constant?.split_first()?;
        let is_float = self.ty.scalar() == Some(super::types::Scalar::Float);
        (is_float && rest.iter().all(|&bits| bits == first)).then(|| f32::from_bits(first))
    }
}

#[derive(Clone, Copy, Debug)]
pub struct Statement<'a> {
    pub kind: StatementKind<'a>,
    pub location: Location,
}

#[derive(Clone, Copy, Debug)]
pub enum StatementKind<'a> {
    Evaluate(&'a Expr<'a>),
    /// With no value, the variable starts at zero.
    Declare(&'a Variable<'a>, Option<&'a Expr<'a>>),
    If {
        condition: &'a Expr<'a>,
        then: &'a [Statement<'a>],
        otherwise: &'a [Statement<'a>],
    },
    /// Runs `body`, then `step`, for ever. `continue` goes on at `step`, and a loop's test is a `break`.
    Loop {
        body: &'a [Statement<'a>],
        step: &'a [Statement<'a>],
    },
    /// `break` unless the condition holds.
    While(&'a Expr<'a>),
    Switch {
        selector: &'a Expr<'a>,
        body: &'a [Statement<'a>],
    },
    /// Stands directly in a switch's body. `None` is `default`.
    Case(Option<u32>),
    Break,
    Continue,
    Return(Option<&'a Expr<'a>>),
    Discard,
}
