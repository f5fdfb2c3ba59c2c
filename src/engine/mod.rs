//! Choosing an engine, and running a program on it.

mod console;
mod options;
mod runner;

pub use console::Console;
pub(crate) use console::ConsoleHost;
pub use options::{Engine, Options};
pub use runner::Runner;
