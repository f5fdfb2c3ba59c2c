//! Tokens, and the splitting of text into them.

use bumpalo::Bump;

use crate::program::diagnostic::Location;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum TokenKind {
    /// A name or a keyword.
    Word,
    /// Starts like a number. The parser decides whether it is one.
    Number,
    /// An operator, a quoted text or any other character.
    Other,
    /// Follows the last token of a list.
    End,
    /// Follows the expansion of the macro that its text names.
    EndOfMacro,
}

#[derive(Clone, Copy, Debug)]
pub struct Token<'a> {
    pub kind: TokenKind,
    pub text: &'a str,
    pub location: Location,
    pub starts_line: bool,
    /// Whether a blank or a comment comes before it.
    pub spaced: bool,
    /// A macro's name met inside that macro's own expansion, which is never expanded.
    pub inert: bool,
}

impl<'a> Token<'a> {
    pub fn new(kind: TokenKind, text: &'a str, location: Location) -> Self {
        Self { kind, text, location, starts_line: false, spaced: false, inert: false }
    }

    pub fn end(location: Location) -> Self {
        Self::new(TokenKind::End, "", location)
    }

    /// How messages name the token.
    pub fn describe(&self) -> String {
        if self.kind == TokenKind::End { "the end".into() } else { format!("`{}`", self.text) }
    }
}

/// Gives the tokens of a text. Nothing is an error yet, since `#if` may skip it.
pub struct Lexer<'a> {
    /// Without its backslash-newline pairs.
    text: &'a str,
    /// The offsets in `text` where such a pair was.
    splices: &'a [usize],
    offset: usize,
    /// Where the character at `located` is.
    location: Location,
    located: usize,
    /// Where every token is taken to stand, if the text is not the user's.
    pinned: Option<Location>,
}

impl<'a> Lexer<'a> {
    pub fn new(text: &'a str, file: u32, arena: &'a Bump) -> Self {
        let location = Location { file, line: 1, column: 1 };
        let mut lexer = Self { text, splices: &[], offset: 0, location, located: 0, pinned: None };
        if text.contains("\\\n") {
            let splices: Vec<_> =
                text.match_indices("\\\n").zip(0..).map(|((at, _), n)| at - 2 * n).collect();
            lexer.splices = arena.alloc_slice_copy(&splices);
            lexer.text = arena.alloc_str(&text.replace("\\\n", ""));
        }
        lexer
    }

    /// For GLSL of our own, as if all of it stood at `location`.
    pub fn pinned(text: &str, location: Location, arena: &'a Bump) -> Self {
        Self { pinned: Some(location), ..Self::new(arena.alloc_str(text), 0, arena) }
    }

    /// The text after the last token that was given.
    pub fn rest(&self) -> &'a str {
        &self.text[self.offset..]
    }

    /// Returns whether a line ended. A comment left open runs to the end, as it does in browsers.
    fn skip_blanks(&mut self) -> bool {
        let mut line_ended = self.offset == 0;
        loop {
            let rest = &self.text[self.offset..];
            self.offset += match rest.as_bytes() {
                [b'\n', ..] => {
                    line_ended = true;
                    1
                }
                [b' ' | b'\t' | 0x0b | 0x0c, ..] => 1,
                [b'/', b'/', ..] => rest.find('\n').unwrap_or(rest.len()),
                [b'/', b'*', ..] => rest[2..].find("*/").map_or(rest.len(), |end| end + 4),
                _ => return line_ended,
            };
        }
    }

    fn locate(&mut self) -> Location {
        loop {
            while let Some((_, later)) = self.splices.split_first().filter(|(at, _)| **at == self.located) {
                self.splices = later;
                self.location = Location { line: self.location.line + 1, column: 1, ..self.location };
            }
            if self.located == self.offset {
                return self.location;
            }
            match self.text.as_bytes()[self.located] {
                b'\n' => {
                    self.location = Location { line: self.location.line + 1, column: 1, ..self.location }
                }
                0x80..0xc0 => {}
                _ => self.location.column += 1,
            }
            self.located += 1;
        }
    }
}

impl<'a> Iterator for Lexer<'a> {
    type Item = Token<'a>;

    fn next(&mut self) -> Option<Token<'a>> {
        let before = self.offset;
        let starts_line = self.skip_blanks();
        let rest = &self.text[self.offset..];
        let (kind, length) = measure(rest)?;
        let (location, spaced) = (self.pinned.unwrap_or_else(|| self.locate()), self.offset > before);
        self.offset += length;
        Some(Token { starts_line, spaced, ..Token::new(kind, &rest[..length], location) })
    }
}

/// The tokens of GLSL that is not the user's, as if they all stood at `location`.
pub fn inserted<'a>(text: &str, location: Location, arena: &'a Bump) -> Vec<Token<'a>> {
    Lexer::pinned(text, location, arena).collect()
}

/// The kind and length of the token that `text` starts with.
pub fn measure(text: &str) -> Option<(TokenKind, usize)> {
    let bytes = text.as_bytes();
    let run =
        |from: usize, wanted: fn(&u8) -> bool| from + bytes[from..].iter().take_while(|b| wanted(b)).count();
    let in_word = |byte: &u8| byte.is_ascii_alphanumeric() || *byte == b'_';
    let length = match bytes {
        [b'a'..=b'z' | b'A'..=b'Z' | b'_', ..] => return Some((TokenKind::Word, run(0, in_word))),
        [b'0'..=b'9', ..] | [b'.', b'0'..=b'9', ..] => {
            let mut end = run(0, u8::is_ascii_digit);
            if bytes.get(end) == Some(&b'.') {
                end = run(end + 1, u8::is_ascii_digit);
            }
            if let [b'e' | b'E', b'+' | b'-', b'0'..=b'9', ..] = bytes[end..] {
                end += 2;
            }
            return Some((TokenKind::Number, run(end, in_word)));
        }
        [b'<', b'<', b'=', ..] | [b'>', b'>', b'=', ..] => 3,
        [b'+' | b'-' | b'*' | b'/' | b'%' | b'<' | b'>' | b'=' | b'!' | b'&' | b'|' | b'^', b'=', ..] => 2,
        [first @ (b'+' | b'-' | b'<' | b'>' | b'&' | b'|' | b'^' | b'#'), second, ..] if first == second => 2,
        [b'"', ..] => match run(1, |byte| !b"\"\n".contains(byte)) {
            end if bytes.get(end) == Some(&b'"') => end + 1,
            _ => 1,
        },
        _ => text.chars().next()?.len_utf8(),
    };
    Some((TokenKind::Other, length))
}

/// The value of a decimal, octal or hexadecimal literal with no suffix.
pub fn integer(text: &str) -> Option<u64> {
    match text.as_bytes() {
        [b'0', b'x' | b'X', ..] => u64::from_str_radix(&text[2..], 16).ok(),
        [b'0', ..] => u64::from_str_radix(text, 8).ok(),
        _ => text.parse().ok(),
    }
}

/// How tightly a binary operator binds, from 1.
pub fn precedence(operator: &str) -> Option<u8> {
    Some(match operator {
        "||" => 1,
        "^^" => 2,
        "&&" => 3,
        "|" => 4,
        "^" => 5,
        "&" => 6,
        "==" | "!=" => 7,
        "<" | ">" | "<=" | ">=" => 8,
        "<<" | ">>" => 9,
        "+" | "-" => 10,
        "*" | "/" | "%" => 11,
        _ => return None,
    })
}
