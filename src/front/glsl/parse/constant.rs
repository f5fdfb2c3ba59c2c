//! The places where the language needs a constant expression's value.

use std::collections::BTreeMap;

use super::{Parsed, Parser};
use crate::front::glsl::check::Checked;
use crate::front::glsl::tree::{Expr, ExprKind, Module, Statement, StatementKind};
use crate::front::glsl::types::{Scalar, Type};
use crate::front::glsl::{constant, emit};
use crate::program::Opcode::*;

impl<'a> Parser<'a> {
    /// The bits of an expression that must be a constant integer. `role` is what the message calls it.
    pub(super) fn constant_integer(&mut self, role: &str) -> Parsed<u32> {
        let value = self.assignment()?;
        match self.evaluated(value)? {
            Expr { ty: Type::Vector(Scalar::Int | Scalar::Uint, 1), constant: Some(&[bits]), .. } => Ok(bits),
            other => Err(self.check.error(other.location, format!("{role} must be a constant integer"))),
        }
    }

    /// `value` with its numbers, if it is a constant expression, and else as it is.
    pub(super) fn evaluated(&mut self, value: Expr<'a>) -> Checked<'a> {
        let at = value.location;
        if value.constant.is_some() || value.ty == Type::Void {
            return Ok(value);
        }
        let Some(mut entry) = self.declarations_for(&value)? else { return Ok(value) };
        let print = self.arena.alloc(self.check.operation(Print, Type::Void, &[value], at)?);
        entry.push(Statement { kind: StatementKind::Evaluate(print), location: at });

        // Emitting starts with a table of all functions and variables.
        let (functions, variable_count) = (self.module.functions.len(), self.module.variable_count);
        self.check.count_operations((functions + variable_count) / 64, at)?;
        let module = Module {
            functions: std::mem::take(&mut self.module.functions),
            variable_count,
            entry: self.arena.alloc_slice_copy(&entry),
            ..Module::default()
        };
        let code = emit::run(&module, self.check.sources(), self.arena);
        self.module.functions = module.functions;
        let numbers = constant::printed_numbers(&code?, value.ty)
            .map_err(|fault| self.check.error(at, format!("this constant has no value: {fault}")))?;
        Ok(Expr { constant: Some(self.arena.alloc_slice_copy(&numbers)), ..value })
    }

    /// The declarations of the constants that `value` needs, in order. `None` if it needs anything else.
    fn declarations_for(&self, value: &Expr<'a>) -> Parsed<Option<Vec<Statement<'a>>>> {
        let (mut needed, mut unvisited) = (BTreeMap::new(), vec![value]);
        while let Some(expr) = unvisited.pop() {
            self.check.count_operations(1 + expr.ty.size() as usize / 64, value.location)?;
            match expr.kind {
                _ if expr.constant.is_some() && expr.ty.scalar().is_some() => continue,
                _ if expr.writes || expr.ty.holds_sampler() => return Ok(None),
                ExprKind::Operation(Print | Fail) => return Ok(None),
                ExprKind::Call(index) if !self.is_in_library(index) => return Ok(None),
                ExprKind::Variable(variable) => {
                    let Some(&initialiser) = self.constants.get(&variable.id) else { return Ok(None) };
                    let kind = StatementKind::Declare(variable, Some(initialiser));
                    if needed.insert(variable.id, Statement { kind, location: variable.location }).is_none() {
                        unvisited.push(initialiser);
                    }
                }
                _ => {}
            }
            unvisited.extend(expr.operands);
        }
        Ok(Some(needed.into_values().collect()))
    }

    fn is_in_library(&self, function: usize) -> bool {
        let name = self.module.functions[function].name;
        self.overloads.get(&(true, name)).is_some_and(|overloads| overloads.contains(&function))
    }
}
