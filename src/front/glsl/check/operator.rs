//! Unary and binary operators, `?:` and assignment.

use super::{Checked, Checker, leaf};
use crate::front::glsl::tree::{Expr, ExprKind};
use crate::front::glsl::types::{Scalar, Type};
use crate::program::Opcode;
use crate::program::diagnostic::Location;

impl<'a> Checker<'a> {
    pub fn unary(&self, operator: &str, operand: Expr<'a>, at: Location) -> Checked<'a> {
        let opcode = match (operator, operand.ty.scalar()) {
            ("+", Some(Scalar::Int | Scalar::Uint | Scalar::Float)) => return Ok(operand),
            ("-", Some(Scalar::Int | Scalar::Uint | Scalar::Float)) => Opcode::Neg,
            ("~", Some(Scalar::Int | Scalar::Uint)) => Opcode::BitNot,
            ("!", _) if operand.ty == Type::BOOL => Opcode::Not,
            _ => return Err(self.error(at, format!("`{operator}` does not apply to `{}`", operand.ty))),
        };
        self.operation(opcode, operand.ty, &[operand], at)
    }

    pub fn binary(&self, operator: &str, left: Expr<'a>, right: Expr<'a>, at: Location) -> Checked<'a> {
        let built = match operator {
            "&&" | "||" | "^^" => self.logical(operator, left, right, at),
            "==" | "!=" => self.equality(operator == "==", left, right, at),
            _ => self.numeric(operator, left, right, at),
        };
        built.unwrap_or_else(|| {
            let error =
                self.error(at, format!("`{operator}` does not apply to `{}` and `{}`", left.ty, right.ty));
            Err(match operator {
                "%" if left.ty.scalar() == Some(Scalar::Float) => {
                    error.with_note("for floats, use `mod(a, b)`")
                }
                "<" | ">" | "<=" | ">=" if left.ty == right.ty && matches!(left.ty, Type::Vector(_, 2..)) => {
                    error.with_note("for vectors, use `lessThan(a, b)` and its like")
                }
                _ => error,
            })
        })
    }

    fn logical(&self, operator: &str, left: Expr<'a>, right: Expr<'a>, at: Location) -> Option<Checked<'a>> {
        let truth = |value| self.literal(Type::BOOL, value, at);
        let eager = right.is_cheap() && left.constant.is_none();
        (left.ty == Type::BOOL && right.ty == Type::BOOL).then(|| match operator {
            "&&" if eager => self.operation(Opcode::And, Type::BOOL, &[left, right], at),
            "||" if eager => self.operation(Opcode::Or, Type::BOOL, &[left, right], at),
            "&&" => self.conditional(left, right, truth(0), at),
            "||" => self.conditional(left, truth(1), right, at),
            _ => self.operation(Opcode::Ne, Type::BOOL, &[left, right], at),
        })
    }

    fn equality(&self, equal: bool, left: Expr<'a>, right: Expr<'a>, at: Location) -> Option<Checked<'a>> {
        let ty = common_type(left.ty, right.ty).filter(|ty| !matches!(ty, Type::Void | Type::Sampler(_)))?;
        let build = || {
            let operands = [self.coerce(left, ty)?, self.coerce(right, ty)?];
            if ty.is_scalar() {
                return self.operation(
                    if equal { Opcode::Eq } else { Opcode::Ne },
                    Type::BOOL,
                    &operands,
                    at,
                );
            }
            let differ = self.node(ExprKind::Differ, Type::BOOL, &operands, at)?;
            if equal { self.unary("!", differ, at) } else { Ok(differ) }
        };
        Some(build())
    }

    fn numeric(&self, operator: &str, left: Expr<'a>, right: Expr<'a>, at: Location) -> Option<Checked<'a>> {
        use Opcode::*;
        let opcode = match operator {
            "+" => Add,
            "-" => Sub,
            "*" => Mul,
            "/" => Div,
            "%" => Rem,
            "&" => BitAnd,
            "|" => BitOr,
            "^" => BitXor,
            "<<" => ShiftL,
            ">>" => ShiftR,
            "<" => Lt,
            "<=" => Le,
            ">" => Gt,
            _ => Ge,
        };
        let (first, second) = (left.ty.scalar()?, right.ty.scalar()?);
        let needs_integers = matches!(opcode, Rem | BitAnd | BitOr | BitXor | ShiftL | ShiftR);
        if first.min(second) == Scalar::Bool || needs_integers && first.max(second) == Scalar::Float {
            return None;
        }
        let scalar = if matches!(opcode, ShiftL | ShiftR) { first } else { first.max(second) };
        let product = matrix_product(left.ty, right.ty).filter(|_| opcode == Mul);
        let ty = match (left.ty, right.ty) {
            (a, b) if matches!(opcode, Lt | Le | Gt | Ge) => {
                (a.is_scalar() && b.is_scalar()).then_some(Type::BOOL)?
            }
            (Type::Vector(_, n), Type::Vector(_, m)) if n == m || n.min(m) == 1 => {
                Type::Vector(scalar, n.max(m))
            }
            (Type::Vector(_, 1), matrix @ Type::Matrix { .. })
            | (matrix @ Type::Matrix { .. }, Type::Vector(_, 1)) => matrix,
            (a, b) if a == b && opcode != Mul => a,
            _ => product?,
        };
        let kind = if product.is_some() { ExprKind::MatrixProduct } else { ExprKind::Operation(opcode) };
        Some(
            self.convert(left, scalar)
                .and_then(|left| self.node(kind, ty, &[left, self.convert(right, scalar)?], at)),
        )
    }

    pub fn conditional(&self, condition: Expr<'a>, yes: Expr<'a>, no: Expr<'a>, at: Location) -> Checked<'a> {
        let condition = self.coerce(condition, Type::BOOL)?;
        let ty = common_type(yes.ty, no.ty).ok_or_else(|| {
            self.error(at, format!("the sides of `?:` differ: `{}` and `{}`", yes.ty, no.ty))
        })?;
        let (yes, no) = (self.coerce(yes, ty)?, self.coerce(no, ty)?);
        match condition.constant {
            Some([0]) => self.node(ExprKind::Sequence, ty, &[no], at),
            Some(_) => self.node(ExprKind::Sequence, ty, &[yes], at),
            None => self.node(ExprKind::Conditional, ty, &[condition, yes, no], at),
        }
    }

    /// `=`, `+=` and their like. The caller has checked that `target` is writable.
    pub fn assign(&self, operator: &str, target: Expr<'a>, mut value: Expr<'a>, at: Location) -> Checked<'a> {
        if operator != "=" {
            let current = leaf(ExprKind::Target, target.ty, target.location);
            value = self.binary(&operator[..operator.len() - 1], current, value, at)?;
        }
        let value = self.coerce(value, target.ty)?;
        self.node(ExprKind::Assign { gives_old: false }, target.ty, &[target, value], at)
    }

    /// `++` or `--`. The caller has checked that `target` is writable.
    pub fn increment(&self, operator: &str, target: Expr<'a>, gives_old: bool, at: Location) -> Checked<'a> {
        let Some(scalar) = target.ty.scalar().filter(|&scalar| scalar != Scalar::Bool) else {
            return Err(self.error(at, format!("`{operator}` does not apply to `{}`", target.ty)));
        };
        let one = self.convert(self.literal(Type::INT, 1, at), scalar)?;
        let assignment = self.assign(if operator == "++" { "+=" } else { "-=" }, target, one, at)?;
        Ok(Expr { kind: ExprKind::Assign { gives_old }, ..assignment })
    }
}

fn common_type<'a>(a: Type<'a>, b: Type<'a>) -> Option<Type<'a>> {
    a.converts_to(b).then_some(b).or(b.converts_to(a).then_some(a))
}

fn matrix_product<'a>(left: Type, right: Type) -> Option<Type<'a>> {
    match (left, right) {
        (Type::Matrix { columns, rows }, Type::Vector(_, length)) if length == columns => {
            Some(Type::floats(rows))
        }
        (Type::Vector(_, length), Type::Matrix { columns, rows }) if length == rows => {
            Some(Type::floats(columns))
        }
        (Type::Matrix { columns: inner, rows }, Type::Matrix { columns, rows: length })
            if length == inner =>
        {
            Some(Type::Matrix { columns, rows })
        }
        _ => None,
    }
}
