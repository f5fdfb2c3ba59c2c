use tetra_runtime::texture::Texels;
use tetra_runtime::{Arithmetic, Bits, Immediate};

use crate::program::CHANNELS;
use crate::program::semantics::{Axis, Elements, Fault, Machine, Semantics};

/// Each channel's memory, at least four words long.
pub(crate) type Textures<'a> = [&'a [u32]; CHANNELS];

/// For each axis, the operands of the pair's first and second pixel, if both are here.
pub(super) type Neighbours<'a> = [Option<[&'a [Bits]; 2]>; 2];

/// Arithmetic on numbers, with what a pixel can see.
pub(super) struct Numbers<'a> {
    pub textures: &'a Textures<'a>,
    pub neighbours: &'a Neighbours<'a>,
}

/// The instructions' meanings, on numbers.
pub(super) type Context<'a> = Semantics<'a, Numbers<'a>>;

impl Immediate for Numbers<'_> {}

impl Texels for Numbers<'_> {
    fn fetch(&self, channel: u8, index: Bits) -> Bits {
        let words = self.textures[usize::from(channel)];
        words[(index as usize).min(words.len() - 1)].into()
    }

    #[inline]
    fn fetch_rgba(&self, channel: u8, index: Bits) -> [Bits; 4] {
        let words = self.textures[usize::from(channel)];
        let first = (index as usize).min(words.len() - 4);
        std::array::from_fn(|offset| words[first + offset].into())
    }
}

impl Machine for Numbers<'_> {
    #[inline(always)]
    fn check(&self, failed: Bits, fault: Fault) -> Result<(), Fault> {
        if failed == 0 { Ok(()) } else { Err(fault) }
    }

    #[inline(always)]
    fn pick(&self, elements: &[Bits], start: Bits, count: usize) -> Elements<Bits> {
        Elements::from_slice(&elements[start as usize..][..count])
    }

    fn difference(&self, axis: Axis, element: usize, _: Bits) -> Bits {
        let pair = self.neighbours[axis as usize]
            .and_then(|[first, second]| first.get(element).zip(second.get(element)));
        pair.map_or(0, |(&first, &second)| self.sub(second, first))
    }
}
