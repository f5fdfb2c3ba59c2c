//! Makes each level from the one before by linear filtering at the new texels' centres.
//!
//! That averages pairs along an even side, and needs no special case for an odd one.

use std::array;

use super::Format;

type Colour = [f32; 4];

/// The two source positions that a target position lies between, and the weight of the second.
struct Tap {
    between: [usize; 2],
    weight: f32,
}

pub(super) struct Shrinker<'a> {
    format: Format,
    source: &'a [u32],
    from: [usize; 3],
    /// For each column, row and slice of the new level.
    taps: [Vec<Tap>; 3],
}

impl<'a> Shrinker<'a> {
    pub fn new(format: Format, source: &'a [u32], from: [usize; 3], to: [usize; 3]) -> Self {
        Self { format, source, from, taps: array::from_fn(|axis| taps(from[axis], to[axis])) }
    }

    /// Computes a row of the new level. Rows are numbered through all its slices.
    pub fn fill(&self, number: usize, row: &mut [u32]) {
        match self.format {
            Format::Bytes | Format::Quads | Format::Video => self.resample(
                self.source,
                (number, row),
                |word| word.to_le_bytes().map(f32::from),
                |colour| u32::from_le_bytes(colour.map(|part| (part + 0.5) as u8)),
            ),
            Format::Floats => self.resample(
                self.source.as_chunks::<4>().0,
                (number, row.as_chunks_mut::<4>().0),
                |words| words.map(f32::from_bits),
                |colour| colour.map(f32::to_bits),
            ),
        }
    }

    fn resample<T: Copy>(
        &self,
        source: &[T],
        (number, row): (usize, &mut [T]),
        decode: impl Fn(T) -> Colour,
        encode: impl Fn(Colour) -> T,
    ) {
        let ([columns, rows, slices], [width, height, _]) = (&self.taps, self.from);
        let (y, z) = (&rows[number % rows.len()], &slices[number / rows.len()]);
        let bilinear = |[below, above]: [&[T]; 2], x: &Tap| {
            let along = |row: &[T]| blend(decode(row[x.between[0]]), decode(row[x.between[1]]), x.weight);
            blend(along(below), along(above), y.weight)
        };
        let [near, far] = z.between.map(|z| y.between.map(|y| &source[(z * height + y) * width..][..width]));
        for (texel, x) in row.iter_mut().zip(columns) {
            let colour = bilinear(near, x);
            *texel = encode(if z.weight == 0.0 { colour } else { blend(colour, bilinear(far, x), z.weight) });
        }
    }
}

fn taps(from: usize, to: usize) -> Vec<Tap> {
    let tap = |index| {
        let position = (index as f64 + 0.5) * from as f64 / to as f64 - 0.5;
        let first = position as usize;
        Tap { between: [first, (first + 1).min(from - 1)], weight: position.fract() as f32 }
    };
    (0..to).map(tap).collect()
}

#[inline(always)]
fn blend(a: Colour, b: Colour, weight: f32) -> Colour {
    array::from_fn(|part| a[part] + (b[part] - a[part]) * weight)
}
