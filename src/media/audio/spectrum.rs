//! The magnitudes that WebAudio's `AnalyserNode` finds in a window of samples.
//!
//! The FFT is written out here because the fast ones choose their arithmetic by the CPU.

use std::f64::consts::TAU;
use std::sync::LazyLock;

/// The samples in a window.
pub(super) const WINDOW: usize = 2048;

/// The bins that the texture keeps: the lower half.
pub(super) const BINS: usize = 512;

/// The cosine and sine of each `WINDOW`th of a turn.
static CIRCLE: LazyLock<Vec<[f64; 2]>> = LazyLock::new(|| {
    let angles = (0..WINDOW).map(|step| TAU * step as f64 / WINDOW as f64);
    angles.map(|angle| [libm::cos(angle), libm::sin(angle)]).collect()
});

pub(super) fn magnitudes(samples: &[f32]) -> Vec<f64> {
    let circle = &CIRCLE[..];
    let mut values = vec![[0.0; 2]; WINDOW];
    for (index, &sample) in samples.iter().enumerate() {
        let blackman = 0.42 - 0.5 * circle[index][0] + 0.08 * circle[2 * index % WINDOW][0];
        values[index.reverse_bits() >> (usize::BITS - WINDOW.ilog2())][0] = f64::from(sample) * blackman;
    }
    for half in (0..WINDOW.ilog2()).map(|level| 1 << level) {
        for group in values.chunks_exact_mut(2 * half) {
            let (even, odd) = group.split_at_mut(half);
            for ((a, b), [cos, sin]) in even.iter_mut().zip(odd).zip(circle.iter().step_by(WINDOW / 2 / half))
            {
                let turned = [b[0] * cos + b[1] * sin, b[1] * cos - b[0] * sin];
                (*a, *b) = ([a[0] + turned[0], a[1] + turned[1]], [a[0] - turned[0], a[1] - turned[1]]);
            }
        }
    }
    values[..BINS]
        .iter()
        .map(|[real, imaginary]| (real * real + imaginary * imaginary).sqrt() / WINDOW as f64)
        .collect()
}
