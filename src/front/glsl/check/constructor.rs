//! Constructors, and the built-in functions that only rearrange matrices.

use std::iter::repeat_n;

use smallvec::SmallVec;

use super::{Checked, Checker};
use crate::front::glsl::tree::{Expr, ExprKind};
use crate::front::glsl::types::{Scalar, Type};
use crate::program::Opcode;
use crate::program::diagnostic::Location;

impl<'a> Checker<'a> {
    pub fn construct(&self, ty: Type<'a>, arguments: &[Expr<'a>], at: Location) -> Checked<'a> {
        if arguments.is_empty() {
            return Err(self.error(at, format!("`{ty}(…)` needs arguments")));
        }
        match ty {
            Type::Array(element, 0) => {
                self.construct(self.array_of(*element, arguments.len() as u32, at)?, arguments, at)
            }
            Type::Array(element, length) => {
                self.aggregate(ty, repeat_n(*element, length as usize), arguments, at)
            }
            Type::Struct(definition) => {
                self.aggregate(ty, definition.fields.iter().map(|field| field.ty), arguments, at)
            }
            Type::Vector(scalar, _) => self.numbers(ty, scalar, arguments, at),
            Type::Matrix { .. } => self.numbers(ty, Scalar::Float, arguments, at),
            Type::Void | Type::Sampler(_) => Err(self.error(at, format!("`{ty}` has no constructor"))),
        }
    }

    fn aggregate(
        &self,
        ty: Type<'a>,
        parts: impl ExactSizeIterator<Item = Type<'a>>,
        arguments: &[Expr<'a>],
        at: Location,
    ) -> Checked<'a> {
        if parts.len() != arguments.len() {
            return Err(
                self.error(at, format!("`{ty}(…)` takes {} values, not {}", parts.len(), arguments.len()))
            );
        }
        let operands = parts.zip(arguments).map(|(part, argument)| self.coerce(*argument, part));
        self.node(ExprKind::Join, ty, &operands.collect::<Result<Vec<_>, _>>()?, at)
    }

    fn numbers(&self, ty: Type<'a>, scalar: Scalar, arguments: &[Expr<'a>], at: Location) -> Checked<'a> {
        let (size, mut given) = (ty.size() as u8, 0);
        let mut operands = SmallVec::<[Expr; 4]>::new();
        for argument in arguments {
            if argument.ty.scalar().is_none() {
                return Err(
                    self.error(argument.location, format!("`{ty}` cannot be made from `{}`", argument.ty))
                );
            } else if given >= size {
                return Err(self.error(argument.location, format!("`{ty}(…)` has too many arguments")));
            }
            given += argument.ty.size() as u8;
            operands.push(self.convert(*argument, scalar)?);
        }
        match (ty, arguments[0].ty) {
            (Type::Matrix { .. }, Type::Matrix { .. }) if arguments.len() == 1 => {
                self.resized_matrix(ty, operands[0], at)
            }
            (Type::Matrix { .. }, _) if given == 1 => self.resized_matrix(ty, operands[0], at),
            _ if given == size => self.node(ExprKind::Join, ty, &operands, at),
            _ if given == 1 || given > size => {
                let all = self.node(ExprKind::Join, Type::Vector(scalar, given), &operands, at)?;
                self.shuffle(all, ty, (0..size).map(|element| element % given), at)
            }
            _ => Err(self.error(at, format!("`{ty}(…)` needs {size} numbers, not {given}"))),
        }
    }

    /// A scalar goes on the diagonal. A matrix goes in the corner of the identity.
    fn resized_matrix(&self, ty: Type<'a>, source: Expr<'a>, at: Location) -> Checked<'a> {
        let zero = source.ty.size() as u8;
        let operands = [source, self.float(0.0, at), self.float(1.0, at)];
        let palette = self.node(ExprKind::Join, Type::floats(zero + 2), &operands, at)?;
        self.matrix_of(palette, ty, at, |column, row| match source.ty {
            Type::Matrix { columns, rows } if column < columns && row < rows => column * rows + row,
            Type::Matrix { .. } if column == row => zero + 1,
            _ if column == row => 0,
            _ => zero,
        })
    }

    /// The matrix whose entry at each column and row is the element of `source` that `pick` names.
    fn matrix_of(
        &self,
        source: Expr<'a>,
        ty: Type<'a>,
        at: Location,
        pick: impl Fn(u8, u8) -> u8,
    ) -> Checked<'a> {
        let size = ty.size() as u8;
        let rows = ty.indexed().map_or(size, |(column, _)| column.size() as u8);
        self.shuffle(source, ty, (0..size).map(|entry| pick(entry / rows, entry % rows)), at)
    }

    pub(super) fn matrix_function(
        &self,
        name: &str,
        arguments: &[Expr<'a>],
        at: Location,
    ) -> Option<Checked<'a>> {
        Some(match (name, arguments) {
            ("transpose", &[source @ Expr { ty: Type::Matrix { columns, rows }, .. }]) => {
                self.matrix_of(source, Type::Matrix { columns: rows, rows: columns }, at, |column, row| {
                    row * rows + column
                })
            }
            ("matrixCompMult", [a, b]) if a.ty == b.ty && matches!(a.ty, Type::Matrix { .. }) => {
                self.operation(Opcode::Mul, a.ty, arguments, at)
            }
            ("outerProduct", &[a, b]) => {
                let (Type::Vector(Scalar::Float, rows @ 2..), Type::Vector(Scalar::Float, columns @ 2..)) =
                    (a.ty, b.ty)
                else {
                    return None;
                };
                let ty = Type::Matrix { columns, rows };
                self.matrix_of(a, ty, at, |_, row| row).and_then(|a| {
                    self.operation(Opcode::Mul, ty, &[a, self.matrix_of(b, ty, at, |column, _| column)?], at)
                })
            }
            _ => return None,
        })
    }
}
