//! Takes IR and decides where each value is computed: once a frame or for each pixel, outside which
//! loops, inside which branches, or not at all.

mod levels;
mod placement;
mod split;
mod tree;

pub(crate) use levels::Levels;
pub(crate) use placement::{Part, Spot};
pub(crate) use split::{Hoisting, Schedule};
pub(crate) use tree::{Site, Tree};
