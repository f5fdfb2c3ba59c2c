//! The lines that start with `#`.

use super::Preprocessor;
use crate::front::glsl::limits;
use crate::front::glsl::setup::{Directive, Effect};
use crate::front::glsl::token::{Lexer, Token, TokenKind, precedence};
use crate::program::diagnostic::{Error, Location};

const DIRECTIVES: [&str; 14] = [
    "define",
    "undef",
    "if",
    "ifdef",
    "ifndef",
    "elif",
    "else",
    "endif",
    "include",
    "pragma",
    "error",
    "version",
    "extension",
    "line",
];

/// An `#if` whose `#endif` is still to come.
pub struct Condition {
    pub location: Location,
    reading: bool,
    /// No later branch may be read.
    settled: bool,
    had_else: bool,
}

impl<'a> Preprocessor<'a, '_> {
    pub(super) fn is_reading(&self) -> bool {
        self.conditions.last().is_none_or(|condition| condition.reading)
    }

    /// `line` is what follows the `#`.
    pub(super) fn obey(&mut self, line: &[Token<'a>]) -> Result<(), Error> {
        let Some((&word, rest)) = line.split_first() else { return Ok(()) };
        let location = word.location;
        match word.text {
            "if" | "ifdef" | "ifndef" => {
                let skipped = !self.is_reading();
                let reading = !skipped && self.holds(word, rest)?;
                self.conditions.push(Condition {
                    location,
                    reading,
                    settled: skipped || reading,
                    had_else: false,
                });
            }
            "elif" | "else" | "endif" => self.next_branch(word, rest)?,
            _ if !self.is_reading() => {}
            "define" => self.define(self.macro_name(word, rest)?, &rest[1..], false)?,
            "undef" => self.undefine(self.macro_name(word, rest)?.text),
            "include" => self.include_line(&spelled(rest), location)?,
            "error" => return Err(self.sources.error(location, format!("#error {}", spelled(rest)))),
            "version" => {}
            "extension" => self.extension(word, rest),
            "line" => self.renumber(word, rest)?,
            _ if self.offer_to_host(word, rest)? => {}
            "pragma" => self.pragma(rest)?,
            other => {
                let error = self.sources.error(location, format!("unknown directive `#{other}`"));
                return Err(if other.starts_with("iChannel") {
                    error.with_note(format!("wire a channel with `#pragma {other} \"picture.png\"`"))
                } else {
                    error.suggesting(other, DIRECTIVES)
                });
            }
        }
        Ok(())
    }

    /// Gives whether the directive was the host's.
    fn offer_to_host(&mut self, word: Token<'a>, rest: &[Token<'a>]) -> Result<bool, Error> {
        let (Some(obey), Some(&root)) = (self.setup.obey, self.shader.files.last()) else { return Ok(false) };
        let (sources, options, warnings) = (&*self.sources, self.shader.options, &mut self.findings.warnings);
        match obey(self.setup, &mut Directive { word, rest, root, sources, options, warnings })? {
            Effect::Unknown => return Ok(false),
            Effect::Read(text) => self.files.push(Lexer::pinned(&text, word.location, self.arena).peekable()),
            Effect::Include { file, then } => {
                self.files.push(Lexer::pinned(&then, word.location, self.arena).peekable());
                self.include(&file, true, word.location)?;
            }
        }
        self.host_directives += 1;
        if self.host_directives > limits::HOST_INPUTS {
            let message = format!("there are more lines like this than the limit of {}", limits::HOST_INPUTS);
            return Err(self.sources.error(word.location, message));
        }
        Ok(true)
    }

    fn macro_name(&self, directive: Token, rest: &[Token<'a>]) -> Result<Token<'a>, Error> {
        let missing =
            || self.sources.error(directive.location, format!("`#{}` needs a name", directive.text));
        rest.first().copied().filter(|name| name.kind == TokenKind::Word).ok_or_else(missing)
    }

    fn holds(&mut self, directive: Token, rest: &[Token<'a>]) -> Result<bool, Error> {
        Ok(match directive.text {
            "else" => true,
            "ifdef" | "ifndef" => {
                let name = self.macro_name(directive, rest)?.text;
                if let Some(operator) = rest.get(1).filter(|next| precedence(next.text).is_some()) {
                    let message = format!("`#{}` tests only `{name}`, and ignores the rest", directive.text);
                    self.warn(operator.location, &message, "for a longer condition, use `#if` and `defined`");
                }
                self.look_up(name).is_some() == (directive.text == "ifdef")
            }
            _ => self.evaluate(rest, directive.location)? != 0,
        })
    }

    fn next_branch(&mut self, directive: Token, rest: &[Token<'a>]) -> Result<(), Error> {
        let Token { text, location, .. } = directive;
        let Some(mut condition) = self.conditions.pop() else {
            return Err(self.sources.error(location, format!("this `#{text}` has no `#if`")));
        };
        if text != "endif" {
            if condition.had_else {
                return Err(self.sources.error(location, format!("this `#{text}` comes after an `#else`")));
            }
            if let ("else", Some(word @ Token { text: "if" | "ifdef" | "ifndef", .. })) = (text, rest.first())
                && self.is_reading()
            {
                self.warn(word.location, "`#else` ignores this condition", "did you mean `#elif`?");
            }
            condition.reading = !condition.settled && self.holds(directive, rest)?;
            condition.settled |= condition.reading;
            condition.had_else = text == "else";
            self.conditions.push(condition);
        }
        Ok(())
    }

    /// `#line` changes `__LINE__` and `__FILE__`. Messages keep to the file's own lines, which they quote.
    fn renumber(&mut self, directive: Token, line: &[Token<'a>]) -> Result<(), Error> {
        let Location { file, line: own, .. } = line.last().unwrap_or(&directive).location;
        // Tools that join files give each one's name, as in C.
        let line = line.split(|token| token.text.starts_with('"')).next().unwrap_or(line);
        match self.line_numbers(line, directive.location)? {
            Some((next, number)) => {
                let numbering = self.numbering.entry(file).or_default();
                *numbering = (i64::from(next) - i64::from(own) - 1, number.unwrap_or(numbering.1));
            }
            None => self.warn(directive.location, "this `#line` is ignored", "it takes one or two integers"),
        }
        Ok(())
    }
}

pub fn spelled(tokens: &[Token]) -> String {
    let words = tokens.iter().flat_map(|token| [if token.spaced { " " } else { "" }, token.text]);
    words.skip(1).collect()
}
