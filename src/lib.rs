#![doc = include_str!("../docs/library.md")]

mod back;
mod diagnostic;
mod engine;
mod flow;
mod front;
mod interpreter;
mod ir;
mod jit;
mod lanes;
mod lift;
mod link;
mod listing;
mod optimise;
mod program;
mod render;
mod schedule;
mod semantics;

pub use back::Backend;
pub use diagnostic::Error;
pub use engine::{Console, Engine, Options, Runner};
pub use front::{Builder, Language, LoadOptions, Operand};
pub use listing::{Emit, ExplainedLine, Explanation, Stage, emit, explain};
pub use program::Program;
pub use render::{Frame, Inspection, Progress, Renderer, Variable};
