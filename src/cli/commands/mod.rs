//! One file a command: its options, and an `execute` that carries it out.

mod compare;
mod compile;
mod render;
mod run;

pub use compare::Compare;
pub use compile::Compile;
pub use render::Render;
pub use run::Run;
