//! The grammar and the scopes: tokens go in, a typed [`Module`] comes out.
//!
//! GLSL declares everything before its use, so one pass is enough.

mod call;
mod constant;
mod declaration;
mod entry;
mod expression;
mod function;
mod interface;
mod samplers;
mod scope;
mod statement;
mod uniforms;
mod vertex;

use bumpalo::Bump;
use rustc_hash::{FxHashMap, FxHashSet};

pub use self::interface::RENDERER_GLOBALS;
use super::check::Checker;
use super::preprocess::Preprocessed;
use super::setup::Setup;
use super::token::{Token, TokenKind, inserted};
use super::tree::{Expr, Global, Module, Variable};
use super::types::Type;
use super::{Findings, Shader, limits};
use crate::program::diagnostic::{Error, Location, Sources};
use crate::program::{CHANNELS, Channel};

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
    findings: &'a mut Findings,
    setup: &'a Setup,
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
    channels: [Option<Channel>; CHANNELS],
    /// The channels that belong to a sampler.
    taken: [bool; CHANNELS],
    /// `gl_Mipmapped`, if the library has used it.
    mipmapped: Option<&'a Variable<'a>>,
    in_vertex_shader: bool,
    vertex_outputs: Vec<&'a Variable<'a>>,
    /// Whether the error being returned is a [refusal](Self::refusal).
    is_refusing: bool,
}

/// Also gives what each channel reads.
pub fn run<'a>(
    Preprocessed { tokens, vertex, channels }: Preprocessed<'a>,
    (shader, setup): (&'a Shader, &'a Setup),
    sources: &'a Sources,
    findings: &'a mut Findings,
    arena: &'a Bump,
) -> Parsed<(Module<'a>, [Option<Channel>; CHANNELS])> {
    let mut taken = [false; CHANNELS];
    tokens
        .iter()
        .filter_map(|token| samplers::numbered_channel(token.text))
        .for_each(|number| taken[number] = true);
    let mut parser = Parser {
        findings,
        setup,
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
        channels,
        taken,
        mipmapped: None,
        in_vertex_shader: false,
        vertex_outputs: Vec::new(),
        is_refusing: false,
    };
    if let Some(vertex) = vertex {
        parser.declarations_up_to(vertex.start)?;
        parser.vertex_shader(vertex.end)?;
    }
    parser.declarations()?;
    parser.entry_point()?;
    if let Some(variable) = parser.mipmapped {
        let value = Some(parser.check.literal(Type::INT, parser.mipmapped_channels(), variable.location));
        parser.module.globals.push(Global { variable, value });
    }
    // An initialiser can reach a later global through a function, so those that need no others go first.
    parser.module.globals.sort_by_key(|global| global.value.is_some_and(|value| value.constant.is_none()));
    Ok((parser.module, parser.channels))
}

impl<'a> Parser<'a> {
    fn declarations(&mut self) -> Parsed<()> {
        self.declarations_up_to(usize::MAX)
    }

    /// Reads global declarations as far as token number `end`.
    fn declarations_up_to(&mut self, end: usize) -> Parsed<()> {
        while self.position < end && self.peek().kind != TokenKind::End {
            if !self.eat(";") {
                self.declaration(&mut Vec::new())?;
            }
        }
        Ok(())
    }

    /// The error for a use of what cannot be supported. In a function that is never called, it is forgiven.
    fn refusal(&mut self, at: Location, message: String) -> Error {
        self.is_refusing = true;
        self.check.error(at, message)
    }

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
