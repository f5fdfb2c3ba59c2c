//! The front ends: a user's file goes in, a [`Program`](crate::Program) comes out.
//!
//! Each language has a folder and knows no other. [`load`] picks one.

mod channel;
mod language;
mod load;
mod tetra;
mod text;

pub use language::Language;
pub use load::LoadOptions;
