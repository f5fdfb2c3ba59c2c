//! Sound: a [`Signal`] gives samples by their number, and the [`Analyser`] makes Shadertoy's texture of them.

mod analyser;
mod decoder;
mod mono;
mod recording;
mod signal;
mod spectrum;

pub(super) use analyser::Analyser;
pub(super) use decoder::is_built_in;
pub(super) use recording::{open, seconds};
pub(crate) use signal::{RATE, Signal, Track, of_program};
