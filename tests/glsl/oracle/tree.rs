//! A generated shader.

use std::rc::Rc;

use super::value::Value;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Scalar {
    Bool,
    Int,
    Uint,
    Float,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Type {
    /// Of length 1 for a scalar.
    Vector(Scalar, usize),
    /// Columns, then rows.
    Matrix(usize, usize),
    Array(Rc<Type>, usize),
    /// Its number, and its fields.
    Struct(usize, Rc<[Type]>),
}

pub const BOOL: Type = Type::Vector(Scalar::Bool, 1);
pub const INT: Type = Type::Vector(Scalar::Int, 1);
pub const UINT: Type = Type::Vector(Scalar::Uint, 1);

impl Type {
    /// The types of a struct's fields, or of what each index gives. A scalar has none.
    pub fn parts(&self) -> Vec<Type> {
        match *self {
            Type::Vector(_, 1) => Vec::new(),
            Type::Vector(scalar, length) => vec![Type::Vector(scalar, 1); length],
            Type::Matrix(columns, rows) => vec![Type::Vector(Scalar::Float, rows); columns],
            Type::Array(ref element, length) => vec![Type::clone(element); length],
            Type::Struct(_, ref fields) => fields.to_vec(),
        }
    }

    pub fn size(&self) -> usize {
        self.parts().iter().map(Type::size).sum::<usize>().max(1)
    }

    /// Whether fields, indices and a swizzle lead from this type to `wanted`.
    pub fn holds(&self, wanted: &Type) -> bool {
        match (self, wanted) {
            (Type::Vector(scalar, length), Type::Vector(other, fewer)) => scalar == other && fewer <= length,
            _ => self == wanted || self.parts().iter().any(|part| part.holds(wanted)),
        }
    }
}

#[derive(Clone)]
pub struct Variable {
    /// Its own, whereas a name may hide another.
    pub id: usize,
    pub name: &'static str,
    pub ty: Type,
}

#[derive(Clone)]
pub enum Expr {
    Literal(Value),
    Variable(Variable),
    Construct(Type, Vec<Expr>),
    Index(Box<Expr>, Box<Expr>),
    Field(Box<Expr>, usize),
    Swizzle(Box<Expr>, Vec<usize>),
    Unary(&'static str, Box<Expr>),
    /// An operator that works element by element, a comparison, `&&`, `||` or `,`.
    Binary(&'static str, Box<Expr>, Box<Expr>),
    /// `*` with a matrix on one side and no scalar on the other.
    Product(Box<Expr>, Box<Expr>),
    Conditional(Box<[Expr; 3]>),
    /// The operator is what stands before the `=`.
    Assign(&'static str, Box<Expr>, Box<Expr>),
    /// `++` or `--`, for an operator of `+` or `-`.
    Step {
        operator: &'static str,
        is_prefix: bool,
        target: Box<Expr>,
    },
    Builtin(&'static str, Vec<Expr>),
    Call(usize, Vec<Expr>),
}

impl Expr {
    pub fn int(value: usize) -> Self {
        Self::Literal(Value::Int(value as i32))
    }

    pub fn uint(value: usize) -> Self {
        Self::Literal(Value::Uint(value as u32))
    }

    pub fn binary(operator: &'static str, left: Self, right: Self) -> Self {
        Self::Binary(operator, left.into(), right.into())
    }

    pub fn converted(self, ty: Type) -> Self {
        Self::Construct(ty, vec![self])
    }

    /// Part `number` of a value of type `ty`.
    pub fn part(self, ty: &Type, number: usize) -> Self {
        match ty {
            Type::Struct(..) => Self::Field(self.into(), number),
            _ => Self::Index(self.into(), Self::int(number).into()),
        }
    }
}

#[derive(Clone, Copy, PartialEq)]
pub enum Direction {
    In,
    Out,
    InOut,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Loop {
    For,
    While,
    Do,
}

pub enum Statement {
    Evaluate(Expr),
    Declare {
        variable: Variable,
        value: Option<Expr>,
        is_const: bool,
        in_braces: bool,
    },
    Block(Vec<Statement>),
    If(Expr, Vec<Statement>, Vec<Statement>),
    /// The counter starts at 0. A `for` steps it after the body, and the others in their test.
    Loop {
        form: Loop,
        counter: Variable,
        test: Expr,
        body: Vec<Statement>,
    },
    /// A label of `None` is `default`.
    Switch(Expr, Vec<(Option<u32>, Vec<Statement>)>),
    Break,
    Continue,
    Return(Expr),
}

pub struct Function {
    pub parameters: Vec<(Direction, Variable)>,
    pub result: Type,
    pub body: Vec<Statement>,
}

/// The global that holds the pixel's column, and the one that gathers the checksum.
pub const COLUMN: Variable = Variable { id: 0, name: "column", ty: INT };
pub const CHECKSUM: Variable = Variable { id: 1, name: "sum", ty: UINT };

#[derive(Default)]
pub struct Shader {
    pub structs: Vec<Type>,
    pub globals: Vec<Statement>,
    pub functions: Vec<Function>,
    pub main: Vec<Statement>,
    pub variable_count: usize,
}
