//! One file a command: its options, and an `execute` that carries it out.

mod compare;
mod compile;
mod explain;
mod media;
mod render;
mod run;

pub use compare::Compare;
pub use compile::Compile;
pub use explain::Explain;
pub use media::Media;
pub use render::Render;
pub use run::Run;
