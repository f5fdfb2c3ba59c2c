//! The memory that pixels are drawn into.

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
    pub rows: std::ops::Range<u32>,
    /// Pictures are stored from the top down, and textures from the bottom up.
    pub top_first: bool,
    /// The whole of the last frame, bottom row first, which discarded pixels keep.
    pub previous: Option<&'a [[T; 4]]>,
}

impl<'a, T> Canvas<'a, T> {
    #[inline]
    pub fn row(&mut self, row: u32) -> &mut [[T; 4]] {
        let position = if self.top_first { self.rows.end - 1 - row } else { row - self.rows.start };
        &mut self.pixels[position as usize * self.width as usize..][..self.width as usize]
    }

    /// Cuts the canvas at each row that is a multiple of `height`.
    pub fn into_bands(mut self, height: u32) -> Vec<Canvas<'a, T>> {
        let mut bands = Vec::new();
        while !self.rows.is_empty() {
            let (first, end) = (self.rows.start, self.rows.end);
            let (rows, rest) = if self.top_first {
                let cut = ((end - 1) / height * height).max(first);
                (cut..end, first..cut)
            } else {
                let cut = ((first / height + 1) * height).min(end);
                (first..cut, cut..end)
            };
            let (pixels, others) = self.pixels.split_at_mut(rows.len() * self.width as usize);
            bands.push(Canvas { pixels, rows, ..self });
            (self.pixels, self.rows) = (others, rest);
        }
        bands
    }
}

impl<T: Component> Canvas<'_, T> {
    /// Copies `COLUMNS` of a block that starts on the first row, two rows at a time. Returns how many rows.
    #[inline]
    pub fn copy_quads<const COLUMNS: usize>(&mut self, outputs: &Outputs, left: usize) -> u32 {
        let (width, rows) = (self.width as usize, self.rows.len());
        for row in (0..rows & !1).step_by(2) {
            let first = if self.top_first { rows - 2 - row } else { row };
            let (lower, upper) = self.pixels[first * width + left..].split_at_mut(width);
            let (lower, upper) = if self.top_first { (upper, lower) } else { (lower, upper) };
            let (lower, upper) = (&mut lower[..COLUMNS], &mut upper[..COLUMNS]);
            for column in (0..COLUMNS).step_by(4) {
                let [a, b, c, d] = T::quad(outputs, lane_at(column, row));
                let [e, f, g, h] = T::quad(outputs, lane_at(column + 2, row));
                lower[column..column + 4].copy_from_slice(&[a, b, e, f]);
                upper[column..column + 4].copy_from_slice(&[c, d, g, h]);
            }
        }
        rows as u32 & !1
    }
}
