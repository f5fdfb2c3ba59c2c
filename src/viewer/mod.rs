//! `tetra view`: serves a page on loopback, and compiles and draws what the page asks for.
//!
//! The page keeps the clock and asks for each frame, so a hidden or closed tab costs nothing. It also holds the
//! text: [`document`] reads and writes whole files, and knows nothing of what is in them.
//!
//! Each tab has a [`connection`], and threads for its pictures ([`worker`]), its [`sound`] and its [`clip`].

mod access;
mod clip;
mod command;
mod connection;
mod document;
mod embedded;
mod guard;
mod inspection;
mod pass_picture;
mod picture;
mod protocol;
mod server;
mod settings;
mod shader;
mod sound;
mod summary;
mod uploads;
mod watch;
mod worker;

pub use command::View;
