//! A JIT-compiling shader runtime.

mod diagnostic;
mod front;
mod program;

pub use diagnostic::Error;
pub use front::{Builder, Language, LoadOptions, Operand};
pub use program::Program;
