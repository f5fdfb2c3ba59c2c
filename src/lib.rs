//! A JIT-compiling shader runtime.

mod diagnostic;
mod front;
mod program;

pub use diagnostic::Error;
pub use front::{Language, LoadOptions};
pub use program::Program;
