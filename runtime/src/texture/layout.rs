//! Where a texture's words lie, and how running code reads them.
//!
//! After the header, level `l` starts at texel `span - (span >> l)`, where `span` is twice the texels
//! of level 0. A level is at most half the one before, so none overlap, and finding one needs no table.

use std::array;

use super::{Format, Sampler};
use crate::Arithmetic;

/// The header's words: width, height and depth, then these three.
pub(super) const LAST_LEVEL: usize = 3;
pub(super) const SPAN: usize = 4;
/// What to add to a texel's index to number its quad.
pub(super) const FIRST_QUAD: usize = 5;
/// A multiple of four, so that float texels stay aligned.
pub(super) const HEADER_WORDS: usize = 8;

/// Arithmetic that can read each channel's [words](super::Texture::words).
///
/// An implementation must tolerate any index. Lookups stay in range if the sampler fits the texture.
pub trait Texels: Arithmetic {
    /// The word at `index`.
    fn fetch(&self, channel: u8, index: Self::Value) -> Self::Value;

    /// The four words from `index` on.
    fn fetch_rgba(&self, channel: u8, index: Self::Value) -> [Self::Value; 4];
}

pub(super) fn header<A: Texels>(m: &A, channel: u8, word: usize) -> A::Value {
    m.fetch(channel, m.word(word as u32))
}

/// One level of a channel's texture.
pub(super) struct Image<V> {
    channel: u8,
    pub sampler: Sampler,
    pub size: [V; 3],
    first_texel: V,
}

impl<V: Copy> Image<V> {
    /// `level` must be below 32.
    pub fn new<A: Texels<Value = V>>(m: &A, channel: u8, sampler: Sampler, level: V) -> Self {
        let size = array::from_fn(|axis| {
            let base = header(m, channel, axis);
            if axis < sampler.dimension.axes() {
                m.int_max(m.shift_right(base, level), m.int(1))
            } else {
                base
            }
        });
        let span = header(m, channel, SPAN);
        let header_texels = m.word((HEADER_WORDS / sampler.format.words()) as u32);
        let first_texel = m.int_sub(m.int_add(span, header_texels), m.shift_right(span, level));
        Self { channel, sampler, size, first_texel }
    }

    /// The index of the texel in column `x`, row `y` and face or slice `z`.
    pub fn index<A: Arithmetic<Value = V>>(&self, m: &A, x: V, y: V, z: Option<V>) -> V {
        let row = z.map_or(y, |z| m.int_add(m.int_mul(z, self.size[1]), y));
        m.int_add(m.int_add(m.int_mul(row, self.size[0]), self.first_texel), x)
    }

    /// A texel on its stored scale, which [`Self::normalise`] undoes once after all blending.
    pub fn read<A: Texels<Value = V>>(&self, m: &A, index: V) -> [V; 4] {
        match self.sampler.format {
            Format::Floats => self.read_words(m, index),
            Format::Bytes | Format::Quads | Format::Video => bytes_in_place(m, m.fetch(self.channel, index)),
        }
    }

    /// The quad of the texel in column `x`, row `y` and slice `z`.
    pub fn read_quad<A: Texels<Value = V>>(&self, m: &A, x: V, y: V, z: Option<V>) -> [V; 4] {
        let quads =
            Self { first_texel: m.int_add(self.first_texel, header(m, self.channel, FIRST_QUAD)), ..*self };
        self.read_words(m, quads.index(m, x, y, z))
    }

    fn read_words<A: Texels<Value = V>>(&self, m: &A, index: V) -> [V; 4] {
        m.fetch_rgba(self.channel, m.shift_left(index, m.word(2)))
    }

    /// `is_filtered` says that the colour was blended, and not just [read](Self::read).
    pub fn normalise<A: Arithmetic<Value = V>>(&self, m: &A, colour: [V; 4], is_filtered: bool) -> [V; 4] {
        let full = match self.sampler.format {
            Format::Floats => return colour,
            Format::Quads if is_filtered => [255.0; 4],
            Format::Bytes | Format::Quads | Format::Video => [255.0, 255.0 * 256.0, 255.0 * 65536.0, 255.0],
        };
        array::from_fn(|part| m.mul(colour[part], m.float(1.0 / full[part])))
    }
}

/// A word's bytes as floats, times 1, 256, 65536 and 1. Leaving them where they are saves shifts.
pub(super) fn bytes_in_place<A: Arithmetic>(m: &A, word: A::Value) -> [A::Value; 4] {
    let [first, second, third] = [0xff, 0xff00, 0xff_0000].map(|mask| m.bit_and(word, m.word(mask)));
    [first, second, third, m.shift_right(word, m.word(24))].map(|part| m.int_to_float(part))
}
