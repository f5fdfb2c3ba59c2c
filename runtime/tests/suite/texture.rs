//! Sampling against the formulas of OpenGL ES 3.0.

use std::array;

use fastrand::Rng;
use tetra_runtime::Arithmetic;
use tetra_runtime::texture::{self, Dimension, Filter, Format, Level, Sampler, Texture, Wrap};

use crate::machine::{Machine, Value, float_input, input};

type Colour = [f32; 4];

const SHAPES: [(Dimension, [u32; 3]); 7] = [
    (Dimension::Flat, [1, 1, 1]),
    (Dimension::Flat, [16, 16, 1]),
    (Dimension::Flat, [13, 6, 1]),
    (Dimension::Flat, [1, 9, 1]),
    (Dimension::Volume, [4, 4, 4]),
    (Dimension::Volume, [3, 2, 11]),
    (Dimension::Cube, [8, 8, 6]),
];

/// A texture with mipmaps, and a way to sample it.
struct Channel {
    texture: Texture,
    sampler: Sampler,
}

impl Channel {
    fn new(sampler: Sampler, size: [u32; 3], mut colour: impl FnMut([u32; 3]) -> Colour) -> Self {
        if sampler.format == Format::Quads {
            let bytes = Self::new(Sampler { format: Format::Bytes, ..sampler }, size, colour);
            return Self { texture: bytes.texture.to_quads(sampler.wrap), sampler };
        }
        let mut texture = Texture::new(sampler.dimension, sampler.format, size, true);
        for (index, texel) in (0..).zip(texture.base_mut().chunks_mut(sampler.format.words())) {
            let colour = colour([index % size[0], index / size[0] % size[1], index / size[0] / size[1]]);
            match sampler.format {
                Format::Bytes | Format::Video => {
                    texel[0] = u32::from_le_bytes(colour.map(|part| (part * 255.0) as u8))
                }
                _ => texel.copy_from_slice(&colour.map(f32::to_bits)),
            }
        }
        texture.update_mipmaps();
        Self { texture, sampler }
    }

    fn noise(sampler: Sampler, size: [u32; 3]) -> Self {
        let mut rng = Rng::with_seed(1);
        Self::new(sampler, size, |_| array::from_fn(|_| rng.f32()))
    }

    fn sample(&self, coordinates: [f32; 3], level: Level<Value>) -> Colour {
        let m = Machine::reading(self.texture.words());
        texture::sample(&m, 0, self.sampler, coordinates.map(float_input), level).map(Value::float)
    }

    fn texel(&self, position: [i32; 3], level: i32) -> Colour {
        let m = Machine::reading(self.texture.words());
        let position = position.map(|cell| input(cell as u32));
        texture::texel(&m, 0, self.sampler, position, input(level as u32)).map(Value::float)
    }

    fn size(&self, level: i32) -> [i32; 3] {
        let m = Machine::reading(self.texture.words());
        texture::size(&m, 0, self.sampler, input(level as u32)).map(|side| side.word() as i32)
    }

    fn last_level(&self) -> i32 {
        let axes = if self.sampler.dimension == Dimension::Volume { 3 } else { 2 };
        self.size(0)[..axes].iter().max().unwrap().ilog2() as i32
    }

    fn wrapped_texel(&self, position: [f32; 3], level: i32) -> Colour {
        let size = self.size(level);
        let wrap = |axis: usize| match self.sampler.wrap {
            Wrap::Clamp => (position[axis].floor() as i32).clamp(0, size[axis] - 1),
            Wrap::Repeat => (position[axis].floor() as i32).rem_euclid(size[axis]),
        };
        self.texel(array::from_fn(wrap), level)
    }

    fn expected_linear(&self, coordinates: [f32; 3], level: i32) -> Colour {
        let size = self.size(level);
        let [x, y, z] = array::from_fn(|axis| coordinates[axis] * size[axis] as f32 - 0.5);
        let along =
            |at: f32, colour: &dyn Fn(f32) -> Colour| mix(colour(at), colour(at + 1.0), at - at.floor());
        along(z, &|z| along(y, &|y| along(x, &|x| self.wrapped_texel([x, y, z], level))))
    }

    fn expected(&self, coordinates: [f32; 3], level: f32) -> Colour {
        let level = level.clamp(0.0, self.last_level() as f32);
        let at = |level: f32| self.expected_linear(coordinates, level as i32);
        match self.sampler.filter {
            Filter::Nearest => {
                self.wrapped_texel(array::from_fn(|axis| coordinates[axis] * self.size(0)[axis] as f32), 0)
            }
            Filter::Linear => at(0.0),
            Filter::Mipmap => mix(at(level), at(level.ceil()), level.fract()),
        }
    }
}

fn every_channel() -> Vec<Channel> {
    let mut channels = Vec::new();
    for (dimension, size) in SHAPES {
        let quads = (dimension != Dimension::Cube).then_some(Format::Quads);
        for format in [Format::Bytes, Format::Floats, Format::Video].into_iter().chain(quads) {
            for filter in [Filter::Nearest, Filter::Linear, Filter::Mipmap] {
                for wrap in [Wrap::Clamp, Wrap::Repeat] {
                    channels.push(Channel::noise(Sampler { dimension, format, filter, wrap }, size));
                }
            }
        }
    }
    channels
}

fn floats(dimension: Dimension, filter: Filter) -> Sampler {
    Sampler { dimension, format: Format::Floats, filter, wrap: Wrap::Clamp }
}

fn explicit(level: f32) -> Level<Value> {
    Level::Explicit(float_input(level))
}

fn gradients(dx: [f32; 3], dy: [f32; 3], bias: f32) -> Level<Value> {
    Level::Gradients { dx: dx.map(float_input), dy: dy.map(float_input), bias: float_input(bias) }
}

fn mix(a: Colour, b: Colour, weight: f32) -> Colour {
    array::from_fn(|part| a[part] * (1.0 - weight) + b[part] * weight)
}

#[track_caller]
fn assert_close(actual: Colour, expected: Colour, tolerance: f32) {
    let close = actual.iter().zip(expected).all(|(a, b)| (a - b).abs() <= tolerance);
    assert!(close, "{actual:?} is not {expected:?}");
}

#[test]
fn texels_are_where_the_caller_put_them() {
    let position_as_colour = |[x, y, z]: [u32; 3]| [x as f32, y as f32, z as f32, 1.0];
    let volume = Channel::new(floats(Dimension::Volume, Filter::Nearest), [3, 4, 5], position_as_colour);
    assert_eq!(volume.texel([2, 1, 4], 0), [2.0, 1.0, 4.0, 1.0]);

    let mut bytes = Channel::noise(Sampler::default(), [2, 2, 1]);
    bytes.texture.base_mut()[1..3].copy_from_slice(&[u32::MAX, u32::from_le_bytes([51, 102, 153, 204])]);
    assert_eq!(bytes.texel([1, 0, 99], 0), [1.0; 4]);
    assert_close(bytes.texel([0, 1, 0], 0), [0.2, 0.4, 0.6, 0.8], 1e-7);
}

#[test]
fn texels_out_of_range_are_zero() {
    let channel = Channel::noise(floats(Dimension::Volume, Filter::Mipmap), [4, 3, 2]);
    let cases = [([-1, 0, 0], 0), ([4, 0, 0], 0), ([0, 3, 0], 0), ([0, 0, 2], 0), ([2, 0, 0], 1)];
    for (position, level) in cases.into_iter().chain([3, -1, 32, i32::MIN].map(|level| ([0; 3], level))) {
        assert_eq!(channel.texel(position, level), [0.0; 4], "{position:?} of level {level}");
    }
}

#[test]
fn sizes_halve_down_to_one() {
    let flat = Channel::noise(Sampler::default(), [13, 6, 1]);
    assert_eq!([0, 1, 3, 99].map(|level| flat.size(level)), [[13, 6, 1], [6, 3, 1], [1, 1, 1], [1, 1, 1]]);
    assert_eq!(Channel::noise(floats(Dimension::Cube, Filter::Mipmap), [8, 8, 6]).size(2), [2, 2, 6]);
}

#[test]
fn filtering_follows_the_formulas() {
    let mut rng = Rng::with_seed(2);
    for channel in every_channel().iter().filter(|channel| channel.sampler.dimension != Dimension::Cube) {
        let Sampler { format, dimension, .. } = channel.sampler;
        let snaps = matches!(format, Format::Floats | Format::Video) && dimension == Dimension::Flat;
        for _ in 0..100 {
            let (place, level) = (array::from_fn(|_| rng.f32() * 3.0 - 1.0), rng.f32() * 6.0 - 1.0);
            let tolerance = if snaps { 4e-3 } else { 1e-5 };
            assert_close(channel.sample(place, explicit(level)), channel.expected(place, level), tolerance);
        }
    }
}

#[test]
fn each_level_is_the_one_before_filtered_at_its_centres() {
    for channel in every_channel().iter().filter(|channel| channel.sampler.filter == Filter::Mipmap) {
        let tolerance = if channel.sampler.format == Format::Floats { 1e-5 } else { 0.51 / 255.0 };
        for level in 1..=channel.last_level() {
            let size @ [width, height, depth] = channel.size(level);
            for index in 0..width * height * depth {
                let cell = [index % width, index / width % height, index / width / height];
                let centre = array::from_fn(|axis| (cell[axis] as f32 + 0.5) / size[axis] as f32);
                assert_close(
                    channel.texel(cell, level),
                    channel.expected_linear(centre, level - 1),
                    tolerance,
                );
            }
        }
    }
}

#[test]
fn a_texture_without_mipmaps_has_only_level_zero() {
    let mut texture = Texture::new(Dimension::Flat, Format::Floats, [4, 4, 1], false);
    texture.base_mut().fill(0.5f32.to_bits());
    texture.update_mipmaps();
    let channel = Channel { texture, sampler: floats(Dimension::Flat, Filter::Mipmap) };
    assert_eq!(channel.sample([0.3; 3], explicit(1.5)), [0.5; 4]);
    assert_eq!(channel.texel([0; 3], 1), [0.0; 4]);
}

#[test]
fn buffers_and_videos_give_exact_texels_at_their_centres() {
    for format in [Format::Floats, Format::Video] {
        let channel =
            Channel::noise(Sampler { format, ..floats(Dimension::Flat, Filter::Linear) }, [3840, 3, 1]);
        for x in 0..3840 {
            let centre = [(x as f32 + 0.5) * (1.0 / 3840.0), 2.5 / 3.0, 0.0];
            assert_eq!(channel.sample(centre, Level::Base), channel.texel([x, 2, 0], 0));
        }
    }
}

#[test]
fn a_known_level_of_zero_or_less_changes_no_bits() {
    let place = [0.31, 0.77, -0.4];
    for channel in every_channel() {
        for level in [0.0, -0.0, -3.0, f32::NAN] {
            let known = Level::Explicit(Machine::default().float(level));
            assert_eq!(channel.sample(place, known), channel.sample(place, explicit(level)));
        }
    }
}

#[test]
fn wild_arguments_give_a_colour_from_the_texture() {
    let wild = [f32::NAN, -f32::NAN, f32::INFINITY, f32::NEG_INFINITY, 3e38, -1e-30, 0.0, 1.0];
    let mut rng = Rng::with_seed(3);
    let mut pick = || array::from_fn(|_| wild[rng.usize(..wild.len())]);
    for channel in every_channel() {
        for _ in 0..50 {
            for level in [explicit(pick()[0]), gradients(pick(), pick(), pick()[0])] {
                assert_close(channel.sample(pick(), level), [0.5; 4], 0.5);
            }
        }
    }
}

#[test]
fn gradients_choose_the_level_of_the_longer_step() {
    let place = [0.31, 0.77, 0.4];
    let flat = Channel::noise(floats(Dimension::Flat, Filter::Mipmap), [64, 16, 1]);
    let level = gradients([1.0 / 64.0, 0.0, 9.0], [3.0 / 64.0, 4.0 / 16.0, 9.0], -1.0);
    assert_close(flat.sample(place, level), flat.sample(place, explicit(5f32.log2() - 1.0)), 2e-3);

    let volume = Channel::noise(floats(Dimension::Volume, Filter::Mipmap), [8, 8, 16]);
    let level = gradients([0.0, 0.0, 0.25], [0.0; 3], 0.0);
    assert_eq!(volume.sample(place, level), volume.sample(place, explicit(2.0)));

    // A step along the direction itself moves nowhere on the cube.
    let (cube, direction) =
        (Channel::noise(floats(Dimension::Cube, Filter::Mipmap), [16, 16, 6]), [0.5, -2.0, 1.0]);
    let level = gradients(direction, [0.0, 0.0, 1.0], 0.0);
    assert_eq!(cube.sample(direction, level), cube.sample(direction, explicit(2.0)));
}

/// Where a texel's centre lies on the cube.
fn cube_point(side: u32, [x, y, face]: [u32; 3]) -> [f32; 3] {
    let [s, t] = [x, y].map(|cell| (2 * cell + 1) as f32 / side as f32 - 1.0);
    [[1.0, -t, -s], [-1.0, -t, s], [s, 1.0, t], [s, -1.0, -t], [s, -t, 1.0], [-s, -t, -1.0]][face as usize]
}

#[test]
fn cube_faces_are_oriented_as_in_opengl() {
    let colour = |cell| {
        let [x, y, z] = cube_point(16, cell);
        [x, y, z, 1.0]
    };
    let mut rng = Rng::with_seed(4);
    for filter in [Filter::Nearest, Filter::Linear] {
        let channel = Channel::new(floats(Dimension::Cube, filter), [16, 16, 6], colour);
        for _ in 0..2000 {
            let direction @ [x, y, z] = array::from_fn(|_| rng.f32() * 6.0 - 3.0);
            let major = x.abs().max(y.abs()).max(z.abs());
            assert_close(
                channel.sample(direction, Level::Base),
                [x / major, y / major, z / major, 1.0],
                0.063,
            );
        }
    }
}

#[test]
fn cube_edges_have_no_seams() {
    let channel = Channel::noise(floats(Dimension::Cube, Filter::Linear), [4, 4, 6]);
    for edge in 0..12 {
        let [a, b] = [1, 2].map(|bit| if edge & bit == 0 { 1.0 } else { -1.0 });
        for along in [-0.7, 0.1, 0.6] {
            let [before, after] = [0.9999, 1.0001].map(|lean| {
                let mut direction = [a * lean, b, along];
                direction.rotate_left(edge / 4);
                channel.sample(direction, Level::Base)
            });
            assert_close(before, after, 1e-3);
        }
    }
}
