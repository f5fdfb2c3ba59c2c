//! How a block of pixels is laid into registers, and which way suits a shader.

use crate::compiler::ir::Node;
use crate::compiler::layout::MOST_LANES;
use crate::compiler::schedule::Schedule;
use crate::compiler::target::Target;

/// With more words than this in each pixel's arrays, a block of many warps would not fit in the cache.
const MOST_SLICED_WORDS: usize = 512;

/// A block is some warps, a warp is some vectors that run in lockstep, and a vector is some lanes.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Shape {
    pub lanes: usize,
    pub interleave: usize,
    pub warps: usize,
}

impl Shape {
    /// A set of warps is 64 bits, one for each this many bytes of a row. A warp's bit is that of its
    /// first lane, so the bit's number is all that is needed to find its private memory.
    pub const BYTES_PER_BIT: usize = MOST_LANES * size_of::<u32>() / u64::BITS as usize;

    pub fn single(target: &Target) -> Self {
        Self { lanes: target.lanes, interleave: 1, warps: 1 }
    }

    pub fn choose(schedule: &Schedule, target: &Target) -> Self {
        let function = schedule.tree.function;
        let table_length = |&value| match *function.node(value) {
            Node::Table(table) if schedule.uniformity.is_varying(value) => function.tables[table].len(),
            _ => 0,
        };
        let words = function.arrays.values().sum::<usize>()
            + schedule.main.values.keys().map(table_length).sum::<usize>();
        let interleave = target.interleave;
        let warps = if words > MOST_SLICED_WORDS { 1 } else { MOST_LANES / target.lanes / interleave };
        Self { lanes: target.lanes, interleave, warps }
    }

    /// How many pixels a block has.
    pub fn pixels(self) -> usize {
        self.lanes * self.interleave * self.warps
    }

    pub fn all_warps(self) -> u64 {
        let bits_apart = self.lanes * self.interleave * size_of::<u32>() / Self::BYTES_PER_BIT;
        (0..self.warps).fold(0, |set, warp| set | 1 << (warp * bits_apart))
    }
}
