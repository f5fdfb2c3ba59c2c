//! Statements. A nested block's statements join its parent's, since names are resolved as they are read.

use rustc_hash::FxHashSet;

use super::{Parsed, Parser};
use crate::front::glsl::token::{Token, TokenKind};
use crate::front::glsl::tree::{Expr, Statement, StatementKind};
use crate::front::glsl::types::{Scalar, Type};

type Block<'a> = Vec<Statement<'a>>;

impl<'a> Parser<'a> {
    pub(super) fn block(&mut self, block: &mut Block<'a>) -> Parsed<()> {
        self.braced(|this| this.statement(block))
    }

    /// Reads `{`, then items up to the `}`, in a scope of their own.
    fn braced(&mut self, mut item: impl FnMut(&mut Self) -> Parsed<()>) -> Parsed<()> {
        let opening = self.peek().location;
        self.expect("{")?;
        self.scoped(|this| {
            while !this.eat("}") {
                if this.peek().kind == TokenKind::End {
                    return Err(this.check.error(opening, "this `{` is never closed"));
                }
                item(this)?;
            }
            Ok(())
        })
    }

    fn statement(&mut self, block: &mut Block<'a>) -> Parsed<()> {
        self.nested(|this| {
            let Token { text, location, .. } = this.peek();
            let kind = match text {
                "{" => return this.block(block),
                "if" => this.if_statement()?,
                "for" | "while" | "do" => this.scoped(|this| this.loop_statement(block))?,
                "switch" => this.switch_statement()?,
                "break" | "continue" | "discard" | "return" => this.jump_statement()?,
                "case" | "default" => {
                    return Err(this
                        .check
                        .error(location, format!("`{text}` must stand directly in a `switch`")));
                }
                _ => return this.simple_statement(block),
            };
            block.push(Statement { kind, location });
            Ok(())
        })
    }

    /// A declaration, an expression or nothing, then `;`.
    fn simple_statement(&mut self, block: &mut Block<'a>) -> Parsed<()> {
        if self.at_declaration() {
            return self.declaration(block);
        }
        self.optional_expression(";", block)
    }

    fn optional_expression(&mut self, end: &str, block: &mut Block<'a>) -> Parsed<()> {
        let Token { text, location, .. } = self.peek();
        if text != end {
            let expression = self.arena.alloc(self.expression()?);
            self.check.count_operations(expression.ty.leaf_count().saturating_sub(1), location)?;
            block.push(Statement { kind: StatementKind::Evaluate(expression), location });
        }
        self.expect(end)
    }

    /// The statement that an `if` or a loop governs.
    fn governed(&mut self, mut block: Block<'a>) -> Parsed<&'a [Statement<'a>]> {
        self.scoped(|this| this.statement(&mut block))?;
        Ok(self.arena.alloc_slice_copy(&block))
    }

    fn bracketed(&mut self) -> Parsed<Expr<'a>> {
        self.expect("(")?;
        let value = self.expression()?;
        self.expect(")")?;
        Ok(value)
    }

    fn condition(&self, value: Expr<'a>) -> Parsed<&'a Expr<'a>> {
        Ok(self.arena.alloc(self.check.coerce(value, Type::BOOL)?))
    }

    fn if_statement(&mut self) -> Parsed<StatementKind<'a>> {
        self.advance();
        let condition = self.bracketed().and_then(|value| self.condition(value))?;
        let then = self.governed(Vec::new())?;
        let otherwise = if self.eat("else") { self.governed(Vec::new())? } else { &[] };
        Ok(StatementKind::If { condition, then, otherwise })
    }

    /// A `for` loop's first clause is added to `block`.
    fn loop_statement(&mut self, block: &mut Block<'a>) -> Parsed<StatementKind<'a>> {
        let (mut test, mut step) = (Vec::new(), Vec::new());
        let keyword = self.advance().text;
        if keyword == "for" {
            self.expect("(")?;
            self.simple_statement(block)?;
            if !self.eat(";") {
                self.loop_test(";", &mut test)?;
            }
            self.optional_expression(")", &mut step)?;
        } else if keyword == "while" {
            self.expect("(")?;
            self.loop_test(")", &mut test)?;
        }
        let outer = (self.function.may_break, self.function.may_continue);
        (self.function.may_break, self.function.may_continue) = (true, true);
        let body = self.governed(test)?;
        (self.function.may_break, self.function.may_continue) = outer;
        if keyword == "do" {
            self.expect("while")?;
            self.expect("(")?;
            self.loop_test(")", &mut step)?;
            self.expect(";")?;
        }
        Ok(StatementKind::Loop { body, step: self.arena.alloc_slice_copy(&step) })
    }

    fn loop_test(&mut self, end: &str, block: &mut Block<'a>) -> Parsed<()> {
        let location = self.peek().location;
        let value = if self.at_declaration() {
            let (qualifiers, ty, name) = (self.qualifiers()?, self.type_specifier()?, self.name()?);
            self.declarator(qualifiers, ty, name, block)?;
            self.inserted(name.text, name.location, Self::expression)?
        } else {
            self.expression()?
        };
        block.push(Statement { kind: StatementKind::While(self.condition(value)?), location });
        self.expect(end)
    }

    fn switch_statement(&mut self) -> Parsed<StatementKind<'a>> {
        self.advance();
        let selector = self.bracketed()?;
        if !matches!(selector.ty, Type::Vector(Scalar::Int | Scalar::Uint, 1)) {
            return Err(self
                .check
                .error(selector.location, format!("`switch` needs an integer, not `{}`", selector.ty)));
        }
        let outer = std::mem::replace(&mut self.function.may_break, true);
        let (mut body, mut seen) = (Vec::new(), FxHashSet::default());
        self.braced(|this| {
            let location = this.peek().location;
            let value = if this.eat("case") {
                Some(this.constant_integer("a `case` label")?)
            } else if this.eat("default") {
                None
            } else {
                // A declaration there does serve the cases.
                if seen.is_empty() && !this.at_declaration() && this.peek().text != ";" {
                    this.findings
                        .warnings
                        .add(|| this.check.error(location, "code before the first `case` never runs"));
                }
                return this.statement(&mut body);
            };
            if !seen.insert(value) {
                return Err(this.check.error(location, "this `switch` already has this label"));
            }
            body.push(Statement { kind: StatementKind::Case(value), location });
            this.expect(":")
        })?;
        self.function.may_break = outer;
        Ok(StatementKind::Switch {
            selector: self.arena.alloc(selector),
            body: self.arena.alloc_slice_copy(&body),
        })
    }

    fn jump_statement(&mut self) -> Parsed<StatementKind<'a>> {
        let Token { text, location, .. } = self.advance();
        let result = self.function.result;
        let kind = match text {
            "discard" => StatementKind::Discard,
            "break" if self.function.may_break => StatementKind::Break,
            "continue" if self.function.may_continue => StatementKind::Continue,
            "break" | "continue" => {
                return Err(self.check.error(location, format!("`{text}` is outside any loop")));
            }
            _ if self.peek().text != ";" => {
                let value = self.expression()?;
                StatementKind::Return(Some(self.arena.alloc(self.check.coerce(value, result)?)))
            }
            _ if result == Type::Void => StatementKind::Return(None),
            _ => return Err(self.check.error(location, format!("this function must return `{result}`"))),
        };
        self.check.count_operations(self.function.return_cost + result.leaf_count(), location)?;
        self.expect(";")?;
        Ok(kind)
    }
}
