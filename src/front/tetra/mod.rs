//! The assembler: Tetra text goes in, a [`Program`](crate::Program) comes out.

mod assembler;
mod directive;
mod operand;
mod word;

pub(crate) use assembler::assemble;
