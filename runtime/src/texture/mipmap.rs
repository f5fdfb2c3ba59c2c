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

pub(super) fn shrink(format: Format, source: &[u32], from: [usize; 3], target: &mut [u32], to: [usize; 3]) {
    match format {
        Format::Bytes | Format::Quads => resample(
            (source, from),
            (target, to),
            |word| word.to_le_bytes().map(f32::from),
            |colour| u32::from_le_bytes(colour.map(|part| (part + 0.5) as u8)),
        ),

        Format::Floats => resample(
            (source.as_chunks::<4>().0, from),
            (target.as_chunks_mut::<4>().0, to),
            |words| words.map(f32::from_bits),
            |colour| colour.map(f32::to_bits),
        ),
    }
}

fn resample<T: Copy>(
    (source, from): (&[T], [usize; 3]),
    (target, to): (&mut [T], [usize; 3]),
    decode: impl Fn(T) -> Colour,
    encode: impl Fn(Colour) -> T,
) {
    let [columns, rows, slices] = array::from_fn(|axis| taps(from[axis], to[axis]));
    let bilinear = |[below, above]: [&[T]; 2], x: &Tap, y: &Tap| {
        let along = |row: &[T]| blend(decode(row[x.between[0]]), decode(row[x.between[1]]), x.weight);
        blend(along(below), along(above), y.weight)
    };
    for (index, row) in target.chunks_exact_mut(to[0]).enumerate() {
        let (y, z) = (&rows[index % to[1]], &slices[index / to[1]]);
        let [near, far] =
            z.between.map(|z| y.between.map(|y| &source[(z * from[1] + y) * from[0]..][..from[0]]));
        for (texel, x) in row.iter_mut().zip(&columns) {
            let colour = bilinear(near, x, y);
            *texel =
                encode(if z.weight == 0.0 { colour } else { blend(colour, bilinear(far, x, y), z.weight) });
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
