//! A JIT-compiling shader runtime.

mod back;
mod diagnostic;
mod engine;
mod flow;
mod front;
mod interpreter;
mod jit;
mod link;
mod optimise;
mod program;
mod render;
mod semantics;

pub use back::Backend;
pub use diagnostic::Error;
pub use engine::{Console, Engine, Options, Runner};
pub use front::{Builder, Language, LoadOptions, Operand};
pub use program::Program;
pub use render::{Frame, Inspection, Progress, Renderer, Variable};
