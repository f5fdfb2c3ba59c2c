//! The reference engine: takes a [`Unit`](crate::program::link::Unit) and runs it an instruction at a time.

mod host;
mod machine;
mod quad;
mod quick;
mod step;
mod stop;
mod thread;
mod variables;

pub(crate) use host::{Host, Silent, parse_input};
pub(crate) use machine::Textures;
pub(crate) use quad::{FrameState, PixelOutcome};
pub(crate) use stop::Stop;
pub(crate) use thread::{Interpreter, Pause, Thread};
