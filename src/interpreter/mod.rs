//! The reference engine: takes a [`Unit`](crate::program::link::Unit) and runs it an instruction at a time.
//!
//! [`step`] is the definition: any instruction, on any operands. [`quick`] is a short cut for the usual
//! operands, which hands whatever it does not expect back to `step`. Neither knows anything about a program
//! before it runs but how each instruction is spelled, and both take their arithmetic from
//! [`semantics`](crate::program::semantics). [`quad`] runs four pixels side by side, for derivatives.

mod backtrace;
mod content;
mod host;
mod machine;
mod meeting;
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
