//! What running Tetra code needs. Everything here is written once against [`Arithmetic`]: the
//! interpreter runs it on numbers and the compiler runs it on IR values, so both give the same bits.
//!
//! This crate is an internal part of `tetra-vm` and has no stable interface of its own.

mod arithmetic;
mod fused;
pub mod integer;
pub mod maths;
mod primitive;
pub mod text;
pub mod texture;

pub use arithmetic::{Arithmetic, Direct, Immediate};
pub use fused::fma;
pub use primitive::{Bits, Primitive};
