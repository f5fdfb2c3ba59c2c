//! `tetra compare`: the same work on every engine, each held against the interpreter.

mod command;
mod pictures;
mod progress;
mod runs;
mod sound;
mod trial;

pub use command::Compare;
