//! The memory that pixels are drawn into.

use std::ops::Range;

use smallvec::SmallVec;
use wide::u32x4;

use crate::compiler::Outputs;
use crate::compiler::layout::lane_at;

/// One component of a pixel in memory. A pixel is four: red, green, blue and alpha.
pub(super) trait Component: Copy + Send + Sync {
    /// What a pixel that raised an error shows.
    const BLACK: [Self; 4];
    /// Whether samples are clamped to [0, 1] before they are averaged.
    const CLAMPS: bool;

    /// The results of the four lanes from `lane` on.
    fn quad(outputs: &Outputs, lane: usize) -> [[Self; 4]; 4];
}

#[inline(always)]
fn four(row: &[u32], lane: usize) -> [u32; 4] {
    row.as_chunks().0[lane / 4]
}

impl Component for u8 {
    const BLACK: [u8; 4] = [0, 0, 0, u8::MAX];
    const CLAMPS: bool = true;

    #[inline(always)]
    fn quad(outputs: &Outputs, lane: usize) -> [[u8; 4]; 4] {
        four(outputs.bytes, lane).map(u32::to_le_bytes)
    }
}

/// The bits of a float, as textures hold them.
impl Component for u32 {
    const BLACK: [u32; 4] = [0, 0, 0, 1f32.to_bits()];
    const CLAMPS: bool = false;

    #[inline(always)]
    fn quad(outputs: &Outputs, lane: usize) -> [[u32; 4]; 4] {
        let plane = |component: usize| u32x4::from_array(four(outputs.colour[component], lane));
        let [a, b, c, d] = u32x4::transpose([plane(0), plane(1), plane(2), plane(3)]);
        [a.to_array(), b.to_array(), c.to_array(), d.to_array()]
    }
}

impl Component for f32 {
    const BLACK: [f32; 4] = [0.0, 0.0, 0.0, 1.0];
    const CLAMPS: bool = false;

    #[inline(always)]
    fn quad(outputs: &Outputs, lane: usize) -> [[f32; 4]; 4] {
        let bits = u32::quad(outputs, lane);
        // Which NaN arithmetic gives depends on the machine, and files must not.
        bits.map(|pixel| pixel.map(f32::from_bits).map(|x| if x.is_nan() { f32::NAN } else { x }))
    }
}

/// Some whole rows of a picture.
pub(super) struct Canvas<'a, T> {
    pub pixels: &'a mut [[T; 4]],
    pub width: u32,
    /// Counted from the bottom of the picture.
    pub rows: Range<u32>,
    /// Pictures are stored from the top down, and textures from the bottom up.
    pub top_first: bool,
    /// The whole of the last frame, bottom row first, which discarded pixels keep.
    pub previous: Option<&'a [[T; 4]]>,
}

/// A piece of a canvas that lies within one row of blocks. Threads take one at a time.
pub(super) struct Tile<'a, T> {
    /// Its part of each row, from the bottom up.
    pub lines: SmallVec<[&'a mut [[T; 4]]; 8]>,
    pub columns: Range<u32>,
    pub rows: Range<u32>,
    pub previous: Option<&'a [[T; 4]]>,
}

impl<'a, T> Canvas<'a, T> {
    /// Cuts the canvas between blocks of this size, into `count` tiles or a few more if it can.
    pub fn into_tiles(self, (block_width, block_height): (u32, u32), count: u32) -> Vec<Tile<'a, T>> {
        let across = count.div_ceil((self.rows.len() as u32).div_ceil(block_height).max(1));
        let width = self.width.div_ceil(across).next_multiple_of(block_width);
        let mut lines: Vec<_> = self.pixels.chunks_mut(self.width as usize).collect();
        if self.top_first {
            lines.reverse();
        }
        let (mut tiles, mut first) = (Vec::new(), 0);
        for (row, line) in self.rows.clone().zip(lines) {
            if row == self.rows.start || row % block_height == 0 {
                first = tiles.len();
                tiles.extend((0..self.width).step_by(width as usize).map(|left| Tile {
                    lines: SmallVec::new(),
                    columns: left..self.width.min(left + width),
                    rows: row..self.rows.end.min((row + 1).next_multiple_of(block_height)),
                    previous: self.previous,
                }));
            }
            for (tile, part) in tiles[first..].iter_mut().zip(line.chunks_mut(width as usize)) {
                tile.lines.push(part);
            }
        }
        tiles
    }
}

impl<T: Component> Tile<'_, T> {
    /// Copies `COLUMNS` of a block that starts on the first row, two rows at a time. Returns how many rows.
    #[inline]
    pub fn copy_quads<const COLUMNS: usize>(&mut self, outputs: &Outputs, left: usize) -> u32 {
        for (pair, [lower, upper]) in self.lines.as_chunks_mut().0.iter_mut().enumerate() {
            let (lower, upper) = (&mut lower[left..][..COLUMNS], &mut upper[left..][..COLUMNS]);
            let first = lane_at(0, 2 * pair);
            for column in (0..COLUMNS).step_by(4) {
                let [a, b, c, d] = T::quad(outputs, first + lane_at(column, 0));
                let [e, f, g, h] = T::quad(outputs, first + lane_at(column + 2, 0));
                lower[column..column + 4].copy_from_slice(&[a, b, e, f]);
                upper[column..column + 4].copy_from_slice(&[c, d, g, h]);
            }
        }
        self.lines.len() as u32 & !1
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn tiles_cover_each_pixel_once() {
        for (count, top_first) in [(1, false), (7, true), (1000, true)] {
            let mut pixels = vec![[0u32; 4]; 37 * 18];
            let canvas = Canvas { pixels: &mut pixels, width: 37, rows: 3..21, top_first, previous: None };
            let tiles = canvas.into_tiles((16, 8), count);
            assert_eq!(tiles.len(), if count == 1 { 3 } else { 9 });
            for tile in tiles {
                assert_eq!((tile.columns.start % 16, tile.rows.start / 8), (0, (tile.rows.end - 1) / 8));
                for (y, line) in tile.rows.zip(tile.lines) {
                    tile.columns.clone().zip(line).for_each(|(x, pixel)| *pixel = [x, y, pixel[2] + 1, 0]);
                }
            }
            let row = |line| if top_first { 20 - line } else { 3 + line };
            assert_eq!(pixels, Vec::from_iter((0..37 * 18).map(|at| [at % 37, row(at / 37), 1, 0])));
        }
    }
}
