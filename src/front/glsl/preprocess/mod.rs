//! The preprocessor: files go in, and tokens come out with directives obeyed and macros expanded.

mod condition;
mod directive;
mod include;
mod macros;
mod pragma;

use std::iter::Peekable;
use std::path::PathBuf;

use bumpalo::Bump;
use rustc_hash::{FxHashMap, FxHashSet};

use super::token::{Lexer, Token, inserted};
use super::{Findings, Shader, limits};
use crate::program::diagnostic::{Error, Location, Sources};
use crate::program::{CHANNELS, Channel};

const PREDEFINED: [(&str, &str); 4] =
    [("GL_ES", "1"), ("GL_FRAGMENT_PRECISION_HIGH", "1"), ("__VERSION__", "300"), ("HW_PERFORMANCE", "1")];

/// What `#pragma iChannel0` and its like say.
type Wiring = [Option<Channel>; CHANNELS];

struct Preprocessor<'a, 's> {
    arena: &'a Bump,
    sources: &'s mut Sources,
    shader: &'s Shader<'s>,
    findings: &'s mut Findings,
    /// The files being read or waiting, the current one last.
    files: Vec<Peekable<Lexer<'a>>>,
    /// The files that said `#pragma once`.
    read_once: FxHashSet<PathBuf>,
    conditions: Vec<directive::Condition>,
    macros: FxHashMap<&'a str, macros::Macro<'a>>,
    /// Tokens to read before going on in the file, the next one last.
    pending: Vec<Token<'a>>,
    /// By file, what `#line` adds to `__LINE__`, and its number for `__FILE__`.
    numbering: FxHashMap<u32, (i64, i32)>,
    wiring: Wiring,
    depth: usize,
    tokens_made: usize,
    text_added: usize,
    includes: usize,
}

/// The tokens end with [`TokenKind::End`].
pub fn run<'a>(
    shader: &Shader,
    sources: &mut Sources,
    findings: &mut Findings,
    arena: &'a Bump,
) -> Result<(Vec<Token<'a>>, Wiring), Error> {
    let mut preprocessor = Preprocessor {
        arena,
        sources,
        shader,
        findings,
        numbering: FxHashMap::default(),
        files: Vec::new(),
        read_once: FxHashSet::default(),
        conditions: Vec::new(),
        macros: FxHashMap::default(),
        pending: Vec::new(),
        wiring: Wiring::default(),
        depth: 0,
        tokens_made: 0,
        text_added: 0,
        includes: 0,
    };
    for (name, value) in PREDEFINED {
        preprocessor.predefine(name, value, false)?;
    }
    for (name, value) in &shader.options.defines {
        preprocessor.predefine(name, value, true)?;
    }
    shader.files.iter().rev().for_each(|&file| preprocessor.open(file));

    let mut tokens = preprocessor.expand_to_end()?;
    if let Some(open) = preprocessor.conditions.last() {
        return Err(preprocessor.sources.error(open.location, "this condition has no `#endif`"));
    }
    preprocessor.wrap_entry_macro(&mut tokens)?;
    let start = Location { file: shader.files.last().copied().unwrap_or(0), line: 1, column: 1 };
    tokens.push(Token::end(tokens.last().map_or(start, |last| last.location)));
    Ok((tokens, preprocessor.wiring))
}

impl<'a> Preprocessor<'a, '_> {
    fn open(&mut self, file: u32) {
        self.numbering.remove(&file);
        // The newline lets a file end with a backslash.
        let text = self.arena.alloc_str(&[&self.sources.files()[file as usize].text, "\n"].concat());
        self.files.push(Lexer::new(text, file, self.arena).peekable());
    }

    /// Shadertoy once let `mainImage` be a macro, which short shaders used. This makes a function of it.
    fn wrap_entry_macro(&mut self, tokens: &mut Vec<Token<'a>>) -> Result<(), Error> {
        let Some(location) = self.macros.get("mainImage").map(|known| known.location) else { return Ok(()) };
        if !tokens.iter().any(|token| token.text == "mainImage") {
            let call =
                self.expand(&inserted("mainImage(color, gl_FragCoord.xy)", location, self.arena), location)?;
            tokens.extend(inserted("void mainImage(out vec4 color, vec2) {", location, self.arena));
            tokens.extend(call.into_iter().chain(inserted("; }", location, self.arena)));
        }
        Ok(())
    }

    /// The next token of the files that is neither part of a directive nor skipped by one.
    fn next_in_file(&mut self) -> Result<Token<'a>, Error> {
        while let Some(file) = self.files.last_mut() {
            let Some(token) = file.next() else {
                self.files.pop();
                continue;
            };
            if token.starts_line && token.text == "#" {
                let rest = std::iter::from_fn(|| file.next_if(|next| !next.starts_line));
                let line: Vec<_> = rest.take(limits::TOKENS).collect();
                self.count_tokens(line.len() + 1, token.location)?;
                self.obey(&line)?;
            } else if self.is_reading() {
                self.count_tokens(1, token.location)?;
                return self.of_allowed_length(token);
            }
        }
        Ok(Token::end(Location::default()))
    }

    fn warn(&mut self, location: Location, message: &str, note: &str) {
        self.findings.warnings.add(|| self.sources.error(location, message).with_note(note));
    }

    fn of_allowed_length(&self, token: Token<'a>) -> Result<Token<'a>, Error> {
        if token.text.len() > limits::TOKEN_LENGTH {
            let message =
                format!("this word is longer than the limit of {} characters", limits::TOKEN_LENGTH);
            return Err(self.sources.error(token.location, message));
        }
        Ok(token)
    }

    fn count_tokens(&mut self, count: usize, location: Location) -> Result<(), Error> {
        self.tokens_made += count;
        if self.tokens_made > limits::TOKENS {
            let message = format!("the shader expands to more than the limit of {} tokens", limits::TOKENS);
            return Err(self.sources.error(location, message));
        }
        Ok(())
    }

    fn count_text(&mut self, bytes: usize, location: Location) -> Result<(), Error> {
        self.text_added += bytes;
        if self.text_added > limits::ADDED_TEXT {
            let limit = limits::ADDED_TEXT >> 20;
            let message = format!("`#include` and `##` add more text than the limit of {limit} MiB");
            return Err(self.sources.error(location, message));
        }
        Ok(())
    }
}
