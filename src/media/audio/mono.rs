//! A signal as the analyser hears it: mixed to one channel, at 44,100 samples a second.

use std::f64::consts::PI;
use std::sync::atomic::AtomicBool;

use super::{RATE, Signal};
use crate::program::diagnostic::Error;

/// How many of its zeros the resampler's windowed sinc spans on each side.
const ZEROS: usize = 12;

/// How many of the sinc's values are tabulated from one zero to the next.
const STEPS: usize = 256;

/// Successive reads overlap, so at least this many samples are kept.
const KEPT: usize = 1 << 16;

pub(super) struct Mono {
    pub signal: Box<dyn Signal>,
    /// Empty if the signal has the right rate.
    sinc: Vec<f64>,
    /// The number of the first of `samples`.
    start: i64,
    samples: Vec<f32>,
}

impl Mono {
    pub fn new(signal: Box<dyn Signal>) -> Self {
        let value = |step: usize| {
            let angle = PI * step as f64 / STEPS as f64;
            let window = 0.5 + 0.5 * libm::cos(angle / ZEROS as f64);
            if step == 0 { 1.0 } else { window * libm::sin(angle) / angle }
        };
        let sinc = if signal.rate() == RATE { Vec::new() } else { (0..=ZEROS * STEPS).map(value).collect() };
        Self { signal, sinc, start: 0, samples: Vec::new() }
    }

    pub fn read(&mut self, first: i64, count: usize, cancel: &AtomicBool) -> Result<&[f32], Error> {
        if !(self.start..=self.start + self.samples.len() as i64).contains(&first) {
            self.start = first;
            self.samples.clear();
        } else if first - self.start > 2 * KEPT as i64 {
            self.samples.drain(..KEPT);
            self.start += KEPT as i64;
        }
        let (end, wanted_end) = (self.start + self.samples.len() as i64, first + count as i64);
        if end < wanted_end {
            let more = match self.sinc.is_empty() {
                true => self.mixed(end, wanted_end, cancel)?,
                false => self.resampled(end, wanted_end, cancel)?,
            };
            self.samples.extend(more);
        }
        Ok(&self.samples[(first - self.start) as usize..][..count])
    }

    fn mixed(&mut self, first: i64, end: i64, cancel: &AtomicBool) -> Result<Vec<f32>, Error> {
        let mut stereo = vec![[0.0; 2]; (end - first) as usize];
        self.signal.read(first, &mut stereo, cancel)?;
        let mix = |[left, right]: [f32; 2]| 0.5 * (left + right);
        Ok(stereo.into_iter().map(mix).map(|sample| if sample.is_finite() { sample } else { 0.0 }).collect())
    }

    fn resampled(&mut self, first: i64, end: i64, cancel: &AtomicBool) -> Result<Vec<f32>, Error> {
        let (from, to) = (i128::from(self.signal.rate()), i128::from(RATE));
        // Going down in rate, the sinc widens, to keep out what the new rate cannot hold.
        let width = (from as f64 / to as f64).max(1.0);
        let reach = (ZEROS as f64 * width).ceil() as i64;
        let source_of = |number: i64| (i128::from(number) * from).div_euclid(to) as i64;
        let source_start = source_of(first) - reach;
        let source = self.mixed(source_start, source_of(end) + reach + 1, cancel)?;
        let mut samples = Vec::new();
        for number in first..end {
            let fraction = (i128::from(number) * from).rem_euclid(to) as f64 / to as f64;
            let near = &source[(source_of(number) - reach - source_start) as usize..];
            let (mut sum, mut total) = (0.0, 0.0);
            for (offset, &sample) in (-reach..=reach).zip(near) {
                let at = (offset as f64 - fraction).abs() * (STEPS as f64 / width);
                let step = at as usize;
                if let Some(&[below, above]) = self.sinc.get(step..step + 2) {
                    let weight = below + (above - below) * (at - step as f64);
                    (sum, total) = (sum + weight * f64::from(sample), total + weight);
                }
            }
            samples.push((sum / total) as f32);
        }
        Ok(samples)
    }
}
