//! Brings a drawn picture to the brightness and contrast of the real one, which shaders are tuned to.

use super::Texel;
use super::cube::direction;

/// Clamping to a byte undoes part of each correction, so it is repeated.
const ROUNDS: usize = 16;

/// Gives each colour channel its `mean` and standard `deviation`.
pub(super) fn picture(texels: &mut [Texel], mean: [u8; 3], deviation: [u8; 3]) {
    for channel in 0..3 {
        let mut counts = [0; 256];
        for texel in texels.iter() {
            counts[usize::from(texel[channel])] += 1;
        }
        let table = levels(&counts, mean[channel].into(), deviation[channel].into());
        for texel in texels.iter_mut() {
            texel[channel] = table[usize::from(texel[channel])];
        }
    }
}

/// What each byte must become to give a histogram that `mean` and `deviation`.
fn levels(counts: &[u32; 256], mean: f64, deviation: f64) -> [u8; 256] {
    let level = |byte: usize, gain: f64, lift: f64| (byte as f64 * gain + lift).clamp(0.0, 255.0);
    let (mut gain, mut lift) = (1.0, 0.0);
    for _ in 0..ROUNDS {
        let (found_mean, found_deviation) = moments(counts, |byte| level(byte, gain, lift));
        let change = deviation / found_deviation;
        gain *= change;
        lift = (lift - found_mean) * change + mean;
    }
    std::array::from_fn(|byte| (level(byte, gain, lift) + 0.5) as u8)
}

/// The mean and standard deviation of a histogram whose bytes stand for `level`.
fn moments(counts: &[u32; 256], level: impl Fn(usize) -> f64) -> (f64, f64) {
    let (mut total, mut sum, mut squares) = (0.0, 0.0, 0.0);
    for (byte, &count) in counts.iter().enumerate() {
        let (count, level) = (f64::from(count), level(byte));
        total += count;
        sum += count * level;
        squares += count * level * level;
    }
    let mean = sum / total;
    (mean, (squares / total - mean * mean).sqrt())
}

/// Gives six faces of `side` the `means` of all faces, of +Y and of -Y. The exposure changes smoothly
/// with height, so the faces still meet.
pub(super) fn cube(texels: &mut [Texel], side: usize, means: [[u8; 3]; 3]) {
    let face = side * side;
    // The exposures are fitted to about a thousand texels a face. An odd step favours no column.
    let step = (face / 1024) | 1;
    let sample: Vec<_> =
        (0..6 * face).step_by(step).map(|at| (at / face, zones(at, side), texels[at])).collect();
    let exposures = [0, 1, 2].map(|channel| {
        let [all, top, bottom] = means.map(|mean| f32::from(mean[channel]));
        let wanted = [(6.0 * all - top - bottom) / 4.0, top, bottom];
        let mut exposures = [1.0; 3];
        for _ in 0..ROUNDS {
            let (mut sums, mut counts) = ([0.0; 3], [0.0; 3]);
            for &(face, zones, texel) in &sample {
                let zone = [0, 0, 1, 2, 0, 0][face];
                sums[zone] += expose(texel[channel], zones, exposures);
                counts[zone] += 1.0;
            }
            for zone in 0..3 {
                exposures[zone] *= wanted[zone] * counts[zone] / sums[zone];
            }
        }
        exposures
    });
    for (at, texel) in texels.iter_mut().enumerate() {
        let zones = zones(at, side);
        for channel in 0..3 {
            texel[channel] = (expose(texel[channel], zones, exposures[channel]) + 0.5) as u8;
        }
        texel[3] = u8::MAX;
    }
}

/// How far a texel belongs to the sides, the top and the bottom. The three sum to 1.
fn zones(index: usize, side: usize) -> [f32; 3] {
    let height = direction(index, side)[1];
    let ramp = ((height.abs() - 0.25) / 0.6).clamp(0.0, 1.0);
    let polar = ramp * ramp * (3.0 - 2.0 * ramp);
    if height > 0.0 { [1.0 - polar, polar, 0.0] } else { [1.0 - polar, 0.0, polar] }
}

/// Darkening bends the curve, so that the sky and the lamps stay white.
fn expose(byte: u8, zones: [f32; 3], exposures: [f32; 3]) -> f32 {
    let gain = zones[0] * exposures[0] + zones[1] * exposures[1] + zones[2] * exposures[2];
    let level = f32::from(byte);
    (level * gain / (1.0 - (1.0 - gain).max(0.0) * level / 255.0)).min(255.0)
}
