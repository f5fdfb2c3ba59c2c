//! `tetra view`: serves a page on loopback, and compiles and draws what the page asks for.
//!
//! The page keeps the clock and asks for each frame, so a hidden or closed tab costs nothing.

mod command;
mod connection;
mod document;
mod embedded;
mod encoding;
mod guard;
mod inspection;
mod picture;
mod protocol;
mod server;
mod settings;
mod shader;
mod watch;
mod worker;

pub use command::View;
