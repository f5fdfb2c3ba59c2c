//! A JIT-compiling shader runtime.

mod diagnostic;
mod program;

pub use diagnostic::Error;
pub use program::Program;
