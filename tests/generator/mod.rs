//! Random Tetra programs, for holding one way of running them against another.
//!
//! A seed, or a fuzzer's bytes, go in. Out comes a [`Sample`] that always assembles and ends, and
//! mostly compiles and raises no error. [`outcome`] runs it, and [`shrink`] cuts a failure down.
//! Include this folder with `#[path]`; it needs the crates `tetra` and `fastrand`.

mod arithmetic;
pub mod backends;
mod calls;
mod control;
mod dice;
mod loops;
mod operands;
pub mod outcome;
mod pattern;
mod pixels;
mod program;
mod scopes;
mod shrink;
mod tangle;
mod writer;

pub use dice::Dice;
pub use program::{Sample, Usage};
pub use shrink::shrink;
