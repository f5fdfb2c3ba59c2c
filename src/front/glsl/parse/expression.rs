//! Expressions.

use super::scope::Symbol;
use super::{Parsed, Parser, interface};
use crate::front::glsl::check::Checked;
use crate::front::glsl::token::{Token, TokenKind, integer, precedence};
use crate::front::glsl::tree::{Expr, ExprKind, Storage};
use crate::front::glsl::types::{Scalar, Type};

impl<'a> Parser<'a> {
    pub(super) fn expression(&mut self) -> Checked<'a> {
        let mut last = self.assignment()?;
        if self.peek().text != "," {
            return Ok(last);
        }
        let mut parts = vec![last];
        while self.eat(",") {
            last = self.assignment()?;
            parts.push(last);
        }
        self.check.node(ExprKind::Sequence, last.ty, &parts, parts[0].location)
    }

    /// An expression with no comma outside brackets.
    pub(super) fn assignment(&mut self) -> Checked<'a> {
        self.nested(|this| {
            let left = this.binary(0)?;
            let Token { text, location, .. } = this.peek();
            if this.eat("?") {
                let yes = this.expression()?;
                this.expect(":")?;
                let no = this.assignment()?;
                this.check.conditional(left, yes, no, location)
            } else if text.ends_with('=') {
                // Comparisons have been taken by now.
                this.advance();
                this.note_write(&left)?;
                let value = this.assignment()?;
                this.check.assign(text, left, value, location)
            } else {
                Ok(left)
            }
        })
    }

    /// What a declaration of type `ty` has after its `=`: an expression, or the value's parts in braces.
    pub(super) fn initialiser(&mut self, ty: Type<'a>) -> Checked<'a> {
        let location = self.peek().location;
        if !self.eat("{") {
            return self.assignment();
        }
        let mut parts = Vec::new();
        while parts.is_empty() || !self.eat("}") {
            let wanted = match (ty, ty.indexed()) {
                (Type::Struct(definition), _) => definition.fields.get(parts.len()).map(|field| field.ty),
                (_, Some((element, length))) => {
                    (length == 0 || parts.len() < length as usize).then_some(element)
                }
                _ => {
                    return Err(self
                        .check
                        .error(location, format!("`{ty}` cannot be initialised with braces")));
                }
            };
            let Some(wanted) = wanted else {
                return Err(self
                    .check
                    .error(self.peek().location, format!("there are too many values for `{ty}`")));
            };
            let part = self.nested(|this| this.initialiser(wanted))?;
            parts.push(self.check.coerce(part, wanted)?);
            if !self.eat(",") && self.peek().text != "}" {
                return Err(self.expected("`,` or `}`"));
            }
        }
        if ty.indexed().is_some_and(|(_, length)| parts.len() < length as usize) {
            return Err(self.check.error(location, format!("there are too few values for `{ty}`")));
        }
        self.check.construct(ty, &parts, location)
    }

    /// Checks that `target` can be written, and notes that the current function does so.
    pub(super) fn note_write(&mut self, target: &Expr<'a>) -> Parsed<()> {
        self.function.writes_globals |= self.check.written_variable(target)?.storage != Storage::Local;
        Ok(())
    }

    fn binary(&mut self, above: u8) -> Checked<'a> {
        let mut left = self.unary()?;
        while let Some(level) = precedence(self.peek().text).filter(|&level| level > above) {
            let operator = self.advance();
            let right = self.binary(level)?;
            left = self.check.binary(operator.text, left, right, operator.location)?;
        }
        Ok(left)
    }

    fn unary(&mut self) -> Checked<'a> {
        let Token { text, location, .. } = self.peek();
        if !matches!(text, "+" | "-" | "!" | "~" | "++" | "--") {
            return self.postfix();
        }
        self.advance();
        let operand = self.nested(Self::unary)?;
        if matches!(text, "++" | "--") {
            self.note_write(&operand)?;
            self.check.increment(text, operand, false, location)
        } else {
            self.check.unary(text, operand, location)
        }
    }

    fn postfix(&mut self) -> Checked<'a> {
        let mut value = self.primary()?;
        while let Token { text: text @ ("[" | "." | "++" | "--"), location, .. } = self.peek() {
            self.advance();
            value = match text {
                "[" => {
                    let index = self.expression()?;
                    self.expect("]")?;
                    self.check.index(value, index, location)?
                }
                "." => {
                    let name = self.name()?;
                    if name.text == "length" && self.eat("(") {
                        self.expect(")")?;
                        self.check.length(value, name.location)?
                    } else {
                        self.check.member(value, name.text, name.location)?
                    }
                }
                _ => {
                    self.note_write(&value)?;
                    self.check.increment(text, value, true, location)?
                }
            };
        }
        Ok(value)
    }

    fn primary(&mut self) -> Checked<'a> {
        let token = self.peek();
        if token.kind == TokenKind::Number {
            self.advance();
            self.number(token)
        } else if self.eat("(") {
            let inner = self.expression()?;
            self.expect(")")?;
            Ok(inner)
        } else if self.eat("true") || self.eat("false") {
            Ok(self.check.literal(Type::BOOL, (token.text == "true").into(), token.location))
        } else if self.type_named(token.text).is_some() {
            let ty = self.type_specifier()?;
            let arguments = self.arguments()?;
            self.check.construct(ty, &arguments, token.location)
        } else if !self.at_name() {
            Err(self.expected("a value"))
        } else if self.ahead(1).text == "(" {
            self.advance();
            let arguments = self.arguments()?;
            self.call(token, &arguments)
        } else {
            self.advance();
            self.named_value(token)
        }
    }

    fn arguments(&mut self) -> Parsed<Vec<Expr<'a>>> {
        self.expect("(")?;
        let mut arguments = Vec::new();
        if self.ahead(1).text == ")" {
            self.eat("void");
        }
        while !self.eat(")") {
            if !arguments.is_empty() && !self.eat(",") {
                return Err(self.expected("`,` or `)`"));
            }
            arguments.push(self.assignment()?);
        }
        Ok(arguments)
    }

    pub(super) fn named_value(&mut self, name: Token<'a>) -> Checked<'a> {
        let Token { text, location, .. } = name;
        match self.scopes.find(text) {
            Some(Symbol::Value(value)) => Ok(Expr { location, ..*value }),
            Some(Symbol::Unavailable(reason)) => Err(self.refusal(location, format!("`{text}` {reason}"))),
            Some(Symbol::Sampler(unbound)) => self.bind(name, unbound),
            Some(Symbol::Supplied(uniform, expression)) => self.supplied_value(name, uniform, expression),
            _ => self.predefined(name)?.ok_or_else(|| {
                // Two names in a row were meant as a declaration.
                if self.peek().kind == TokenKind::Word {
                    return self.unknown_type(name);
                }
                let supplied = self.setup.supplies.iter().map(|supply| supply.name.as_str());
                let known = self.scopes.names().chain(interface::input_names()).chain(supplied);
                self.check.error(location, format!("unknown name `{text}`")).suggesting(text, known)
            }),
        }
    }

    fn number(&self, Token { text, location, .. }: Token) -> Checked<'a> {
        let is_hexadecimal = text.starts_with("0x") || text.starts_with("0X");
        let value = if !is_hexadecimal && text.contains(['.', 'e', 'E', 'f', 'F']) {
            let digits = text.strip_suffix(['f', 'F']).unwrap_or(text);
            digits.parse().ok().map(|value| self.check.float(value, location))
        } else {
            let unsigned = text.strip_suffix(['u', 'U']);
            let ty = Type::Vector(if unsigned.is_some() { Scalar::Uint } else { Scalar::Int }, 1);
            match integer(unsigned.unwrap_or(text)).map(u32::try_from) {
                Some(Err(_)) => {
                    return Err(self.check.error(location, format!("`{text}` does not fit in 32 bits")));
                }
                bits => bits.and_then(Result::ok).map(|bits| self.check.literal(ty, bits, location)),
            }
        };
        value.ok_or_else(|| self.check.error(location, format!("`{text}` is not a number")))
    }
}
