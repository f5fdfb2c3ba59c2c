//! How many pixels a block has.

use super::Group;
use crate::compiler::ir::Node;
use crate::compiler::layout::{MOST_LANES, block_size, lane_at, lane_position};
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

    /// The number of the bit for the warp that starts at this lane.
    pub fn bit(lane: usize) -> u32 {
        (lane * size_of::<u32>() / Self::BYTES_PER_BIT) as u32
    }

    pub fn all_warps(self) -> u64 {
        (0..self.warps).fold(0, |set, warp| set | 1 << Self::bit(warp * self.lanes))
    }

    /// As few warps as have one in each column and each row of the block.
    pub fn diagonal(self) -> u64 {
        let ((width, height), (across, up)) = (block_size(self.pixels()), block_size(self.lanes));
        let lane = |step| lane_at((step * across % width) as usize, (step * up % height) as usize);
        (0..(width / across).max(height / up)).fold(0, |set, step| set | 1 << Self::bit(lane(step)))
    }

    /// What to keep of the number of a warp's bit, for that of the first warp in its column or row.
    pub fn line_mask(self, group: Group) -> u32 {
        let (last_column, last_row) = lane_position(self.pixels() - 1);
        Self::bit(if group == Group::Column {
            lane_at(last_column as usize, 0)
        } else {
            lane_at(0, last_row as usize)
        })
    }
}
