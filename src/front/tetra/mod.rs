//! The assembler: Tetra text goes in, a [`Program`](crate::Program) comes out.

mod assembler;
mod builder;
mod directive;
mod operand;
mod word;

pub(crate) use assembler::assemble;
pub use builder::{Builder, Operand};
