//! Groups of options that commands share. Each turns its options into the library's types.

mod encoding;
mod engine;
mod frames;
mod rate;
mod shader;
mod source;
mod values;

pub use encoding::EncodingOptions;
pub use engine::EngineOptions;
pub use frames::FrameOptions;
pub use rate::Rate;
pub use shader::ShaderOptions;
pub use source::{FILE_HELP, SourceOptions, display_name, read};
pub use values::{Shard, Size, parse_pixel};
