//! What can be seen of a file before it is preprocessed: its words, declarations, comments and directives.

use std::path::PathBuf;

use bumpalo::Bump;
use rustc_hash::FxHashMap;

use crate::front::glsl::limits;
use crate::front::glsl::preprocess::include::{included_name, locate};
use crate::front::glsl::preprocess::spelled;
use crate::front::glsl::token::{Lexer, Token, TokenKind};
use crate::front::text;
use crate::program::diagnostic::{Location, Sources};

/// How many included files are searched for directives.
const MOST_FILES: usize = 64;

pub struct Survey<'a> {
    file: u32,
    pub text: &'a str,
    /// Each token, with all the text after it.
    tokens: Vec<(Token<'a>, &'a str)>,
    /// Where each word first stands, unless as a field or a swizzle.
    words: FxHashMap<&'a str, usize>,
    pub uniforms: Vec<Uniform<'a>>,
    /// The first two words of each directive, here and in what this file includes.
    directives: Vec<[&'a str; 2]>,
}

/// One name of a `uniform` or `varying` declaration.
pub struct Uniform<'a> {
    pub name: Token<'a>,
    pub ty: &'a str,
    /// The text after the name, and after the declaration's `;`.
    pub after: [&'a str; 2],
}

impl<'a> Survey<'a> {
    pub fn new(file: u32, sources: &Sources, include_folders: &[PathBuf], arena: &'a Bump) -> Self {
        let text = arena.alloc_str(&sources.files()[file as usize].text);
        let mut lexer = Lexer::new(text, file, arena);
        let tokens =
            std::iter::from_fn(|| Some((lexer.next()?, lexer.rest()))).take(limits::TOKENS).collect();
        let mut survey = Self {
            file,
            text,
            tokens,
            words: FxHashMap::default(),
            uniforms: Vec::new(),
            directives: Vec::new(),
        };
        for index in 0..survey.tokens.len() {
            let Token { kind, text, .. } = survey.tokens[index].0;
            if kind == TokenKind::Word && survey.word(index.wrapping_sub(1)) != "." {
                survey.words.entry(text).or_insert(index);
            }
            if matches!(text, "uniform" | "varying") && survey.uniforms.len() < limits::HOST_INPUTS {
                survey.read_declaration(index + 1);
            }
        }
        survey.read_directives(sources.clone(), include_folders, arena);
        survey
    }

    fn word(&self, index: usize) -> &'a str {
        self.tokens.get(index).map_or("", |(token, _)| token.text)
    }

    fn read_declaration(&mut self, start: usize) {
        let start = start + usize::from(matches!(self.word(start), "highp" | "mediump" | "lowp"));
        let Some(end) = (start..start + limits::HOST_INPUTS).find(|&index| self.word(index) == ";") else {
            return;
        };
        let mut depth = 0;
        for index in start + 1..end {
            let (name, after_name) = self.tokens[index];
            depth += i32::from(name.text == "(") - i32::from(name.text == ")");
            if name.kind == TokenKind::Word
                && depth == 0
                && (index == start + 1 || self.word(index - 1) == ",")
            {
                self.uniforms.push(Uniform {
                    name,
                    ty: self.word(start),
                    after: [after_name, self.tokens[end].1],
                });
            }
        }
    }

    /// A file that cannot be read is left for the preprocessor to report.
    fn read_directives(&mut self, mut sources: Sources, folders: &[PathBuf], arena: &'a Bump) {
        let (mut unread, mut seen) =
            (vec![Vec::from_iter(self.tokens.iter().map(|(token, _)| *token))], Vec::new());
        let mut budget = limits::ADDED_TEXT / MOST_FILES;
        while let Some(tokens) = unread.pop() {
            for line in tokens.chunk_by(|_, next| !next.starts_line) {
                let [Token { text: "#", .. }, word, rest @ ..] = line else { continue };
                self.directives.push([word.text, rest.first().map_or("", |next| next.text)]);
                if word.text == "include"
                    && seen.len() < MOST_FILES
                    && let Some(name) = included_name(&spelled(rest))
                    && let Ok(path) = locate(name, "", word.location, &sources, folders)
                {
                    let is_new = !seen.contains(&sources.origin.identity(&path));
                    seen.push(sources.origin.identity(&path));
                    if is_new
                        && let Ok(text) = text::read_from(&sources.origin, &path)
                        && text.len() <= budget
                    {
                        budget -= text.len();
                        unread
                            .push(Lexer::new(arena.alloc_str(&text), sources.add(path, ""), arena).collect());
                    }
                }
            }
        }
    }

    pub fn start(&self) -> Location {
        Location { file: self.file, line: 1, column: 1 }
    }

    /// Where a word first stands.
    pub fn find(&self, word: &str) -> Option<Location> {
        self.words.get(word).map(|&index| self.tokens[index].0.location)
    }

    pub fn mentions(&self, words: &[&str]) -> bool {
        words.iter().any(|word| self.words.contains_key(word))
    }

    pub fn uniform(&self, name: &str) -> Option<&Uniform<'a>> {
        self.uniforms.iter().find(|uniform| uniform.name.text == name)
    }

    pub fn declares(&self, uniforms: &[&str]) -> bool {
        uniforms.iter().any(|name| self.uniform(name).is_some())
    }

    /// Whether there is a function of this name that gives a `void`, a `vec2` or a `vec4`, as entry points do.
    /// Nothing calls `main`, so it counts even if a directive parts it from its type.
    pub fn defines(&self, function: &str) -> bool {
        let is_head = |index| {
            self.word(index) == function
                && self.word(index + 1) == "("
                && (function == "main"
                    || matches!(self.word(index.wrapping_sub(1)), "void" | "vec2" | "vec4"))
        };
        self.words.get(function).is_some_and(|&first| (first..self.tokens.len()).any(is_head))
    }

    /// Whether a name is used where it first stands, rather than declared.
    pub fn assumes(&self, name: &str) -> bool {
        let Some(&index) = self.words.get(name) else { return false };
        match self.tokens[..index].last() {
            Some((Token { kind: TokenKind::Word, text, .. }, _)) => matches!(*text, "return" | "else"),
            // In `vec2 p, r = …`, but not in `min(p, r)`.
            Some((Token { text: ",", .. }, _)) => !matches!(self.word(index + 1), "=" | "," | ";"),
            _ => true,
        }
    }

    /// Whether a macro is tested where it first stands, and so is the host's to define.
    pub fn assumes_macro(&self, name: &str) -> bool {
        self.words.get(name).is_some_and(|&index| {
            let before = |count| self.word(index.wrapping_sub(count));
            matches!(before(1), "ifdef" | "defined") || before(2) == "defined"
        })
    }

    /// Whether any directive's first two words pass `test`.
    pub fn has_directive(&self, test: impl Fn(&str, &str) -> bool) -> bool {
        self.directives.iter().any(|[first, second]| test(first, second))
    }
}

/// What the comment at the start of `text` says, if one comes before the line ends.
pub fn comment(text: &str) -> Option<&str> {
    let text = text.trim_start_matches([' ', '\t']);
    let end = if text.starts_with("/*") { "*/" } else { text.starts_with("//").then_some("\n")? };
    text[2..].split(end).next().map(str::trim)
}
