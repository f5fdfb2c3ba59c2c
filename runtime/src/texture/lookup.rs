//! The lookups that shaders make, and their choice of level.

use super::filter::{Place, blend, linear, nearest};
use super::layout::{Image, LAST_LEVEL, Texels, header};
use super::{Dimension, Filter, Sampler};
use crate::Arithmetic;

/// Which level a lookup asks for. Only [`Filter::Mipmap`] heeds it.
#[derive(Clone, Copy, Debug)]
pub enum Level<V> {
    /// Level 0.
    Base,
    /// A level given as a float.
    Explicit(V),
    /// The level whose texels are about one pixel apart.
    Gradients {
        /// How the coordinates change to the next pixel on the right.
        dx: [V; 3],
        /// How they change to the next pixel above.
        dy: [V; 3],
        /// Added to the level.
        bias: V,
    },
}

/// The filtered colour at `coordinates`. A flat texture ignores the third.
pub fn sample<A: Texels>(
    m: &A,
    channel: u8,
    sampler: Sampler,
    coordinates: [A::Value; 3],
    level: Level<A::Value>,
) -> [A::Value; 4] {
    let place = Place::new(m, sampler, coordinates);
    let base = Image::new(m, channel, sampler, m.int(0));
    let may_be_positive = |level| m.known(level).is_none_or(|bits| f32::from_bits(bits as u32) > 0.0);
    let colour = match (sampler.filter, level) {
        (Filter::Nearest, _) => base.read(m, nearest(m, &base, place)),
        (Filter::Mipmap, Level::Explicit(level)) if may_be_positive(level) => {
            trilinear(m, channel, sampler, place, level)
        }
        (Filter::Mipmap, Level::Gradients { dx, dy, bias }) => {
            let [along_x, along_y] = [dx, dy].map(|step| squared_texels(m, &base, place, coordinates, step));
            let level = m.fma(rough_log2(m, m.greater(along_x, along_y)), m.float(0.5), bias);
            trilinear(m, channel, sampler, place, level)
        }
        _ => linear(m, &base, place),
    };
    base.normalise(m, colour, sampler.filter != Filter::Nearest)
}

/// The texel at an integer position and level, or zeros if there is none. A cube's third is the face.
pub fn texel<A: Texels>(
    m: &A,
    channel: u8,
    sampler: Sampler,
    position: [A::Value; 3],
    level: A::Value,
) -> [A::Value; 4] {
    let bounded_level = m.uint_min(level, header(m, channel, LAST_LEVEL));
    let image = Image::new(m, channel, sampler, bounded_level);
    let mut inside = m.int_eq(bounded_level, level);
    let mut bounded = |axis: usize| {
        let cell = m.uint_min(position[axis], m.int_sub(image.size[axis], m.int(1)));
        inside = m.and(inside, m.int_eq(cell, position[axis]));
        cell
    };
    let index =
        image.index(m, bounded(0), bounded(1), (sampler.dimension != Dimension::Flat).then(|| bounded(2)));
    image.normalise(m, image.read(m, index), false).map(|part| m.select(inside, part, m.float(0.0)))
}

/// The width, height and depth of an integer level, whether or not the texture has it.
pub fn size<A: Texels>(m: &A, channel: u8, sampler: Sampler, level: A::Value) -> [A::Value; 3] {
    Image::new(m, channel, sampler, m.uint_min(level, m.int(31))).size
}

fn trilinear<A: Texels>(
    m: &A,
    channel: u8,
    sampler: Sampler,
    place: Place<A::Value>,
    level: A::Value,
) -> [A::Value; 4] {
    let level = m.lesser(m.greater(level, m.float(0.0)), m.int_to_float(header(m, channel, LAST_LEVEL)));
    let (finer, weight) = (m.float_to_int(level), m.sub(level, m.floor(level)));
    let at = |level| linear(m, &Image::new(m, channel, sampler, level), place);
    let colour = at(finer);
    // Rounding up, not adding one, keeps lanes with no weight within the last level.
    let both = || blend(m, colour, at(m.float_to_int(m.ceil(level))), weight);
    m.when(m.lt(m.float(0.0), weight), both, colour)
}

/// The squared length of a `step` in the coordinates, in texels of level 0.
fn squared_texels<A: Arithmetic>(
    m: &A,
    base: &Image<A::Value>,
    place: Place<A::Value>,
    coordinates: [A::Value; 3],
    mut step: [A::Value; 3],
) -> A::Value {
    if let Place::Cube(face, _) = place {
        [step[0], step[1]] = face.gradient(m, coordinates, step);
    }
    let texels = |axis: usize| m.mul(step[axis], m.int_to_float(base.size[axis]));
    let first = texels(0);
    (1..base.sampler.dimension.axes())
        .map(texels)
        .fold(m.mul(first, first), |sum, part| m.fma(part, part, sum))
}

/// Within 0.008, and exact at powers of two. NaN counts as zero, which gives -127.
fn rough_log2<A: Arithmetic>(m: &A, x: A::Value) -> A::Value {
    // A float's bits are a piecewise linear logarithm, and a parabola makes up most of the rest.
    let bits = m.int_to_float(m.greater(x, m.float(0.0)));
    let linear = m.fma(bits, m.float(1.0 / (1 << 23) as f32), m.float(-127.0));
    let fraction = m.sub(linear, m.floor(linear));
    m.fma(m.fma(m.neg(fraction), fraction, fraction), m.float(0.3466), linear)
}
