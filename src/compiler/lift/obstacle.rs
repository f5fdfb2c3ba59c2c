//! Why a program cannot be compiled.

use crate::program::Name;
use crate::program::diagnostic::Error;
use crate::program::link::Unit;
use crate::program::semantics::Fault;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Cause {
    FramesPileUp,
    StackDepth,
    Shape(Option<Name>),
    Binding(Name),
    Length,
    JumpIntoLoop,
    RecursionInShader,
    /// With what the recursive function does.
    Recursion(&'static str),
    LongInShader,
    DerivativeInCopy,
    TooDeep,
    TooLarge,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Obstacle {
    pub cause: Cause,
    pub instruction: usize,
}

/// Why lifting does not go on past an instruction.
pub(super) enum Interruption {
    /// The instruction is certain to raise an error. That ends this path, and no more.
    Error,
    Dynamic(Cause),
    /// From within a call.
    Obstacle(Obstacle),
}

impl From<Fault> for Interruption {
    fn from(fault: Fault) -> Self {
        if fault == Fault::NotStatic { Self::Dynamic(Cause::Length) } else { Self::Error }
    }
}

impl From<Cause> for Interruption {
    fn from(cause: Cause) -> Self {
        Self::Dynamic(cause)
    }
}

impl From<Obstacle> for Interruption {
    fn from(obstacle: Obstacle) -> Self {
        Self::Obstacle(obstacle)
    }
}

impl Cause {
    pub fn at(self, instruction: usize) -> Obstacle {
        Obstacle { cause: self, instruction }
    }
}

impl Obstacle {
    pub fn describe(self, unit: &Unit) -> Error {
        let names = &unit.code.names;
        let cause = match self.cause {
            Cause::FramesPileUp => "frames pile up in this loop".into(),
            Cause::StackDepth => "the depth of the value stack depends on the path taken".into(),
            Cause::Shape(Some(name)) => format!("the shape of `${}` depends on the path taken", names[name]),
            Cause::Shape(None) => "the shape of the top of the value stack depends on the path taken".into(),
            Cause::Binding(name) => {
                format!("which `${}` this reaches depends on the path taken", names[name])
            }
            Cause::Length => Fault::NotStatic.to_string(),
            Cause::JumpIntoLoop => "this jumps into the middle of a loop".into(),
            Cause::RecursionInShader => "recursion is not compiled in a shader".into(),
            Cause::Recursion(what) => format!("recursion is not compiled in a function that {what}"),
            Cause::LongInShader => "64-bit integers are not compiled in a shader".into(),
            Cause::DerivativeInCopy => {
                "neighbouring pixels may reach this derivative with different frames or stacks".into()
            }
            Cause::TooDeep => "calls and loops are nested too deeply to compile".into(),
            Cause::TooLarge => "the program is too large to compile with its calls inlined".into(),
        };
        unit.fallback(self.instruction, &cause)
    }
}
