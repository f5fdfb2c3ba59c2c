//! How lanes lie on the picture. They follow a Z curve, so each four are a 2×2 quad, and each vector,
//! warp and block is as near a square as can be:
//!
//! ```text
//! 10 11 14 15
//!  8  9 12 13
//!  2  3  6  7
//!  0  1  4  5
//! ```

use crate::program::semantics::Axis;

/// The most pixels that a block has.
pub(crate) const MOST_LANES: usize = 128;

/// A lane's column and row in its block.
pub(crate) const fn lane_position(lane: usize) -> (u32, u32) {
    const fn every_other_bit(bits: usize) -> u32 {
        (bits & 1 | bits >> 1 & 2 | bits >> 2 & 4 | bits >> 3 & 8) as u32
    }
    (every_other_bit(lane), every_other_bit(lane >> 1))
}

/// The inverse of [`lane_position`].
#[inline(always)]
pub(crate) fn lane_at(column: usize, row: usize) -> usize {
    let spread = |bits: usize| bits & 1 | (bits & 2) << 1 | (bits & 4) << 2 | (bits & 8) << 3;
    spread(column) | spread(row) << 1
}

/// The width and height of a block with this many lanes, a power of two.
pub(crate) fn block_size(lanes: usize) -> (u32, u32) {
    let (column, row) = lane_position(lanes - 1);
    (column + 1, row + 1)
}

/// The bit in which the numbers of two neighbouring lanes of a quad differ.
pub(super) fn lane_bit(axis: Axis) -> u8 {
    (if axis == Axis::X { lane_at(1, 0) } else { lane_at(0, 1) }) as u8
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn lanes_tile_their_block_in_quads() {
        assert_eq!([0, 1, 2, 3].map(lane_position), [(0, 0), (1, 0), (0, 1), (1, 1)]);
        assert_eq!([4, 8, 16, 32, 128].map(block_size), [(2, 2), (4, 2), (4, 4), (8, 4), (16, 8)]);
        for lane in 0..MOST_LANES {
            let (column, row) = lane_position(lane);
            assert_eq!(lane_at(column as usize, row as usize), lane);
        }
    }
}
