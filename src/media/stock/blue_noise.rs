//! Blue noise, by the void-filling half of Ulichney's void-and-cluster method.
//!
//! Values are dealt from 0 upwards, each to the free texel with the least *energy*: the sum of a bell
//! around every texel dealt so far. So the texels below any threshold are spread evenly. In a row
//! `0 . . . 0 . 0`, the next value goes to the middle of the gap of three.
//!
//! Searching the whole picture for each texel would take seconds. A block of 16 × 16 has as many texels as
//! there are values, so each block gets each value once and only the block is searched. Energy spreads
//! across blocks and wraps around the picture, so no seam shows and the result tiles.

use tetra_runtime::{Direct, maths};
use wide::i16x8;

use super::Texel;
use super::noise::{random, shuffle};

const SIDE: usize = 1024;
const BLOCK: usize = 16;
const BLOCKS: usize = SIDE / BLOCK;

/// How far a texel's energy reaches. A row of the bell is padded to whole vectors.
const REACH: usize = 11;
type Bell = [[i16; 2 * REACH + 2]; 2 * REACH + 1];

/// The energy of a texel that has its value. A whole bell sums to less, so a free texel never reaches it.
const TAKEN: i16 = i16::MAX;

/// The four channels are one mask, mirrored and moved so that no two are alike near any texel.
pub(super) fn make() -> Vec<Texel> {
    let mask = mask();
    let at = |x: usize, y: usize| mask[y % SIDE * SIDE + x % SIDE];
    let texel = |x, y| [at(x, y), at(SIDE - x, y + 397), at(x + 611, SIDE - y), at(x + 283, y + 741)];
    (0..SIDE * SIDE).map(|index| texel(index % SIDE, index / SIDE)).collect()
}

fn mask() -> Vec<u8> {
    let bell = bell();
    // A little noise breaks ties, which would otherwise all go to a block's first corner.
    let mut energy: Vec<i16> = (0..SIDE * SIDE).map(|at| (random(20, at as u64) % 24) as i16).collect();
    let mut mask = vec![0; SIDE * SIDE];
    let mut blocks: Vec<_> = (0..BLOCKS * BLOCKS).collect();
    for value in 0..=u8::MAX {
        shuffle(&mut blocks, 100 + u64::from(value));
        for block in &blocks {
            let (x, y) = largest_void(&energy, block % BLOCKS * BLOCK, block / BLOCKS * BLOCK, value);
            mask[y * SIDE + x] = value;
            spread(&mut energy, &bell, x, y);
        }
    }
    mask
}

/// A Gaussian, on a shallow cone that keeps the first, sparse values apart.
fn bell() -> Bell {
    let height = |x: usize, y: usize| {
        let square = (x.abs_diff(REACH).pow(2) + y.abs_diff(REACH).pow(2)) as f32;
        let gaussian = f32::from_bits(maths::exp(&Direct, (-square / 5.0).to_bits().into()) as u32);
        let cone = (1.0 - square.sqrt() / (REACH + 1) as f32).max(0.0);
        if square == 0.0 { TAKEN } else { (1500.0 * gaussian + 40.0 * cone) as i16 }
    };
    std::array::from_fn(|y| std::array::from_fn(|x| height(x, y)))
}

/// The texel with the least energy in the block at (`left`, `top`). `turn` varies which row wins a tie.
fn largest_void(energy: &[i16], left: usize, top: usize, turn: u8) -> (usize, usize) {
    let row = |y: usize| &energy[y * SIDE + left..][..BLOCK];
    let halves = |y: usize| {
        let halves = row(y).as_chunks().0;
        (i16x8::from_array(halves[0]), i16x8::from_array(halves[1]))
    };
    let mut least = i16x8::splat(TAKEN);
    for y in top..top + BLOCK {
        let (first, second) = halves(y);
        least = least.min(first.min(second));
    }
    let least = least.reduce_min();
    let start = random(21, (top * SIDE + left + usize::from(turn) * SIDE * SIDE) as u64) as usize % BLOCK;
    let holds_least = |&y: &usize| {
        let (first, second) = halves(y);
        first.min(second).simd_eq(i16x8::splat(least)).any()
    };
    let y = (0..BLOCK).map(|step| top + (start + step) % BLOCK).find(holds_least).unwrap_or(top);
    (left + row(y).iter().position(|&energy| energy == least).unwrap_or(0), y)
}

fn spread(energy: &mut [i16], bell: &Bell, x: usize, y: usize) {
    let left = (x + SIDE - REACH) % SIDE;
    for (down, heights) in bell.iter().enumerate() {
        let row = &mut energy[(y + down + SIDE - REACH) % SIDE * SIDE..][..SIDE];
        if let Some(span) = row.get_mut(left..left + heights.len()) {
            let (span, heights) = (span.as_chunks_mut().0, heights.as_chunks().0);
            for part in 0..heights.len() {
                span[part] =
                    i16x8::from_array(span[part]).saturating_add(i16x8::from_array(heights[part])).to_array();
            }
        } else {
            for (across, &height) in heights.iter().enumerate() {
                let energy = &mut row[(left + across) % SIDE];
                *energy = energy.saturating_add(height);
            }
        }
    }
}
