//! The directions of a cube map's texels, and blurring across its faces.

use super::Texel;

/// The side at which a scene is drawn for blurring, and the side to which that is first averaged.
pub(super) const SIDE_BEFORE_BLUR: u32 = 96;
const COARSE: usize = 24;

/// The cosine of the angle at which the blur's weight reaches 0.
const REACH: f32 = 0.94;

/// Where texel `index` of six faces of `side` lies on the cube from -1 to 1, as in `shaders/cube.glsl`.
fn place(index: usize, side: usize) -> [f32; 3] {
    let [s, t] = [index % side, index / side % side].map(|at| (2 * at + 1) as f32 / side as f32 - 1.0);
    [[1.0, -t, -s], [-1.0, -t, s], [s, 1.0, t], [s, -1.0, -t], [s, -t, 1.0], [-s, -t, -1.0]]
        [index / (side * side)]
}

fn dot(a: [f32; 3], b: [f32; 3]) -> f32 {
    a[0] * b[0] + a[1] * b[1] + a[2] * b[2]
}

/// The unit vector towards texel `index` of six faces of `side`.
pub(super) fn direction(index: usize, side: usize) -> [f32; 3] {
    let place = place(index, side);
    let length = dot(place, place).sqrt();
    [place[0] / length, place[1] / length, place[2] / length]
}

/// A patch of the scene.
struct Patch {
    direction: [f32; 3],
    solid_angle: f32,
    /// Squared bytes, which add up about as light does.
    light: [f32; 3],
}

fn patches(texels: &[Texel]) -> Vec<Patch> {
    let side = SIDE_BEFORE_BLUR as usize;
    let step = side / COARSE;
    let patch = |index: usize| {
        let corner = index / COARSE * step * side + index % COARSE * step;
        let within = (0..step * step).map(|at| texels[corner + at / step * side + at % step]);
        let mean_square = |channel: usize| {
            // Alpha is the glare of a light, which so spreads further than what is merely white.
            let squares =
                within.clone().map(|texel| u32::from(texel[channel]).pow(2) * (8 + u32::from(texel[3])) / 8);
            squares.sum::<u32>() as f32 / (step * step) as f32
        };
        let square = dot(place(index, COARSE), place(index, COARSE));
        Patch {
            direction: direction(index, COARSE),
            solid_angle: 1.0 / (square * square.sqrt()),
            light: [0, 1, 2].map(mean_square),
        }
    };
    (0..6 * COARSE * COARSE).map(patch).collect()
}

/// Six faces of `side`, each texel an average over the directions around it, so no edge shows.
pub(super) fn blur(texels: &[Texel], side: usize) -> Vec<Texel> {
    /// A run of texels shares one list of patches, taken within this cosine of its middle.
    const RUN: usize = 8;
    const RUN_REACH: f32 = 0.88;
    let patches = patches(texels);
    let mut blurred = Vec::with_capacity(6 * side * side);
    for first in (0..6 * side * side).step_by(RUN) {
        let middle = direction(first + RUN / 2, side);
        let near: Vec<_> = patches.iter().filter(|patch| dot(patch.direction, middle) > RUN_REACH).collect();
        blurred.extend((first..first + RUN).map(|index| average(&near, direction(index, side))));
    }
    blurred
}

fn average(patches: &[&Patch], direction: [f32; 3]) -> Texel {
    let (mut red, mut green, mut blue, mut total) = (0.0, 0.0, 0.0, 0.0);
    for patch in patches {
        let nearness = (dot(patch.direction, direction) - REACH).max(0.0);
        let weight = nearness * nearness * nearness * patch.solid_angle;
        red += weight * patch.light[0];
        green += weight * patch.light[1];
        blue += weight * patch.light[2];
        total += weight;
    }
    let byte = |sum: f32| ((sum / total).sqrt() + 0.5) as u8;
    [byte(red), byte(green), byte(blue), u8::MAX]
}
