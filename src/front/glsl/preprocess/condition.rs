//! The integer expressions of `#if` and `#elif`.

use std::iter::Peekable;

use super::Preprocessor;
use crate::front::glsl::token::{Token, TokenKind, integer, precedence};
use crate::program::diagnostic::{Error, Location};

/// `None` after a division by zero, which `&&` and `||` may yet skip.
type Outcome = Option<i32>;

/// What is left of an expression.
struct Tokens<'a> {
    rest: Peekable<std::vec::IntoIter<Token<'a>>>,
    /// The names that were not macros, and so counted as 0, where `&&` and `||` did not skip them.
    unknown: Vec<Token<'a>>,
}

impl<'a> Preprocessor<'a, '_> {
    pub(super) fn evaluate(&mut self, line: &[Token<'a>], location: Location) -> Result<i32, Error> {
        let mut tokens = self.expanded(line, location)?;
        let value = self.binary(&mut tokens, 0, location)?;
        for Token { text, location, .. } in tokens.unknown {
            let message = format!("`{text}` is not a macro, and counts as 0");
            let known = self.macros.keys().copied();
            self.findings.warnings.add(|| self.sources.error(location, message).suggesting(text, known));
        }
        match tokens.rest.next() {
            Some(extra) => Err(self.unexpected(extra, "an operator")),
            None => value.ok_or_else(|| self.sources.error(location, "this condition divides by zero")),
        }
    }

    /// The one or two numbers of a `#line`, if it has just those.
    pub(super) fn line_numbers(
        &mut self,
        line: &[Token<'a>],
        location: Location,
    ) -> Result<Option<(i32, Option<i32>)>, Error> {
        let (mut tokens, depth) = (self.expanded(line, location)?, self.depth);
        let mut numbers = Vec::new();
        while tokens.rest.peek().is_some() && numbers.len() < 3 {
            numbers.push(self.binary(&mut tokens, 0, location).unwrap_or(None));
        }
        self.depth = depth;
        Ok(match numbers[..] {
            _ if !tokens.unknown.is_empty() => None,
            [Some(line)] => Some((line, None)),
            [Some(line), Some(file)] => Some((line, Some(file))),
            _ => None,
        })
    }

    fn expanded(&mut self, line: &[Token<'a>], location: Location) -> Result<Tokens<'a>, Error> {
        // The operand of `defined` is not expanded.
        let mut line = line.to_vec();
        let mut is_operand = false;
        for token in line.iter_mut().filter(|token| token.kind == TokenKind::Word) {
            token.inert = std::mem::replace(&mut is_operand, token.text == "defined");
        }
        Ok(Tokens { rest: self.expand(&line, location)?.into_iter().peekable(), unknown: Vec::new() })
    }

    fn unexpected(&self, token: Token, wanted: &str) -> Error {
        self.sources
            .error(token.location, format!("expected {wanted} in the condition, found {}", token.describe()))
    }

    fn binary(&mut self, tokens: &mut Tokens<'a>, above: u8, location: Location) -> Result<Outcome, Error> {
        let mut left = self.operand(tokens, location)?;
        while let Some(operator) = tokens.rest.next_if(|token| precedence(token.text) > Some(above)) {
            let unknown = tokens.unknown.len();
            let right = self.binary(tokens, precedence(operator.text).unwrap_or(0), location)?;
            if apply(operator.text, left, None).is_some() {
                tokens.unknown.truncate(unknown);
            }
            left = apply(operator.text, left, right);
        }
        Ok(left)
    }

    fn operand(&mut self, tokens: &mut Tokens<'a>, location: Location) -> Result<Outcome, Error> {
        self.descend(location)?;
        let token = tokens.rest.next().unwrap_or(Token::end(location));
        let mut bracketed = token.text == "(";
        let value = match token.text {
            "(" => self.binary(tokens, 0, location)?,
            "+" => self.operand(tokens, location)?,
            "-" => self.operand(tokens, location)?.map(i32::wrapping_neg),
            "~" => self.operand(tokens, location)?.map(|value| !value),
            "!" => self.operand(tokens, location)?.map(|value| i32::from(value == 0)),
            "defined" => {
                bracketed = tokens.rest.next_if(|token| token.text == "(").is_some();
                let name = tokens.rest.next().unwrap_or(Token::end(location));
                if name.kind != TokenKind::Word {
                    return Err(self.unexpected(name, "a name"));
                }
                Some(self.look_up(name.text).is_some().into())
            }
            text @ ("true" | "false") => Some((text == "true").into()),
            _ if token.kind == TokenKind::Word => {
                tokens.unknown.push(token);
                Some(0)
            }
            text => {
                let number = integer(text.trim_end_matches(['u', 'U']));
                Some(number.ok_or_else(|| self.unexpected(token, "an integer"))? as i32)
            }
        };
        if bracketed && tokens.rest.next_if(|token| token.text == ")").is_none() {
            return Err(self.unexpected(tokens.rest.next().unwrap_or(Token::end(location)), "`)`"));
        }
        self.depth -= 1;
        Ok(value)
    }
}

fn apply(operator: &str, left: Outcome, right: Outcome) -> Outcome {
    let a = left?;
    if operator == "&&" && a == 0 || operator == "||" && a != 0 {
        return Some((a != 0).into());
    }
    let b = right?;
    Some(match operator {
        "&&" | "||" => (b != 0).into(),
        "^^" => ((a != 0) != (b != 0)).into(),
        "|" => a | b,
        "^" => a ^ b,
        "&" => a & b,
        "==" => (a == b).into(),
        "!=" => (a != b).into(),
        "<" => (a < b).into(),
        ">" => (a > b).into(),
        "<=" => (a <= b).into(),
        ">=" => (a >= b).into(),
        "<<" => a.wrapping_shl(b as u32),
        ">>" => a.wrapping_shr(b as u32),
        "+" => a.wrapping_add(b),
        "-" => a.wrapping_sub(b),
        "*" => a.wrapping_mul(b),
        _ if b == 0 => return None,
        "/" => a.wrapping_div(b),
        _ => a.wrapping_rem(b),
    })
}
