//! What each instruction means, given its operands' values.
//!
//! It is written once against [`Machine`]. The interpreter runs it on numbers and the compiler on IR
//! values, so the two cannot disagree. Finding variables is left to each engine.

mod access;
mod colour;
mod display;
mod element;
mod evaluate;
mod fault;
mod geometry;
mod sampling;
mod value;

use tetra_runtime::texture::{Sampler, Texels};

pub(crate) use access::Selection;
pub(crate) use colour::{colour, pack_colour};
pub(crate) use display::printed_line;
pub(crate) use evaluate::{may_read_target, reads_target, replaces_target};
pub(crate) use fault::Fault;
pub(crate) use sampling::{Axis, may_need_neighbours};
pub(crate) use value::{Elements, Kind, Value, convert_element};

/// The longest vector, in elements, and the longest string, in bytes.
pub(crate) const LONGEST_VALUE: usize = 1 << 20;

/// How many frames may be open at once, and how many values the value stack holds.
pub(crate) const DEEPEST_STACK: usize = 200_000;

/// What an engine supplies beyond arithmetic and texels.
pub(crate) trait Machine: Texels {
    /// Raises `fault` if `failed` holds.
    fn check(&self, failed: Self::Value, fault: Fault) -> Result<(), Fault>;

    /// `count` elements from `start` on, which are in range.
    fn pick(&self, elements: &[Self::Value], start: Self::Value, count: usize) -> Elements<Self::Value>;

    /// The change in `value` across this pixel's quad. It is element `element` of what
    /// [`Semantics::differenced`] gives for the instruction.
    fn difference(&self, axis: Axis, element: usize, value: Self::Value) -> Self::Value;
}

/// A machine, and the settings of the pass that it runs.
pub(crate) struct Semantics<'a, M> {
    pub m: &'a M,
    pub ieee: bool,
    pub samplers: &'a [Sampler],
}

/// Work on this many elements counts as a step, so that long vectors cannot outlast a budget.
pub(crate) const ELEMENTS_PER_STEP: usize = 64;
