//! The lines that start with `#`.

use std::path::{Path, PathBuf};

use super::Preprocessor;
use crate::front::glsl::limits;
use crate::front::glsl::token::{Token, TokenKind};
use crate::front::{channel, text};
use crate::program::MediaFile;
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
            "include" => self.include(&spelled(rest), location)?,
            "pragma" => self.pragma(rest)?,
            "error" => return Err(self.sources.error(location, format!("#error {}", spelled(rest)))),
            "version" | "extension" | "line" => {}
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

    fn macro_name(&self, directive: Token, rest: &[Token<'a>]) -> Result<Token<'a>, Error> {
        let missing =
            || self.sources.error(directive.location, format!("`#{}` needs a name", directive.text));
        rest.first().copied().filter(|name| name.kind == TokenKind::Word).ok_or_else(missing)
    }

    fn holds(&mut self, directive: Token, rest: &[Token<'a>]) -> Result<bool, Error> {
        Ok(match directive.text {
            "else" => true,
            "ifdef" => self.macros.contains_key(self.macro_name(directive, rest)?.text),
            "ifndef" => !self.macros.contains_key(self.macro_name(directive, rest)?.text),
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
            condition.reading = !condition.settled && self.holds(directive, rest)?;
            condition.settled |= condition.reading;
            condition.had_else = text == "else";
            self.conditions.push(condition);
        }
        Ok(())
    }

    fn path_of(&self, file: u32) -> &Path {
        &self.sources.files()[file as usize].path
    }

    fn include(&mut self, operand: &str, location: Location) -> Result<(), Error> {
        self.includes += 1;
        let refusal = |message: &str| self.sources.error(location, message);
        let between = |open, close| operand.strip_prefix(open)?.strip_suffix(close);
        let name = between('"', '"').or(between('<', '>'));
        let name =
            name.ok_or_else(|| refusal("`#include` needs a file's name in quotes"))?.replace('\\', "/");
        if !self.may_include {
            return Err(refusal("an export cannot `#include` files"));
        } else if Path::new(&name).has_root() || name.contains(':') {
            return Err(refusal("an included file's path must be relative to this file"));
        } else if self.includes > limits::INCLUDES {
            return Err(refusal(&format!("there are more includes than the limit of {}", limits::INCLUDES)));
        } else if self.files.len() > limits::INCLUDE_DEPTH {
            let message = format!("includes nest deeper than the limit of {}", limits::INCLUDE_DEPTH);
            return Err(refusal(&message).with_note("a file that includes itself needs `#pragma once`"));
        }
        let path = self.path_of(location.file).with_file_name("").join(name);
        if path.exists() && !path.is_file() {
            return Err(refusal(text::unreadable(path.display(), "it is not a plain file").message()));
        }
        if self.read_once.contains(&identity(&path)) {
            return Ok(());
        }
        let file = match (0..self.sources.files().len() as u32).find(|&file| self.path_of(file) == path) {
            Some(file) => file,
            None => {
                let text = text::read(&path).map_err(|error| refusal(error.message()))?;
                self.sources.add(path, text)
            }
        };
        self.count_text(self.sources.files()[file as usize].text.len(), location)?;
        self.open(file);
        Ok(())
    }

    /// Pragmas meant for other compilers are ignored.
    fn pragma(&mut self, line: &[Token]) -> Result<(), Error> {
        let Some((&Token { text, location, .. }, rest)) = line.split_first() else { return Ok(()) };
        if text == "once" && self.may_include {
            self.read_once.insert(identity(self.path_of(location.file)));
        } else if let Some(number) = text.strip_prefix("iChannel") {
            let slot = number.parse().ok().and_then(|number: usize| self.wiring.get_mut(number));
            let slot =
                slot.ok_or_else(|| self.sources.error(location, "the channels are iChannel0 to iChannel3"))?;
            let wired = channel::parse(&spelled(rest), |name| MediaFile::Named(name.into()));
            *slot = Some(wired.map_err(|error| self.sources.error(location, error.message()))?);
        }
        Ok(())
    }
}

/// The same for every path that leads to one file.
fn identity(path: &Path) -> PathBuf {
    path.canonicalize().unwrap_or_else(|_| path.to_owned())
}

fn spelled(tokens: &[Token]) -> String {
    let words = tokens.iter().flat_map(|token| [if token.spaced { " " } else { "" }, token.text]);
    words.skip(1).collect()
}
