//! The points at which a pass is run, and its pixels' inputs there.

use crate::program::link::PixelInputs;

/// The points at which a pass is run.
#[derive(Clone, Copy, Debug)]
pub(super) struct Grid {
    pub width: u32,
    pub height: u32,
    /// The distance between points, in pixels.
    pub step: f32,
    /// Which face of a cube this is, in OpenGL's order.
    pub face: Option<u8>,
}

impl Grid {
    pub fn flat([width, height]: [u32; 2]) -> Self {
        Self { width, height, step: 1.0, face: None }
    }

    /// `within` is the place in the pixel, from 0 to 1 on each axis.
    pub fn inputs(&self, (column, row): (u32, u32), within: [f32; 2]) -> PixelInputs {
        let (x, y) = ((column as f32 + within[0]) * self.step, (row as f32 + within[1]) * self.step);
        let Some(face) = self.face else { return [x, y, 0.0, 0.0, 0.0] };
        let (s, t) = (2.0 * x / self.width as f32 - 1.0, 2.0 * y / self.height as f32 - 1.0);
        let direction =
            [[1.0, -t, -s], [-1.0, -t, s], [s, 1.0, t], [s, -1.0, -t], [s, -t, 1.0], [-s, -t, -1.0]];
        let length = (s * s + t * t + 1.0).sqrt();
        let [dx, dy, dz] = direction[usize::from(face)].map(|component: f32| component / length);
        [x, y, dx, dy, dz]
    }
}

/// Where the samples of a pixel lie: on a square grid if `count` allows, else on a lattice with one
/// sample in each of `count` rows and columns.
pub(super) fn sample_pattern(count: u32) -> Vec<[f32; 2]> {
    let centre = |cell: u32, cells: u32| (cell as f32 + 0.5) / cells as f32;
    let side = count.isqrt();
    if side * side == count {
        return (0..count).map(|i| [centre(i % side, side), centre(i / side, side)]).collect();
    }
    let coprime = |&stride: &u32| {
        (2..=stride).all(|factor| !stride.is_multiple_of(factor) || !count.is_multiple_of(factor))
    };
    let stride = ((count * 38).div_ceil(100)..).find(coprime).unwrap_or(1);
    (0..count).map(|i| [centre(i, count), centre(i * stride % count, count)]).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn samples_balance_on_the_centre() {
        for count in 1..40 {
            for axis in 0..2 {
                let mean = sample_pattern(count).iter().map(|point| point[axis]).sum::<f32>() / count as f32;
                assert!((mean - 0.5).abs() < 1e-5, "{count} samples have their mean at {mean}");
            }
        }
    }
}
