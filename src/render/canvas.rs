//! The memory that pixels are drawn into.

use crate::jit::Outputs;

/// One component of a pixel in memory. A pixel is four: red, green, blue and alpha.
pub(super) trait Component: Copy + Send + Sync {
    /// What a pixel that raised an error shows.
    const BLACK: [Self; 4];
    /// Whether samples are clamped to [0, 1] before they are averaged.
    const CLAMPS: bool;

    /// Copies the results of consecutive lanes to consecutive pixels.
    fn copy<const N: usize>(outputs: &Outputs, lane: usize, pixels: &mut [[Self; 4]; N]);
}

impl Component for u8 {
    const BLACK: [u8; 4] = [0, 0, 0, u8::MAX];
    const CLAMPS: bool = true;

    #[inline(always)]
    fn copy<const N: usize>(outputs: &Outputs, lane: usize, pixels: &mut [[u8; 4]; N]) {
        let words: &[u32; N] = outputs.bytes[lane..].first_chunk().expect("the lanes exist");
        *pixels = words.map(u32::to_le_bytes);
    }
}

/// The bits of a float, as textures hold them.
impl Component for u32 {
    const BLACK: [u32; 4] = [0, 0, 0, 1f32.to_bits()];
    const CLAMPS: bool = false;

    #[inline(always)]
    fn copy<const N: usize>(outputs: &Outputs, lane: usize, pixels: &mut [[u32; 4]; N]) {
        let planes = outputs.colour.map(|plane| plane[lane..].first_chunk::<N>().expect("the lanes exist"));
        *pixels = std::array::from_fn(|pixel| planes.map(|plane| plane[pixel]));
    }
}

impl Component for f32 {
    const BLACK: [f32; 4] = [0.0, 0.0, 0.0, 1.0];
    const CLAMPS: bool = false;

    #[inline(always)]
    fn copy<const N: usize>(outputs: &Outputs, lane: usize, pixels: &mut [[f32; 4]; N]) {
        let mut bits = [[0; 4]; N];
        u32::copy(outputs, lane, &mut bits);
        // Which NaN arithmetic gives depends on the machine, and files must not.
        *pixels = bits.map(|pixel| pixel.map(f32::from_bits).map(|x| if x.is_nan() { f32::NAN } else { x }));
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
