//! Runs a program for what it prints, on either engine.

mod console;
mod runner;

pub use console::Console;
pub(crate) use console::ConsoleHost;
pub use runner::Runner;
