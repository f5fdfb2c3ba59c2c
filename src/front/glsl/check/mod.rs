//! Typing: operands go in, and a checked [`Expr`] comes out, folded if it is constant.

mod access;
mod builtin;
mod constructor;
mod operator;

use std::cell::Cell;

use bumpalo::Bump;

pub use self::builtin::builtin_names;
use super::tree::{Expr, ExprKind, Variable};
use super::types::{Scalar, Type};
use super::{constant, limits};
use crate::program::Opcode;
use crate::program::diagnostic::{Error, Location, Sources};

pub type Checked<'a> = Result<Expr<'a>, Error>;

pub struct Checker<'a> {
    arena: &'a Bump,
    sources: &'a Sources,
    operations: Cell<usize>,
}

impl<'a> Checker<'a> {
    pub fn new(arena: &'a Bump, sources: &'a Sources) -> Self {
        Self { arena, sources, operations: Cell::new(0) }
    }

    pub fn sources(&self) -> &'a Sources {
        self.sources
    }

    pub fn error(&self, at: Location, message: impl Into<String>) -> Error {
        self.sources.error(at, message)
    }

    pub fn too_deep(&self, at: Location) -> Error {
        self.error(at, format!("the code nests deeper than the limit of {} levels", limits::DEPTH))
    }

    /// Counts work that emitting will have to do.
    pub fn count_operations(&self, count: usize, at: Location) -> Result<(), Error> {
        self.operations.set(self.operations.get() + count);
        if self.operations.get() > limits::OPERATIONS {
            return Err(self.error(
                at,
                format!("the shader has more than the limit of {} operations", limits::OPERATIONS),
            ));
        }
        Ok(())
    }

    pub fn literal(&self, ty: Type<'a>, bits: u32, at: Location) -> Expr<'a> {
        Expr { constant: Some(self.arena.alloc([bits])), ..leaf(ExprKind::Literal, ty, at) }
    }

    pub fn float(&self, value: f32, at: Location) -> Expr<'a> {
        self.literal(Type::FLOAT, value.to_bits(), at)
    }

    pub fn variable(&self, variable: &'a Variable<'a>) -> Expr<'a> {
        leaf(ExprKind::Variable(variable), variable.ty, variable.location)
    }

    /// Makes any expression that has operands, whose types the caller has checked.
    pub fn node(&self, kind: ExprKind<'a>, ty: Type<'a>, operands: &[Expr<'a>], at: Location) -> Checked<'a> {
        let mut node = Expr { operands: self.arena.alloc_slice_copy(operands), ..leaf(kind, ty, at) };
        node.writes = matches!(kind, ExprKind::Assign { .. });
        node.cost = own_cost(&node);
        let is_long = matches!(kind, ExprKind::MatrixProduct | ExprKind::Operation(Opcode::Pow));
        let mut work = if is_long { 16 } else { ty.leaf_count() };
        for operand in operands {
            node.writes |= operand.writes;
            node.cost = node.cost.saturating_add(operand.cost);
            node.height = node.height.max(operand.height + 1);
            work += operand.ty.leaf_count().max(1);
        }
        self.count_operations(work, at)?;
        if let Some(numbers) = constant::fold(&node) {
            (node.constant, node.cost) = (Some(&*self.arena.alloc_slice_copy(&numbers)), 0);
        }
        if usize::from(node.height) > limits::DEPTH {
            return Err(self.too_deep(at));
        }
        Ok(node)
    }

    pub fn operation(
        &self,
        opcode: Opcode,
        ty: Type<'a>,
        operands: &[Expr<'a>],
        at: Location,
    ) -> Checked<'a> {
        self.node(ExprKind::Operation(opcode), ty, operands, at)
    }

    /// The same scalar, vector or matrix with numbers of another kind. A matrix becomes a long vector.
    pub fn convert(&self, value: Expr<'a>, scalar: Scalar) -> Checked<'a> {
        let Some(from) = value.ty.scalar().filter(|&from| from != scalar) else { return Ok(value) };
        let (ty, at) = (Type::Vector(scalar, value.ty.size() as u8), value.location);
        match scalar {
            Scalar::Bool => {
                self.operation(Opcode::Ne, ty, &[value, self.literal(Type::Vector(from, 1), 0, at)], at)
            }
            Scalar::Int => self.operation(Opcode::ToInt, ty, &[value], at),
            Scalar::Uint => self.operation(Opcode::ToUint, ty, &[value], at),
            Scalar::Float => self.operation(Opcode::ToFloat, ty, &[value], at),
        }
    }

    /// `value` as a `wanted`, by implicit conversion at most.
    pub fn coerce(&self, value: Expr<'a>, wanted: Type<'a>) -> Checked<'a> {
        if !value.ty.converts_to(wanted) {
            return Err(self.error(value.location, format!("expected `{wanted}`, found `{}`", value.ty)));
        }
        wanted.scalar().map_or(Ok(value), |scalar| self.convert(value, scalar))
    }

    pub fn array_of(&self, element: Type<'a>, length: u32, at: Location) -> Result<Type<'a>, Error> {
        match element {
            Type::Void | Type::Array(_, 0) => {
                Err(self.error(at, format!("an array cannot hold `{element}`")))
            }
            _ => self.within_limits(Type::Array(self.arena.alloc(element), length), at),
        }
    }

    pub fn within_limits(&self, ty: Type<'a>, at: Location) -> Result<Type<'a>, Error> {
        let excess = if ty.size() > limits::NUMBERS {
            format!("{} numbers", limits::NUMBERS)
        } else if ty.leaf_count() > limits::FIELDS {
            format!("{} fields", limits::FIELDS)
        } else if ty.depth() > limits::TYPE_DEPTH {
            format!("{} levels", limits::TYPE_DEPTH)
        } else {
            return Ok(ty);
        };
        Err(self.error(at, format!("`{ty}` has more than the limit of {excess}")))
    }
}

fn leaf<'a>(kind: ExprKind<'a>, ty: Type<'a>, location: Location) -> Expr<'a> {
    Expr { kind, operands: &[], ty, location, constant: None, writes: false, cost: 0, height: 0 }
}

fn own_cost(node: &Expr) -> u8 {
    use Opcode::*;
    let size = node.operands.iter().fold(node.ty.size(), |size, operand| size.max(operand.ty.size()));
    let each = match node.kind {
        ExprKind::Join | ExprKind::Shuffle(_) | ExprKind::Field(_) | ExprKind::Sequence => 0,
        ExprKind::Index if node.operands[1].constant.is_some() => 0,
        ExprKind::Operation(Div | Mod | Sqrt | InverseSqrt | Smoothstep | Normalize | Refract) => 4,
        ExprKind::Operation(
            Rem | Pow | Exp | Exp2 | Log | Log2 | Sin | Cos | Tan | Asin | Acos | Atan | Atan2,
        ) => 17,
        ExprKind::Operation(Sinh | Cosh | Tanh | Asinh | Acosh | Atanh) => 17,
        ExprKind::Operation(Texture | TextureLod | TextureGrad | Texel | Print | Fail)
        | ExprKind::Call(_) => {
            return u8::MAX;
        }
        _ => 1,
    };
    size.saturating_mul(each).try_into().unwrap_or(u8::MAX)
}
