//! Arguments in, messages out.

mod arguments;
mod commands;
pub mod options;

pub use arguments::Arguments;
