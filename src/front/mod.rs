//! The front ends: a user's file goes in, a [`Program`](crate::Program) comes out.
//!
//! Each language has a folder, and [`load`] picks one. [`shadertoy`] gathers the passes that [`glsl`] compiles.

mod channel;
mod declared;
mod glsl;
mod glvm;
mod input;
mod language;
mod load;
mod shader_assembly;
mod shadertoy;
mod tetra;
pub(crate) mod text;
mod text_style;
mod translation;
mod trix;
mod wiring;

pub use declared::{ChannelInfo, PassInfo};
pub use glsl::Host;
pub use language::Language;
pub use load::LoadOptions;
pub use shadertoy::pass_of_file;
pub use tetra::{Builder, Operand};
pub use text_style::TextStyle;
