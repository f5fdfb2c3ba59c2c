//! What channels read and what shaders sound like. Every file is made by the test that reads it.

mod audio;
#[allow(dead_code, reason = "the command line's tests use the rest")]
#[path = "../cli/support.rs"]
mod cli;
mod damaged;
mod events;
mod input;
mod pictures;
mod site;
mod sound;
mod stand_ins;
mod support;
mod video;
mod warnings;
