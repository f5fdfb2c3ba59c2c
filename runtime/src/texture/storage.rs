//! The memory of one texture.

use std::ops::Range;

use super::layout::{FIRST_QUAD, HEADER_WORDS, LAST_LEVEL, SPAN};
use super::{Dimension, Format, Wrap, mipmap};

/// A texture's words: a header, level 0, and any smaller levels.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Texture {
    dimension: Dimension,
    format: Format,
    words: Vec<u32>,
}

impl Texture {
    /// A texture of zeros. The depth is 1 if it is flat and 6 for a cube.
    ///
    /// # Panics
    /// If a side is zero, or twice the words of level 0 do not fit in an `i32`.
    pub fn new(dimension: Dimension, format: Format, size: [u32; 3], mipmaps: bool) -> Self {
        let texels = size.iter().fold(1u32, |product, &side| product.saturating_mul(side));
        let limit = (i32::MAX as usize - HEADER_WORDS) / (2 * format.words());
        assert!((1..=limit).contains(&(texels as usize)), "a texture cannot have the size {size:?}");
        let longest_side = size[..dimension.axes()].iter().fold(1, |longest, &side| side.max(longest));
        let last_level = if mipmaps { longest_side.ilog2() } else { 0 };

        let mut header = [0; HEADER_WORDS];
        header[..3].copy_from_slice(&size);
        header[LAST_LEVEL] = last_level;
        header[SPAN] = 2 * texels;
        let mut texture = Self { dimension, format, words: header.to_vec() };
        // Fresh zeroed memory costs nothing in the gaps between levels, which are never touched.
        texture.words = vec![0; texture.level_range(last_level).end];
        texture.words[..HEADER_WORDS].copy_from_slice(&header);
        texture
    }

    /// Everything that [`Texels`](super::Texels) reads.
    pub fn words(&self) -> &[u32] {
        &self.words
    }

    /// Level 0: rows from the bottom up, one face or slice after another.
    pub fn base(&self) -> &[u32] {
        &self.words[self.level_range(0)]
    }

    /// Level 0, to be changed. Call [`Self::update_mipmaps`] afterwards.
    pub fn base_mut(&mut self) -> &mut [u32] {
        let range = self.level_range(0);
        &mut self.words[range]
    }

    /// Recomputes the smaller levels, if there are any, from level 0.
    pub fn update_mipmaps(&mut self) {
        self.update_mipmaps_with(|level, row_words, fill| {
            level.chunks_mut(row_words).enumerate().for_each(|(number, row)| fill(number, row));
        });
    }

    /// The same, for sharing among threads. `each_row` takes a level, the number of words in its rows, and a
    /// function that it must call with each row's number and words, in any order.
    pub fn update_mipmaps_with(
        &mut self,
        each_row: impl Fn(&mut [u32], usize, &(dyn Fn(usize, &mut [u32]) + Sync)),
    ) {
        for level in 0..self.words[LAST_LEVEL] {
            let (from, to) = (self.level_size(level), self.level_size(level + 1));
            let (source, target) = (self.level_range(level), self.level_range(level + 1));
            let (before, after) = self.words.split_at_mut(target.start);
            let shrinker = mipmap::Shrinker::new(self.format, &before[source], from, to);
            let row_words = to[0] * self.format.words();
            each_row(&mut after[..target.len()], row_words, &|number, row| shrinker.fill(number, row));
        }
    }

    /// The same texture as [`Format::Quads`], for sampling with this `wrap` only.
    ///
    /// # Panics
    /// If it is a cube or not of bytes.
    pub fn to_quads(&self, wrap: Wrap) -> Self {
        assert!(self.format == Format::Bytes && self.dimension != Dimension::Cube);
        let first_quad = self.words.len().div_ceil(4);
        let mut quads =
            Self { format: Format::Quads, words: vec![0; 4 * (first_quad + self.words.len())], ..*self };
        quads.words[..self.words.len()].copy_from_slice(&self.words);
        quads.words[FIRST_QUAD] = first_quad as u32;
        let next = |cell: usize, side: usize| {
            if wrap == Wrap::Repeat && cell + 1 == side { 0 } else { (side - 1).min(cell + 1) }
        };
        for level in 0..=self.words[LAST_LEVEL] {
            let ([width, height, _], range) = (self.level_size(level), self.level_range(level));
            let texels = &self.words[range.clone()];
            for (row, words) in quads.words[4 * (first_quad + range.start)..4 * (first_quad + range.end)]
                .chunks_mut(4 * width)
                .enumerate()
            {
                let row_above = row - row % height + next(row % height, height);
                let [lower, upper] = [row, row_above].map(|row| &texels[row * width..][..width]);
                let (last, quads) = (width - 1, words.as_chunks_mut::<4>().0);
                for (quad, (lower, upper)) in quads.iter_mut().zip(lower.windows(2).zip(upper.windows(2))) {
                    *quad = transpose_bytes([lower[0], lower[1], upper[0], upper[1]]);
                }
                let beyond = next(last, width);
                quads[last] = transpose_bytes([lower[last], lower[beyond], upper[last], upper[beyond]]);
            }
        }
        quads
    }

    /// The width, height and depth of level 0.
    pub fn size(&self) -> [u32; 3] {
        [self.words[0], self.words[1], self.words[2]]
    }

    /// The texture's shape.
    pub fn dimension(&self) -> Dimension {
        self.dimension
    }

    /// How its texels are stored.
    pub fn format(&self) -> Format {
        self.format
    }

    fn level_size(&self, level: u32) -> [usize; 3] {
        let mut size = self.size().map(|side| side as usize);
        for side in &mut size[..self.dimension.axes()] {
            *side = (*side >> level).max(1);
        }
        size
    }

    fn level_range(&self, level: u32) -> Range<usize> {
        let span = self.words[SPAN] as usize;
        let start = HEADER_WORDS + (span - (span >> level)) * self.format.words();
        start..start + self.level_size(level).iter().product::<usize>() * self.format.words()
    }
}

/// Byte `i` of word `j` becomes byte `j` of word `i`.
#[inline(always)]
fn transpose_bytes([a, b, c, d]: [u32; 4]) -> [u32; 4] {
    let swap =
        |x: u32, y: u32, low: u32, bits: u32| (x & low | (y & low) << bits, x >> bits & low | y & !low);
    let ((a, b), (c, d)) = (swap(a, b, 0x00ff_00ff, 8), swap(c, d, 0x00ff_00ff, 8));
    let ((a, c), (b, d)) = (swap(a, c, 0xffff, 16), swap(b, d, 0xffff, 16));
    [a, b, c, d]
}
