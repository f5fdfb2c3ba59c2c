//! Where a texture's words lie, and how running code reads them.
//!
//! After the header, level `l` starts at texel `span - (span >> l)`, where `span` is twice the texels
//! of level 0. A level is at most half the one before, so none overlap, and finding one needs no table.

use std::array;

use super::{Format, Sampler};
use crate::Arithmetic;

/// The header's words: width, height and depth, then these two.
pub(super) const LAST_LEVEL: usize = 3;
pub(super) const SPAN: usize = 4;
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
            Format::Floats => m.fetch_rgba(self.channel, m.shift_left(index, m.word(2))),
            Format::Bytes => {
                let word = m.fetch(self.channel, index);
                let [red, green, blue] = [0xff, 0xff00, 0xff_0000].map(|mask| m.bit_and(word, m.word(mask)));
                [red, green, blue, m.shift_right(word, m.word(24))].map(|part| m.int_to_float(part))
            }
        }
    }

    pub fn normalise<A: Arithmetic<Value = V>>(&self, m: &A, colour: [V; 4]) -> [V; 4] {
        const FULL: [f32; 4] = [255.0, 255.0 * 256.0, 255.0 * 65536.0, 255.0];
        match self.sampler.format {
            Format::Floats => colour,
            Format::Bytes => array::from_fn(|part| m.mul(colour[part], m.float(1.0 / FULL[part]))),
        }
    }
}
