//! How many pixels a block has.

use crate::compiler::ir::Node;
use crate::compiler::layout::MOST_LANES;
use crate::compiler::schedule::Schedule;
use crate::compiler::target::Target;

/// A block has fewer warps if its pixels' arrays would together take more words than this, and crowd the cache.
const MOST_ARRAY_WORDS: usize = 32_768;

/// A block is some warps, and a warp is as many pixels as a vector has lanes.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Shape {
    pub lanes: usize,
    pub warps: usize,
}

impl Shape {
    /// A set of warps is 64 bits, one for each this many bytes of a row. A warp's bit is that of its
    /// first lane, so the bit's number is all that is needed to find its private memory.
    pub const BYTES_PER_BIT: usize = MOST_LANES * size_of::<u32>() / u64::BITS as usize;

    pub fn single(target: &Target) -> Self {
        Self { lanes: target.lanes, warps: 1 }
    }

    pub fn choose(schedule: &Schedule, target: &Target) -> Self {
        let function = schedule.tree.function;
        let mut words: usize = function.arrays.values().sum();
        for &value in schedule.main.values.keys() {
            if let Node::Table(table) = *function.node(value)
                && schedule.uniformity.is_varying(value)
            {
                words += function.tables[table].len();
            }
        }
        let pixels = (MOST_ARRAY_WORDS / words.next_power_of_two()).clamp(2 * target.lanes, MOST_LANES);
        Self { lanes: target.lanes, warps: pixels / target.lanes }
    }

    pub fn pixels(self) -> usize {
        self.lanes * self.warps
    }

    pub fn all_warps(self) -> u64 {
        let bits_apart = self.lanes * size_of::<u32>() / Self::BYTES_PER_BIT;
        (0..self.warps).fold(0, |set, warp| set | 1 << (warp * bits_apart))
    }
}
