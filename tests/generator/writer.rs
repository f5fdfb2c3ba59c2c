//! The text so far, and what is known to hold at its end.

use super::calls::{Convention, Function};
use super::{Dice, Usage};

/// Appends one formatted line.
macro_rules! emit {
    ($writer:expr, $($format:tt)*) => {{
        let line = format!($($format)*);
        $writer.push_line(line)
    }};
}
pub(super) use emit;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Kind {
    Float,
    Int,
    Uint,
    Long,
}

impl Kind {
    pub fn suffix(self) -> &'static str {
        ["", "i", "u", "l"][self as usize]
    }

    pub fn conversion(self) -> &'static str {
        ["tofloat", "toint", "touint", "tolong"][self as usize]
    }

    pub fn times(self, length: usize) -> Shape {
        Shape { kind: self, length }
    }
}

#[derive(Clone, Copy, PartialEq)]
pub(super) struct Shape {
    pub kind: Kind,
    pub length: usize,
}

pub(super) const FLOAT: Shape = Shape { kind: Kind::Float, length: 1 };

#[derive(Clone, Copy, PartialEq, PartialOrd)]
pub(super) enum Access {
    Read,
    /// A caller's variable: a write would make a local one.
    Update,
    Write,
}

#[derive(Clone)]
pub(super) struct Variable {
    pub name: String,
    pub shape: Shape,
    pub access: Access,
    /// Made only from values that all pixels share. A divergent branch may still make it differ.
    pub shared: bool,
}

/// A label that the code being written may jump to.
#[derive(Clone)]
pub(super) struct Exit {
    pub label: String,
    pub open_blocks: usize,
}

/// What a nested piece of code may change for itself.
#[derive(Clone, Default)]
pub(super) struct Scope {
    pub variables: Vec<Variable>,
    /// The variables from this index on were made in this piece, which may change their shapes.
    pub first_own: usize,
    pub exits: Vec<Exit>,
    pub open_blocks: usize,
    pub depth: usize,
    /// How often, at most, this code runs for one run of its function.
    pub rounds: usize,
    /// Only shared variables are used.
    pub shared: bool,
    /// The value stack holds something, so this code must not be left early.
    pub holds_stack: bool,
    pub function: Option<Function>,
}

/// The habits of one pass, which make programs differ more than independent choices would.
pub(super) struct Style {
    pub ieee: bool,
    /// In percent: how often a guard against an error is left out.
    pub carelessness: usize,
    /// In percent: how many literals are special values.
    pub oddness: usize,
    /// In percent: how many values are not floats.
    pub integers: usize,
    pub longs: bool,
    pub derivatives: bool,
    pub textures: bool,
    /// Whether to write what only the interpreter can run.
    pub dynamic: bool,
    pub has_main: bool,
    pub has_alpha: bool,
    pub convention: Convention,
}

pub(super) struct Writer<'a> {
    pub dice: &'a mut Dice,
    pub usage: Usage,
    pub style: Style,
    pub scope: Scope,
    pub lines: Vec<String>,
    /// Code that is placed after everything else.
    pub appendix: Vec<String>,
    pub functions: Vec<Function>,
    /// How many of the first variables are globals, which every function relies on.
    pub globals: usize,
    /// How many more statements the current function may have.
    pub statements_left: usize,
    /// A bound on the instructions that the current function runs.
    pub cost: usize,
    pub names: usize,
}

impl Writer<'_> {
    pub fn push_line(&mut self, line: String) {
        self.cost += self.scope.rounds;
        self.lines.push(line);
    }

    pub fn label(&mut self, role: &str) -> String {
        self.names += 1;
        format!("{role}{}", self.names)
    }

    pub fn name(&mut self) -> String {
        self.label("$v")
    }

    /// Lets later code use a variable that has just been assigned.
    pub fn define(&mut self, name: &str, shape: Shape, access: Access) {
        self.scope.variables.push(Variable { name: name.into(), shape, access, shared: self.scope.shared });
    }

    /// A new variable, set by `mnemonic`, that later code does not know of.
    pub fn temporary(&mut self, mnemonic: &str, sources: &str) -> String {
        let name = self.name();
        emit!(self, "{mnemonic} {name}, {sources}");
        name
    }

    /// Writes code whose variables and settings are forgotten at its end.
    pub fn nested<T>(&mut self, write: impl FnOnce(&mut Self) -> T) -> T {
        let outer = self.scope.clone();
        self.scope.first_own = outer.variables.len();
        self.scope.depth += 1;
        let result = write(self);
        self.scope = outer;
        result
    }

    /// A usable variable, more likely a recent one, so that results feed each other.
    pub fn find(&mut self, suits: impl Fn(&Variable) -> bool) -> Option<Variable> {
        let usable = |variable: &&Variable| (variable.shared || !self.scope.shared) && suits(variable);
        let found = Vec::from_iter(self.scope.variables.iter().rev().filter(usable));
        let choices = if self.dice.percent(40) { found.len().min(3) } else { found.len() };
        (choices > 0).then(|| found[self.dice.below(choices)].clone())
    }

    /// A variable to change, leaving shared ones to shared code.
    pub fn find_target(&mut self, access: Access, suits: impl Fn(Shape) -> bool) -> Option<Variable> {
        let shared = self.scope.shared;
        self.find(|variable| variable.access >= access && variable.shared == shared && suits(variable.shape))
    }

    /// Whether to guard the next operation against an error.
    pub fn is_careful(&mut self) -> bool {
        !self.dice.percent(if self.style.ieee { 40 } else { self.style.carelessness })
    }
}
