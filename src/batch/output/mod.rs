//! Where encoded frames go: a stream, a file each, or parts that are joined into one file at the end.
//!
//! Files appear whole or not at all, and all that a later run needs in order to go on is on the disk.

mod destination;
mod inputs;
mod parts;
mod pattern;
mod request;
mod whole_file;
mod writer;

pub use destination::Destination;
pub use inputs::Inputs;
pub use parts::Parts;
pub use pattern::{NAME, Pattern};
pub use request::Request;
#[cfg(feature = "view")]
pub use whole_file::{WholeFile, folder_of};
pub use whole_file::{is_stream, write_whole};
pub use writer::write_frames;
