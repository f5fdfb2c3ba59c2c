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

// The binary compiles these itself, which is what keeps them to the public API, and it runs their tests.
cfg_select! {
    all(feature = "command", not(test), not(doctest)) => {
        extern crate self as tetra;

        mod batch;
        #[allow(clippy::field_reassign_with_default, reason = "from outside there is no other way")]
        mod cli;
        mod terminal;
        mod viewer;

        #[doc(hidden)]
        pub use cli::command;
    }
    _ => {}
}

pub use block_sample::BlockSample;
pub use compiler::back::Backend;
pub use compiler::listing::{Emit, ExplainedLine, Explanation, Stage, emit, emit_after, explain, timings};
pub use front::{
    Builder, ChannelInfo, Host, Language, LoadOptions, Operand, PassInfo, TextStyle, pass_of_file,
};
pub use media::{MediaInfo, MediaUse, Pixels, StandIn, media_folder};
pub use options::{Engine, Options};
pub use pool::Pool;
pub use program::diagnostic::{Error, ErrorKind, Permit};
pub use program::{Program, Resolver, Resource, Uniform, UniformKind};
pub use render::{
    Buffer, Events, Frame, Inspection, LineCost, PassView, Profile, Progress, Renderer, Soundtrack, Variable,
};
pub use run::{Console, Runner};
