//! The grammar and the scopes: tokens go in, a typed [`Module`] comes out.
//!
//! GLSL declares everything before its use, so one pass is enough.

mod call;
mod constant;
mod declaration;
mod expression;
mod function;
mod interface;
mod scope;
mod statement;

use bumpalo::Bump;
use rustc_hash::{FxHashMap, FxHashSet};

pub use self::interface::RENDERER_GLOBALS;
use super::check::Checker;
use super::token::{Token, TokenKind, inserted};
use super::tree::{Expr, Module, Variable};
use super::types::Type;
use super::warnings::Warnings;
use super::{Shader, limits};
use crate::program::diagnostic::{Error, Location, Sources};

type Parsed<T> = Result<T, Error>;

/// Words that cannot be names. Those that only later or earlier editions reserve can.
const KEYWORDS: [&str; 24] = [
    "break",
    "case",
    "const",
    "continue",
    "default",
    "discard",
    "do",
    "else",
    "false",
    "for",
    "highp",
    "if",
    "in",
    "inout",
    "lowp",
    "mediump",
    "out",
    "precision",
    "return",
    "struct",
    "switch",
    "true",
    "uniform",
    "while",
];

struct Parser<'a> {
    warnings: &'a mut Warnings,
    arena: &'a Bump,
    check: Checker<'a>,
    shader: &'a Shader<'a>,
    tokens: Vec<Token<'a>>,
    position: usize,
    depth: usize,
    module: Module<'a>,
    scopes: scope::Scopes<'a>,
    /// The initialiser of each `const` variable, by its id.
    constants: FxHashMap<usize, &'a Expr<'a>>,
    /// The functions of each name, by whether they are the library's.
    overloads: FxHashMap<(bool, &'a str), Vec<usize>>,
    /// The library's functions that have been read, each with the length of its `genType`.
    instances: FxHashSet<(&'static str, u8)>,
    in_library: bool,
    function: function::Context<'a>,
    /// Where a plain `main` leaves the colour.
    output: Option<&'a Variable<'a>>,
    /// How many samplers have been given a channel by their order.
    sampler_count: u32,
}

pub fn run<'a>(
    tokens: Vec<Token<'a>>,
    shader: &'a Shader,
    sources: &'a Sources,
    warnings: &'a mut Warnings,
    arena: &'a Bump,
) -> Parsed<Module<'a>> {
    let mut parser = Parser {
        warnings,
        arena,
        check: Checker::new(arena, sources),
        shader,
        tokens,
        position: 0,
        depth: 0,
        module: Module::default(),
        scopes: scope::Scopes::default(),
        constants: FxHashMap::default(),
        overloads: FxHashMap::default(),
        instances: FxHashSet::default(),
        in_library: false,
        function: function::Context::returning(Type::Void),
        output: None,
        sampler_count: 0,
    };
    while parser.peek().kind != TokenKind::End {
        if !parser.eat(";") {
            parser.declaration(&mut Vec::new())?;
        }
    }
    parser.entry_point()?;
    // An initialiser can reach a later global through a function, so those that need no others go first.
    parser.module.globals.sort_by_key(|global| global.value.is_some_and(|value| value.constant.is_none()));
    Ok(parser.module)
}

impl<'a> Parser<'a> {
    fn peek(&self) -> Token<'a> {
        self.ahead(0)
    }

    fn ahead(&self, count: usize) -> Token<'a> {
        self.tokens[(self.position + count).min(self.tokens.len() - 1)]
    }

    fn advance(&mut self) -> Token<'a> {
        self.position += 1;
        self.tokens[(self.position - 1).min(self.tokens.len() - 1)]
    }

    #[inline]
    fn eat(&mut self, text: &str) -> bool {
        let found = self.peek().text == text;
        self.position += usize::from(found);
        found
    }

    #[inline]
    fn expect(&mut self, text: &str) -> Parsed<()> {
        if self.eat(text) { Ok(()) } else { Err(self.expected(&format!("`{text}`"))) }
    }

    fn expected(&self, wanted: &str) -> Error {
        let (found, before) =
            (self.peek(), self.tokens[self.position.saturating_sub(1).min(self.tokens.len() - 1)]);
        // A missing semicolon belongs to the line that it should have ended.
        if wanted == "`;`" && found.location.line != before.location.line {
            return self.check.error(before.location, format!("expected `;` after {}", before.describe()));
        }
        self.check.error(found.location, format!("expected {wanted}, found {}", found.describe()))
    }

    fn at_name(&self) -> bool {
        let Token { kind, text, .. } = self.peek();
        kind == TokenKind::Word && !KEYWORDS.contains(&text) && Type::named(text).is_none()
    }

    fn name(&mut self) -> Parsed<Token<'a>> {
        if self.at_name() { Ok(self.advance()) } else { Err(self.expected("a name")) }
    }

    /// Every unbounded cycle of the grammar passes through here.
    fn nested<T>(&mut self, parse: impl FnOnce(&mut Self) -> Parsed<T>) -> Parsed<T> {
        if self.depth >= limits::DEPTH {
            return Err(self.check.too_deep(self.peek().location));
        }
        self.depth += 1;
        let parsed = parse(self);
        self.depth -= 1;
        parsed
    }

    /// Parses GLSL of our own, as if all of it stood at `location` in the user's file.
    fn inserted<T>(
        &mut self,
        text: &str,
        location: Location,
        parse: impl FnOnce(&mut Self) -> Parsed<T>,
    ) -> Parsed<T> {
        let mut tokens = inserted(text, location, self.arena);
        tokens.push(Token::end(location));
        let outer = (std::mem::replace(&mut self.tokens, tokens), std::mem::take(&mut self.position));
        let parsed = parse(self);
        (self.tokens, self.position) = outer;
        parsed
    }
}
