//! Reads a line of the IR's or lane code's text, for tests. Bad text panics, and names its line.

use std::fmt::Debug;
use std::str::FromStr;

use tetra_runtime::Bits;
use tetra_runtime::Primitive::{self, *};

use super::ir::Type;
use super::syntax::name;

#[rustfmt::skip]
const PRIMITIVES: [Primitive; 48] = [
    Neg, Abs, Sqrt, Floor, Ceil, Trunc, Round, Add, Sub, Mul, Div, Lesser, Greater, Fma, Lt, Le, Eq, Ne,
    IntToFloat, FloatToInt, IntAdd, IntSub, IntMul, IntMin, IntMax, UintMin, IntEq, IntLt, BitAnd, BitOr, BitXor,
    ShiftLeft, ShiftRight, ShiftRightSigned, And, Or, Not, Select, LongAdd, LongSub, LongMul, LongDiv, LongEq,
    LongLt, LongToFloat, LongToInt, FloatToLong, IntToLong,
];

pub(super) fn primitive(word: &str) -> Option<Primitive> {
    PRIMITIVES.into_iter().find(|&primitive| name(primitive) == word)
}

/// The inverse of [`constant`](super::syntax::constant).
pub(super) fn constant(word: &str) -> Option<(Type, Bits)> {
    if let Ok(truth) = word.parse::<bool>() {
        Some((Type::Bool, truth.into()))
    } else if let Some(Ok(long)) = word.strip_suffix('l').map(str::parse::<i64>) {
        Some((Type::Long, long as Bits))
    } else if let Ok(int) = word.parse::<i32>() {
        Some((Type::Int, (int as u32).into()))
    } else {
        Some((Type::Int, word.parse::<f32>().ok()?.to_bits().into()))
    }
}

/// The words and brackets of one line. Commas and colons are only for the eye.
#[derive(Clone)]
pub(super) struct Tokens<'a> {
    line: &'a str,
    rest: &'a str,
}

/// The lines of `text`, without blank ones and comments.
pub(super) fn lines(text: &str) -> impl Iterator<Item = Tokens<'_>> + Clone {
    let code = text.lines().map(|line| line.split(';').next().unwrap_or_default().trim());
    code.filter(|line| !line.is_empty()).map(|line| Tokens { line, rest: line })
}

impl<'a> Tokens<'a> {
    pub fn fail(&self, problem: &str) -> ! {
        panic!("{problem} in `{}`", self.line)
    }

    /// Empty at the end of the line.
    pub fn next(&mut self) -> &'a str {
        let text = self.rest.trim_start_matches([' ', ',', ':']);
        let length = match text.find([' ', ',', ':', '(', ')', '[', ']']) {
            Some(0) => 1,
            found => found.unwrap_or(text.len()),
        };
        let (token, rest) = text.split_at(length);
        self.rest = rest;
        token
    }

    pub fn peek(&self) -> &'a str {
        self.clone().next()
    }

    /// Takes `token` if it comes next.
    pub fn accept(&mut self, token: &str) -> bool {
        let is_next = self.peek() == token;
        if is_next {
            self.next();
        }
        is_next
    }

    pub fn expect(&mut self, token: &str) {
        if !self.accept(token) {
            self.fail(&format!("expected `{token}`"));
        }
    }

    pub fn number<T: FromStr>(&mut self) -> T {
        self.numbered("")
    }

    /// The number in a name such as `l3`.
    pub fn numbered<T: FromStr>(&mut self, prefix: &str) -> T {
        let number = self.next().strip_prefix(prefix).and_then(|digits| digits.parse().ok());
        number.unwrap_or_else(|| self.fail(&format!("expected `{prefix}` and a number")))
    }

    /// The variant that the next word [names](name).
    pub fn one_of<T: Debug + Copy>(&mut self, variants: &[T]) -> T {
        let word = self.next();
        let found = variants.iter().copied().find(|&variant| name(variant) == word);
        found.unwrap_or_else(|| self.fail(&format!("unexpected `{word}`")))
    }

    pub fn type_name(&mut self) -> Type {
        self.one_of(&[Type::Float, Type::Int, Type::Bool, Type::Long])
    }

    /// Items up to `end`, which is taken too.
    pub fn until<T>(&mut self, end: &str, mut item: impl FnMut(&mut Self) -> T) -> Vec<T> {
        let mut items = Vec::new();
        while !self.accept(end) {
            if self.peek().is_empty() {
                self.fail(&format!("expected `{end}`"));
            }
            items.push(item(self));
        }
        items
    }

    /// Items in parentheses.
    pub fn list<T>(&mut self, item: impl FnMut(&mut Self) -> T) -> Vec<T> {
        self.expect("(");
        self.until(")", item)
    }
}
