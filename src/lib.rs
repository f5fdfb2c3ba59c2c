#![doc = include_str!("../docs/library.md")]

mod block_sample;
mod compiler;
#[cfg(debug_assertions)]
mod emulator;
mod front;
mod interpreter;
mod media;
mod options;
mod pool;
mod program;
mod render;
mod run;

pub use block_sample::BlockSample;
pub use compiler::back::Backend;
pub use compiler::listing::{Emit, ExplainedLine, Explanation, Stage, emit, emit_after, explain, timings};
pub use front::{Builder, ChannelInfo, Host, Language, LoadOptions, Operand, PassInfo};
pub use media::{MediaInfo, MediaUse, Pixels, media_folder};
pub use options::{Engine, Options};
pub use pool::Pool;
pub use program::diagnostic::{Error, ErrorKind};
pub use program::{Program, Resolver, Resource, Uniform, UniformKind};
pub use render::{Buffer, Events, Frame, Inspection, Progress, Renderer, Soundtrack, Variable};
pub use run::{Console, Runner};
