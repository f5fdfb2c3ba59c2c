//! The preprocessor: files go in, and tokens come out with directives obeyed and macros expanded.

mod condition;
mod directive;
pub(super) mod include;
mod macros;
mod pragma;

use std::iter::Peekable;
use std::ops::Range;
use std::path::PathBuf;

use bumpalo::Bump;
use rustc_hash::{FxHashMap, FxHashSet};

pub use self::directive::spelled;
use super::setup::Setup;
use super::token::{Lexer, Token, inserted};
use super::{Findings, Shader, limits};
use crate::program::diagnostic::{Error, Location, Sources};
use crate::program::{CHANNELS, Channel, NUMBERED_CHANNELS};

const PREDEFINED: [(&str, &str); 4] =
    [("GL_ES", "1"), ("GL_FRAGMENT_PRECISION_HIGH", "1"), ("__VERSION__", "300"), ("HW_PERFORMANCE", "1")];

pub struct Preprocessed<'a> {
    /// They end with [`TokenKind::End`](super::token::TokenKind::End).
    pub tokens: Vec<Token<'a>>,
    /// Which of them are the vertex shader's.
    pub vertex: Option<Range<usize>>,
    /// The shader's own, or else what `#pragma iChannel0` and its like say.
    pub channels: [Option<Channel>; CHANNELS],
}

struct Preprocessor<'a, 's> {
    arena: &'a Bump,
    sources: &'s mut Sources,
    shader: &'s Shader<'s>,
    setup: &'s mut Setup,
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
    wiring: [Option<Channel>; NUMBERED_CHANNELS],
    depth: usize,
    tokens_made: usize,
    text_added: usize,
    includes: usize,
    host_directives: usize,
}

/// The host's directives add to `setup`.
pub fn run<'a>(
    shader: &Shader,
    setup: &mut Setup,
    sources: &mut Sources,
    findings: &mut Findings,
    arena: &'a Bump,
) -> Result<Preprocessed<'a>, Error> {
    let mut preprocessor = Preprocessor {
        arena,
        sources,
        shader,
        setup,
        findings,
        numbering: FxHashMap::default(),
        files: Vec::new(),
        read_once: FxHashSet::default(),
        conditions: Vec::new(),
        macros: FxHashMap::default(),
        pending: Vec::new(),
        wiring: Default::default(),
        depth: 0,
        tokens_made: 0,
        text_added: 0,
        includes: 0,
        host_directives: 0,
    };
    for (name, value) in PREDEFINED {
        preprocessor.predefine(name, value, false)?;
    }
    for (name, value) in &shader.options.defines {
        preprocessor.predefine(name, value, true)?;
    }
    let mut tokens = Vec::new();
    for (text, location) in preprocessor.setup.prelude.clone() {
        tokens.extend(preprocessor.read(Some((&text, location)), &[])?);
    }
    let mut vertex = None;
    if let Some((file, prelude)) = preprocessor.setup.vertex {
        let (first, macros) = (tokens.len(), preprocessor.macros.clone());
        tokens.extend(preprocessor.read(Some((prelude, Location { file, line: 1, column: 1 })), &[file])?);
        (vertex, preprocessor.macros) = (Some(first..tokens.len()), macros);
    }
    let mut own = preprocessor.read(None, shader.files)?;
    preprocessor.wrap_entry_macro(&mut own)?;
    own.splice(..0, tokens);
    let start = Location { file: shader.files.last().copied().unwrap_or(0), line: 1, column: 1 };
    let end = own.last().map_or(start, |last| last.location);
    own.extend(inserted(preprocessor.setup.epilogue, end, arena).into_iter().chain([Token::end(end)]));

    let mut channels = shader.channels.clone();
    for (channel, wired) in channels.iter_mut().zip(preprocessor.wiring) {
        *channel = channel.take().or(wired);
    }
    Ok(Preprocessed { tokens: own, vertex, channels })
}

impl<'a> Preprocessor<'a, '_> {
    /// Reads some GLSL of the host's, as if it stood at a place, and then `files`.
    fn read(&mut self, prelude: Option<(&str, Location)>, files: &[u32]) -> Result<Vec<Token<'a>>, Error> {
        files.iter().rev().for_each(|&file| self.open(file));
        self.files
            .extend(prelude.map(|(text, location)| Lexer::pinned(text, location, self.arena).peekable()));
        let tokens = self.expand_to_end()?;
        match self.conditions.last() {
            Some(open) => Err(self.sources.error(open.location, "this condition has no `#endif`")),
            None => Ok(tokens),
        }
    }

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
