//! The planes that H.264 and VP9 encode: BT.709 in limited range, with one chroma sample for each 2×2 pixels.

use std::io::{self, Write};

use wide::{i16x8, i32x4, u8x16};

use super::queue::Incoming;
use crate::batch::Size;

/// The weights of red, green and blue, in 32768ths. Those of chroma add up to 0, so that grey stays grey.
const Y: [i16; 3] = [5_983, 20_127, 2_032];
const CB: [i16; 3] = [-3_298, -11_094, 14_392];
const CR: [i16; 3] = [14_392, -13_072, -1_320];

/// How many pixels of a row are converted at a time.
const STEP: usize = 16;

/// Both sides must be even.
pub fn write(size: Size, frame: &mut Incoming, out: &mut impl Write) -> io::Result<()> {
    let width = size.width as usize;
    let mut chroma = [(); 2].map(|()| Vec::with_capacity(size.pixels() / 4 + STEP));
    let mut luma = [(); 2].map(|()| Vec::with_capacity(width + STEP));
    // Every strip has an even number of rows.
    frame.strips(|strip| {
        for pair in strip.bytes.chunks(8 * width) {
            let (upper, lower) = pair.split_at(4 * width);
            convert_rows([upper, lower], &mut luma, &mut chroma);
            luma.iter().try_for_each(|row| out.write_all(row))?;
        }
        Ok(())
    })?;
    chroma.iter().try_for_each(|plane| out.write_all(plane))
}

/// Replaces `luma` with that of two rows of RGBA, and adds one row to each plane of `chroma`.
fn convert_rows(rows: [&[u8]; 2], luma: &mut [Vec<u8>; 2], chroma: &mut [Vec<u8>; 2]) {
    let (width, chroma_start) = (rows[0].len() / 4, chroma[0].len());
    luma.iter_mut().for_each(Vec::clear);
    let [(upper, upper_rest), (lower, lower_rest)] = rows.map(<[u8]>::as_chunks);
    for (upper, lower) in upper.iter().zip(lower) {
        convert_block([upper, lower], luma, chroma);
    }
    let padded = |rest: &[u8]| std::array::from_fn(|at| rest.get(at).copied().unwrap_or(0));
    convert_block([&padded(upper_rest), &padded(lower_rest)], luma, chroma);
    luma.iter_mut().for_each(|row| row.truncate(width));
    chroma.iter_mut().for_each(|plane| plane.truncate(chroma_start + width / 2));
}

#[inline(always)]
fn convert_block(rows: [&[u8; 4 * STEP]; 2], luma: &mut [Vec<u8>; 2], chroma: &mut [Vec<u8>; 2]) {
    let (upper, lower) = (Pixels::load(rows[0]), Pixels::load(rows[1]));
    for (row, out) in [&upper, &lower].into_iter().zip(luma) {
        let levels = |at: usize| (row[at].weigh(Y) + i32x4::splat((16 << 15) + (1 << 14))) >> 15;
        let bytes = u8x16::narrow_i16x8(narrow(levels(0), levels(1)), narrow(levels(2), levels(3)));
        out.extend_from_slice(bytes.as_array());
    }
    for (weights, out) in [CB, CR].into_iter().zip(chroma) {
        let columns = |at: usize| upper[at].plus(lower[at]).weigh(weights).to_array();
        let levels = |at: usize| {
            let ([a, b, c, d], [e, f, g, h]) = (columns(at), columns(at + 1));
            let sums = i32x4::from_array([a, c, e, g]) + i32x4::from_array([b, d, f, h]);
            (sums + i32x4::splat((128 << 17) + (1 << 16))) >> 17
        };
        let levels = narrow(levels(0), levels(2));
        out.extend_from_slice(&u8x16::narrow_i16x8(levels, levels).as_array()[..STEP / 2]);
    }
}

#[inline(always)]
fn narrow(low: i32x4, high: i32x4) -> i16x8 {
    i16x8::from_i32x8_saturate(wide::bytemuck::cast([low, high]))
}

/// Four pixels, with red and blue side by side in each lane, and green and alpha likewise.
#[derive(Clone, Copy)]
struct Pixels {
    red_blue: i16x8,
    green_alpha: i16x8,
}

impl Pixels {
    #[inline(always)]
    fn load(rgba: &[u8; 4 * STEP]) -> [Self; 4] {
        let pairs: [i16x8; 4] = wide::bytemuck::cast(*rgba);
        let low_byte = i16x8::splat(0xff);
        let split = |pairs: i16x8| Self { red_blue: pairs & low_byte, green_alpha: (pairs >> 8) & low_byte };
        [split(pairs[0]), split(pairs[1]), split(pairs[2]), split(pairs[3])]
    }

    #[inline(always)]
    fn plus(self, other: Self) -> Self {
        Self { red_blue: self.red_blue + other.red_blue, green_alpha: self.green_alpha + other.green_alpha }
    }

    #[inline(always)]
    fn weigh(self, [red, green, blue]: [i16; 3]) -> i32x4 {
        let pair = |a, b| i16x8::from_array([a, b, a, b, a, b, a, b]);
        self.red_blue.dot(pair(red, blue)) + self.green_alpha.dot(pair(green, 0))
    }
}

#[test]
fn planes_follow_the_standards_formula() {
    let mut dice = fastrand::Rng::with_seed(1);
    for width in [2, 14, 16, 18, 50] {
        let level = |dice: &mut fastrand::Rng| [0, 255, dice.u8(..)][dice.usize(..3)];
        let rows = [(); 2].map(|()| (0..4 * width).map(|_| level(&mut dice)).collect::<Vec<_>>());
        let (mut luma, mut chroma) = ([vec![1], vec![2]], [vec![7], vec![7]]);
        convert_rows([&rows[0], &rows[1]], &mut luma, &mut chroma);
        assert_eq!([luma[1].len(), chroma[1].len()], [width, 1 + width / 2]);

        let exact = |row: usize, x: usize| {
            let [r, g, b] = [0, 1, 2].map(|at| f64::from(rows[row][4 * x + at]) / 255.0);
            let y = 0.2126 * r + 0.7152 * g + 0.0722 * b;
            [16.0 + 219.0 * y, 128.0 + 224.0 * (b - y) / 1.8556, 128.0 + 224.0 * (r - y) / 1.5748]
        };
        for (row, x) in (0..2).flat_map(|row| (0..width).map(move |x| (row, x))) {
            assert!((f64::from(luma[row][x]) - exact(row, x)[0]).abs() < 0.52);
        }
        for (plane, x) in (0..2).flat_map(|plane| (0..width / 2).map(move |x| (plane, x))) {
            let block = [(0, 2 * x), (0, 2 * x + 1), (1, 2 * x), (1, 2 * x + 1)];
            let mean = block.iter().map(|&(row, x)| exact(row, x)[1 + plane]).sum::<f64>() / 4.0;
            assert!((f64::from(chroma[plane][1 + x]) - mean).abs() < 0.52);
        }
    }
}
