//! Where a pixel is sampled, and how its samples become one colour.

use super::block::sample_pattern;
use crate::options::Options;

pub(super) struct Samples {
    /// From 0 to 1 across the pixel.
    pub positions: Vec<[f32; 2]>,
    clamps: bool,
    weighs: bool,
}

impl Samples {
    pub fn new(options: &Options) -> Self {
        let positions = sample_pattern(options.samples.max(1));
        Self { positions, clamps: options.clamp_samples, weighs: options.weigh_samples }
    }

    pub fn centre() -> Self {
        Self { positions: vec![[0.5; 2]], clamps: false, weighs: false }
    }

    #[inline]
    pub fn add(&self, sum: &mut [f32; 4], mut sample: [f32; 4], must_clamp: bool) {
        if self.clamps || must_clamp {
            // `max` comes first so that a NaN counts as 0.
            sample = sample.map(|component| 0f32.max(component).clamp(0.0, 1.0));
        }
        let weight = if self.weighs { sample[3] } else { 1.0 };
        for (component, weight) in [weight, weight, weight, 1.0].into_iter().enumerate() {
            sum[component] += sample[component] * weight;
        }
    }

    pub fn average(&self, [red, green, blue, alpha]: [f32; 4]) -> [f32; 4] {
        let count = self.positions.len() as f32;
        let weight = if self.weighs && alpha != 0.0 { alpha } else { count };
        [red / weight, green / weight, blue / weight, alpha / count]
    }
}
