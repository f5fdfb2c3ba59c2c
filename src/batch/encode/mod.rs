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
mod read_back;
mod video;
pub mod wav;
mod y4m;
mod yuv420;

pub use encoding::Encoding;
pub use format::Format;
pub use gif::FASTEST_RATE as FASTEST_GIF_RATE;
pub use queue::{Incoming, Outgoing, queue};
pub use video::{RawSound, SEGMENT_FRAMES, SegmentEncoder, join_segments, may_have_black_frame, rehearse};
