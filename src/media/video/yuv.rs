//! From 8-bit 4:2:0 planes to RGBA, in 16-bit integers: the same bytes on every machine, and quick on all.

use rayon::prelude::*;
use wide::{i16x8, u8x16};

/// How red, green and blue were mixed into luma.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::media) enum Matrix {
    Bt601,
    Bt709,
    Bt2020,
    Smpte240,
    Fcc,
}

impl Matrix {
    /// From ffprobe's `color_space`. With no tag, players take high definition for BT.709 and the rest for BT.601.
    pub(super) fn tagged(tag: &str, [width, height]: [u32; 2]) -> Self {
        match tag {
            "bt470bg" | "smpte170m" => Self::Bt601,
            "bt709" => Self::Bt709,
            "bt2020nc" | "bt2020c" => Self::Bt2020,
            "smpte240m" => Self::Smpte240,
            "fcc" => Self::Fcc,
            _ if width >= 1280 || height >= 720 => Self::Bt709,
            _ => Self::Bt601,
        }
    }

    /// What ffmpeg's scaler calls it.
    pub(super) fn name(self) -> &'static str {
        match self {
            Self::Bt601 => "bt601",
            Self::Bt709 => "bt709",
            Self::Bt2020 => "bt2020",
            Self::Smpte240 => "smpte240m",
            Self::Fcc => "fcc",
        }
    }

    /// The shares of red and of blue.
    fn shares(self) -> (f64, f64) {
        match self {
            Self::Bt601 => (0.299, 0.114),
            Self::Bt709 => (0.2126, 0.0722),
            Self::Bt2020 => (0.2627, 0.0593),
            Self::Smpte240 => (0.212, 0.087),
            Self::Fcc => (0.30, 0.11),
        }
    }
}

#[derive(Clone, Copy, Debug)]
pub(in crate::media) struct Yuv {
    pub(super) matrix: Matrix,
    pub(super) is_full_range: bool,
    /// Whether a chroma sample lies between its two columns, as in JPEG, and not on the left one.
    pub(super) is_centred: bool,
}

/// Levels have 7 bits after the point and factors 13, so the high half of their product has 4.
struct Factors {
    black: i16x8,
    luma: i16x8,
    red_from_v: i16x8,
    green_from_u: i16x8,
    green_from_v: i16x8,
    blue_from_u: i16x8,
}

impl Yuv {
    pub(super) fn bytes(width: usize, height: usize) -> usize {
        width * height + 2 * width.div_ceil(2) * height.div_ceil(2)
    }

    fn factors(self) -> Factors {
        let (red, blue) = self.matrix.shares();
        let green = 1.0 - red - blue;
        let (black, luma, chroma) =
            if self.is_full_range { (0, 1.0, 2.0) } else { (16, 255.0 / 219.0, 255.0 / 112.0) };
        let fixed = |factor: f64| i16x8::splat((factor * 8192.0).round() as i16);
        Factors {
            black: i16x8::splat(black),
            luma: fixed(luma),
            red_from_v: fixed(chroma * (1.0 - red)),
            green_from_u: fixed(-chroma * (1.0 - blue) * blue / green),
            green_from_v: fixed(-chroma * (1.0 - red) * red / green),
            blue_from_u: fixed(chroma * (1.0 - blue)),
        }
    }

    /// Fills `words` on the threads of the current pool. Chroma is interpolated linearly.
    pub(super) fn to_rgba(self, planes: &[u8], words: &mut [u32], width: usize, vflip: bool) {
        let (factors, height) = (self.factors(), words.len() / width);
        let (luma, chroma) = planes.split_at(words.len());
        let (u, v) = chroma.split_at(chroma.len() / 2);
        let scratch = || [(); 2].map(|()| vec![0; width.div_ceil(16) * 8 + 2]);
        let rows = words.par_chunks_mut(width).enumerate().with_min_len(32);
        rows.for_each_init(scratch, |[row_u, row_v], (place, words)| {
            let y = if vflip { height - 1 - place } else { place };
            chroma_row(u, width.div_ceil(2), y, row_u);
            chroma_row(v, width.div_ceil(2), y, row_v);
            let (whole, rest) = words.as_chunks_mut::<16>();
            let (whole_luma, rest_luma) = luma[y * width..][..width].as_chunks::<16>();
            for (step, (words, luma)) in whole.iter_mut().zip(whole_luma).enumerate() {
                *words = self.sixteen(&factors, *luma, &row_u[8 * step..], &row_v[8 * step..]);
            }
            if !rest.is_empty() {
                let (mut padded, at) = ([0; 16], 8 * whole.len());
                padded[..rest.len()].copy_from_slice(rest_luma);
                rest.copy_from_slice(
                    &self.sixteen(&factors, padded, &row_u[at..], &row_v[at..])[..rest_luma.len()],
                );
            }
        });
    }

    /// Sixteen pixels. `u` and `v` start one sample to the left of the first.
    #[inline(always)]
    fn sixteen(self, factors: &Factors, luma: [u8; 16], u: &[i16], v: &[i16]) -> [u32; 16] {
        let ([even_u, odd_u], [even_v, odd_v]) = (self.spread(u), self.spread(v));
        let pairs: i16x8 = wide::bytemuck::cast(luma);
        let low_byte = i16x8::splat(0xff);
        let even = factors.apply(pairs & low_byte, even_u, even_v);
        let odd = factors.apply(pairs >> 8 & low_byte, odd_u, odd_v);
        let [red, green, blue] = [0, 1, 2].map(|part| {
            let bytes = |levels: i16x8| u8x16::narrow_i16x8(levels, levels);
            u8x16::interleave_low(bytes(even[part]), bytes(odd[part]))
        });
        let alpha = u8x16::splat(u8::MAX);
        let (low, high) = (u8x16::interleave_low, u8x16::interleave_high);
        let [first, second] = [low(red, blue), high(red, blue)];
        let [third, fourth] = [low(green, alpha), high(green, alpha)];
        wide::bytemuck::cast([
            low(first, third),
            high(first, third),
            low(second, fourth),
            high(second, fourth),
        ])
    }

    /// The chroma of eight even columns and of eight odd ones.
    #[inline(always)]
    fn spread(self, row: &[i16]) -> [i16x8; 2] {
        let at = |start: usize| i16x8::from_slice_unaligned(&row[start..start + 8]);
        let (left, own, right) = (at(0), at(1), at(2));
        if self.is_centred {
            [(own + own + own + left) << 3, (own + own + own + right) << 3]
        } else {
            [own << 5, (own + right) << 4]
        }
    }
}

impl Factors {
    #[inline(always)]
    fn apply(&self, luma: i16x8, u: i16x8, v: i16x8) -> [i16x8; 3] {
        let times = i16x8::mul_keep_high;
        // Half a level rounds, and one more makes up for the products being cut off.
        let grey = times((luma - self.black) << 7, self.luma) + i16x8::splat(9);
        let green = times(u, self.green_from_u) + times(v, self.green_from_v);
        [
            (grey + times(v, self.red_from_v)) >> 4,
            (grey + green) >> 4,
            (grey + times(u, self.blue_from_u)) >> 4,
        ]
    }
}

/// Four times the signed chroma at luma row `y`, with the samples at both ends repeated.
fn chroma_row(plane: &[u8], width: usize, y: usize, row: &mut [i16]) {
    let near = y / 2;
    let far =
        if y.is_multiple_of(2) { near.saturating_sub(1) } else { (near + 1).min(plane.len() / width - 1) };
    let [near, far] = [near, far].map(|number| &plane[number * width..][..width]);
    for ((level, &near), &far) in row[1..].iter_mut().zip(near).zip(far) {
        *level = 3 * i16::from(near) + i16::from(far) - 512;
    }
    (row[0], row[width + 1]) = (row[1], row[width]);
}

#[test]
fn every_size_and_matrix_is_within_rounding_of_the_formula() {
    let mut dice = fastrand::Rng::with_seed(1);
    for case in 0..200 {
        let (width, height) = (dice.usize(1..40), dice.usize(1..7));
        let matrix = [Matrix::Bt601, Matrix::Bt709, Matrix::Bt2020][case % 3];
        let yuv = Yuv { matrix, is_full_range: dice.bool(), is_centred: dice.bool() };
        let planes: Vec<u8> = (0..Yuv::bytes(width, height)).map(|_| dice.u8(..)).collect();
        let mut words = vec![0; width * height];
        yuv.to_rgba(&planes, &mut words, width, false);
        let (columns, rows) = (width.div_ceil(2), height.div_ceil(2));
        for (index, word) in words.into_iter().enumerate() {
            let taps = |at: f64, count: usize| {
                let inside = |cell: f64| cell.clamp(0.0, (count - 1) as f64) as usize;
                [(inside(at.floor()), 1.0 - (at - at.floor())), (inside(at.floor() + 1.0), at - at.floor())]
            };
            let x = (index % width) as f64 / 2.0 - if yuv.is_centred { 0.25 } else { 0.0 };
            let [u, v] = [0, 1].map(|plane| {
                let mut sum = -128.0;
                for (row, down) in taps((index / width) as f64 / 2.0 - 0.25, rows) {
                    for (column, across) in taps(x, columns) {
                        sum += down
                            * across
                            * f64::from(planes[width * height + (plane * rows + row) * columns + column]);
                    }
                }
                if yuv.is_full_range { sum } else { sum * 255.0 / 224.0 }
            });
            let luma = f64::from(planes[index]);
            let luma = if yuv.is_full_range { luma } else { (luma - 16.0) * 255.0 / 219.0 };
            let (red_share, blue_share) = matrix.shares();
            let (red, blue) = (luma + 2.0 * (1.0 - red_share) * v, luma + 2.0 * (1.0 - blue_share) * u);
            let green = (luma - red_share * red - blue_share * blue) / (1.0 - red_share - blue_share);
            for (found, exact) in word.to_le_bytes().into_iter().zip([red, green, blue, 255.0]) {
                assert!(
                    (f64::from(found) - exact.clamp(0.0, 255.0)).abs() < 0.66,
                    "{yuv:?}: {found} for {exact}"
                );
            }
        }
    }
}
