//! Strips of pixels in, a format's bytes out.
//!
//! Every format encodes one frame at a time. Those that hold many frames in a file also join encoded frames.

mod encoding;
mod exr;
mod ffmpeg;
mod format;
mod gif;
mod png;
mod queue;
mod y4m;

pub use encoding::Encoding;
pub use ffmpeg::{SegmentEncoder, join_segments};
pub use format::Format;
pub use queue::{Incoming, Outgoing, queue};
