//! The white noises and the Bayer matrix.

use super::{Texel, red};

/// The site's bytes: the usual order, with the dark values lifted.
const BAYER: [[u8; 8]; 8] = [
    [0, 128, 38, 160, 16, 136, 45, 168],
    [191, 66, 224, 96, 200, 74, 233, 104],
    [51, 176, 23, 143, 58, 184, 30, 152],
    [241, 111, 208, 81, 249, 119, 216, 88],
    [20, 139, 47, 171, 10, 132, 41, 163],
    [204, 77, 237, 107, 196, 70, 229, 100],
    [63, 188, 33, 155, 55, 179, 27, 147],
    [254, 123, 220, 92, 245, 116, 212, 85],
];

/// The number at `index` in the random sequence `seed`, by SplitMix64.
pub(super) fn random(seed: u64, index: u64) -> u64 {
    let mut bits = (seed << 40).wrapping_add(index).wrapping_mul(0x9e37_79b9_7f4a_7c15);
    bits = (bits ^ bits >> 30).wrapping_mul(0xbf58_476d_1ce4_e5b9);
    bits = (bits ^ bits >> 27).wrapping_mul(0x94d0_49bb_1331_11eb);
    bits ^ bits >> 31
}

pub(super) fn shuffle<T>(items: &mut [T], seed: u64) {
    for last in 1..items.len() {
        let other = ((random(seed, last as u64) >> 32) * (last as u64 + 1)) >> 32;
        items.swap(last, other as usize);
    }
}

/// Every byte equally often, in random order. So even a small texture's mean and deviation are exact.
fn white(count: usize, seed: u64) -> Vec<u8> {
    let mut bytes: Vec<_> = (0..count).map(|index| index as u8).collect();
    shuffle(&mut bytes, seed);
    bytes
}

/// Green and alpha are red and blue moved by (37, 17), so that one lookup gives two slices of 3D noise.
pub(super) fn rgba_medium() -> Vec<Texel> {
    let [r, b] = [1, 2].map(|seed| white(256 * 256, seed));
    let texel = |at: usize| {
        let linked = (at / 256 + 256 - 17) % 256 * 256 + (at + 256 - 37) % 256;
        [r[at], r[linked], b[at], b[linked]]
    };
    (0..r.len()).map(texel).collect()
}

/// Alpha is the next texel's blue, except in the last column.
pub(super) fn rgba_small() -> Vec<Texel> {
    let [r, g, b, a] = [3, 4, 5, 6].map(|seed| white(64 * 64, seed));
    (0..r.len()).map(|at| [r[at], g[at], b[at], if at % 64 == 63 { a[at] } else { b[at + 1] }]).collect()
}

pub(super) fn grey_medium() -> Vec<Texel> {
    white(256 * 256, 7).into_iter().map(red).collect()
}

pub(super) fn grey_small() -> Vec<Texel> {
    white(64 * 64, 8).into_iter().map(red).collect()
}

pub(super) fn grey_volume() -> Vec<Texel> {
    white(32 * 32 * 32, 9).into_iter().map(red).collect()
}

pub(super) fn rgba_volume() -> Vec<Texel> {
    let [r, g, b, a] = [10, 11, 12, 13].map(|seed| white(32 * 32 * 32, seed));
    (0..r.len()).map(|at| [r[at], g[at], b[at], a[at]]).collect()
}

pub(super) fn bayer() -> Vec<Texel> {
    BAYER.into_iter().flatten().map(red).collect()
}
