//! The library, as a program that embeds it meets it.

mod buffers;
mod deadlines;
mod pictures;
mod released;
mod resolver;
mod sharing;
mod support;
