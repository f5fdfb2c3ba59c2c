//! Takes a program and a [`Frame`], and gives pixels: it runs the passes in order, on all threads.

mod block;
mod canvas;
mod frame;
mod inspect;
mod media;
mod painter;
mod progress;
mod renderer;
mod samples;
mod stage;
mod store;

pub use frame::Frame;
pub use inspect::{Inspection, Variable};
pub use progress::Progress;
pub use renderer::Renderer;
pub(crate) use stage::PIXEL_STEPS;
use store::TextureStore;
pub(crate) use store::nominal_samplers;
