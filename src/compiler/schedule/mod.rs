//! Takes IR and decides where each value is computed: once a frame or for each pixel, outside which
//! loops, inside which branches, or not at all.

mod placement;
mod split;
mod tree;
mod uniformity;

pub(crate) use placement::{Point, Region};
pub(crate) use split::{Hoisting, Schedule};
pub(crate) use tree::{Site, Tree};
pub(crate) use uniformity::Uniformity;
