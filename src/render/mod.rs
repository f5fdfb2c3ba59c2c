//! Takes a program and a [`Frame`], and gives pixels: it runs the passes in order, on all threads.

mod block;
mod buffer;
mod canvas;
mod checkpoint;
mod date;
mod events;
mod frame;
mod inspect;
mod painter;
mod pass_view;
mod profile;
mod progress;
mod renderer;
mod samples;
mod sound;
mod soundtrack;
mod stage;
pub(crate) mod stand_in;
mod store;

pub use buffer::Buffer;
pub use events::Events;
pub use frame::Frame;
pub use inspect::{Inspection, Variable};
pub use pass_view::PassView;
pub use profile::{LineCost, Profile};
pub use progress::Progress;
pub use renderer::Renderer;
pub use soundtrack::Soundtrack;
pub(crate) use stage::PIXEL_STEPS;
use store::TextureStore;
pub(crate) use store::nominal_samplers;
