//! Where encoded frames go: a stream, a file each, or parts that are joined into one file at the end.
//!
//! Files appear whole or not at all, and all that a later run needs in order to go on is on the disk.

mod destination;
mod inputs;
mod join;
mod parts;
mod pattern;
mod request;
mod unversioned;
mod writer;

pub use destination::Destination;
pub use inputs::Inputs;
pub use parts::{Owner, Parts, Piece};
pub use pattern::{INPUT, NAME, Pattern};
pub use request::Request;
pub use unversioned::has_unfinished_gif_at_60;
pub use writer::write_frames;
