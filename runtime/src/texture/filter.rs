//! Filtering within one level.

use std::array;

use super::cube::Face;
use super::layout::{Image, Texels, bytes_in_place};
use super::{Dimension, Format, Sampler, Wrap};
use crate::Arithmetic;

/// GPUs keep eight bits of a weight, so this near a texel's centre they give that texel alone.
/// Shaders that keep state in a buffer rely on it.
const CENTRE_TOLERANCE: f32 = 1.0 / 512.0;

/// A place in a texture, with every coordinate brought within 0 to 1.
#[derive(Clone, Copy)]
pub(super) enum Place<V> {
    Flat([V; 2]),
    Cube(Face<V>, [V; 2]),
    Volume([V; 3]),
}

impl<V: Copy> Place<V> {
    pub fn new<A: Arithmetic<Value = V>>(m: &A, sampler: Sampler, coordinates: [V; 3]) -> Self {
        let wrap = |coordinate| match sampler.wrap {
            Wrap::Clamp => m.saturate(coordinate),
            Wrap::Repeat => m.greater(m.sub(coordinate, m.floor(coordinate)), m.float(0.0)),
        };
        match sampler.dimension {
            Dimension::Flat => Self::Flat([coordinates[0], coordinates[1]].map(wrap)),
            Dimension::Cube => Self::on_cube(m, coordinates),
            Dimension::Volume => Self::Volume(coordinates.map(wrap)),
        }
    }

    fn on_cube<A: Arithmetic<Value = V>>(m: &A, direction: [V; 3]) -> Self {
        let face = Face::towards(m, direction);
        Self::Cube(face, face.coordinates(m, direction).map(|coordinate| m.saturate(coordinate)))
    }
}

/// The index of the texel that holds `place`.
pub(super) fn nearest<A: Arithmetic>(m: &A, image: &Image<A::Value>, place: Place<A::Value>) -> A::Value {
    let cell = |coordinate, axis: usize| {
        let side = image.size[axis];
        m.int_min(m.float_to_int(m.mul(coordinate, m.int_to_float(side))), m.int_sub(side, m.int(1)))
    };
    let (s, t, z) = match place {
        Place::Flat([s, t]) => (s, t, None),
        Place::Cube(face, [s, t]) => (s, t, Some(face.number(m))),
        Place::Volume([s, t, r]) => (s, t, Some(cell(r, 2))),
    };
    image.index(m, cell(s, 0), cell(t, 1), z)
}

/// The texels around `place`, blended.
pub(super) fn linear<A: Texels>(m: &A, image: &Image<A::Value>, place: Place<A::Value>) -> [A::Value; 4] {
    let between = |coordinate, axis: usize| Between::new(m, coordinate, image.size[axis]);
    let wrapped = |coordinate, axis| between(coordinate, axis).wrapped(m, image.sampler.wrap);
    let in_slice = |coordinates: [_; 2], z| match image.sampler.format {
        Format::Quads => from_quad(m, image, coordinates, z),
        _ => {
            let (x, y) = (wrapped(coordinates[0], 0), wrapped(coordinates[1], 1));
            bilinear(m, image, corners(m, image, &x, &y, z), &x, &y)
        }
    };
    match place {
        Place::Flat(coordinates) if matches!(image.sampler.format, Format::Floats | Format::Video) => {
            buffer(m, image, coordinates)
        }
        Place::Flat(coordinates) => in_slice(coordinates, None),
        Place::Cube(face, [s, t]) => {
            let (x, y) = (between(s, 0), between(t, 1));
            bilinear(m, image, cube_corners(m, image, face, &x, &y), &x, &y)
        }
        Place::Volume([s, t, r]) => {
            let z = wrapped(r, 2);
            let [near, far] = z.cells.map(|z| in_slice([s, t], Some(z)));
            blend(m, near, far, z.weight)
        }
    }
}

pub(super) fn blend<A: Arithmetic>(
    m: &A,
    a: [A::Value; 4],
    b: [A::Value; 4],
    weight: A::Value,
) -> [A::Value; 4] {
    array::from_fn(|part| m.fma(m.sub(b[part], a[part]), weight, a[part]))
}

/// The two cells along one axis whose centres surround a coordinate, and the weight of the second.
struct Between<V> {
    cells: [V; 2],
    weight: V,
    side: V,
}

impl<V: Copy> Between<V> {
    /// The cells may lie one beyond either edge.
    fn new<A: Arithmetic<Value = V>>(m: &A, coordinate: V, side: V) -> Self {
        let position = m.fma(coordinate, m.int_to_float(side), m.float(-0.5));
        Self::from_cell(m, m.floor(position), position, side)
    }

    /// As [`Self::new`], but a coordinate within [`CENTRE_TOLERANCE`] of a centre has no weight.
    fn snapped<A: Arithmetic<Value = V>>(m: &A, coordinate: V, side: V) -> Self {
        let tolerance = m.float(CENTRE_TOLERANCE);
        let position = m.fma(coordinate, m.int_to_float(side), m.float(-0.5));
        let exact = Self::from_cell(m, m.floor(m.add(position, tolerance)), position, side);
        Self { weight: m.select(m.lt(exact.weight, tolerance), m.float(0.0), exact.weight), ..exact }
    }

    fn from_cell<A: Arithmetic<Value = V>>(m: &A, cell: V, position: V, side: V) -> Self {
        let first = m.float_to_int(cell);
        Self { cells: [first, m.int_add(first, m.int(1))], weight: m.sub(position, cell), side }
    }

    fn wrapped<A: Arithmetic<Value = V>>(self, m: &A, wrap: Wrap) -> Self {
        let ([first, second], last) = (self.cells, m.int_sub(self.side, m.int(1)));
        let cells = match wrap {
            Wrap::Clamp => [m.int_max(first, m.int(0)), m.int_min(second, last)],
            // Read as unsigned, a negative number loses every minimum.
            Wrap::Repeat => [m.uint_min(first, last), m.uint_min(second, m.int_sub(second, self.side))],
        };
        Self { cells, ..self }
    }

    fn crosses_edge<A: Arithmetic<Value = V>>(&self, m: &A) -> V {
        m.or(m.int_lt(self.cells[0], m.int(0)), m.int_eq(self.cells[1], self.side))
    }
}

/// Buffers and videos are mostly read at texel centres, where one fetch does the work of four.
fn buffer<A: Texels>(m: &A, image: &Image<A::Value>, coordinates: [A::Value; 2]) -> [A::Value; 4] {
    let [x, y] = [0, 1]
        .map(|axis| Between::snapped(m, coordinates[axis], image.size[axis]).wrapped(m, image.sampler.wrap));
    let first = image.read(m, image.index(m, x.cells[0], y.cells[0], None));
    let blended = || {
        let [_, others @ ..] = corners(m, image, &x, &y, None);
        let [right, above, diagonal] = others.map(|index| image.read(m, index));
        blend(m, blend(m, first, right, x.weight), blend(m, above, diagonal, x.weight), y.weight)
    };
    m.when(m.lt(m.float(0.0), m.add(x.weight, y.weight)), blended, first)
}

fn from_quad<A: Texels>(
    m: &A,
    image: &Image<A::Value>,
    coordinates: [A::Value; 2],
    z: Option<A::Value>,
) -> [A::Value; 4] {
    let [(x, across), (y, up)] = [0, 1].map(|axis| {
        let side = image.size[axis];
        let mut position = m.fma(coordinates[axis], m.int_to_float(side), m.float(-0.5));
        if image.sampler.wrap == Wrap::Clamp {
            position = m.greater(position, m.float(0.0));
        }
        let Between { cells: [first, _], weight, .. } =
            Between::from_cell(m, m.floor(position), position, side);
        (
            if image.sampler.wrap == Wrap::Repeat {
                m.uint_min(first, m.int_sub(side, m.int(1)))
            } else {
                first
            },
            weight,
        )
    });
    // Each blend first brings its second operand to the scale of its first, which is exact.
    let blend = |a, b, scale: f32, weight| m.fma(m.fma(b, m.float(scale), m.neg(a)), weight, a);
    image.read_quad(m, x, y, z).map(|word| {
        let [own, right, above, diagonal] = bytes_in_place(m, word);
        blend(
            blend(own, right, 1.0 / 256.0, across),
            blend(above, diagonal, 65536.0, across),
            1.0 / 65536.0,
            up,
        )
    })
}

fn corners<A: Arithmetic>(
    m: &A,
    image: &Image<A::Value>,
    x: &Between<A::Value>,
    y: &Between<A::Value>,
    z: Option<A::Value>,
) -> [A::Value; 4] {
    array::from_fn(|corner| image.index(m, x.cells[corner % 2], y.cells[corner / 2], z))
}

/// Filtering is seamless: a cell beyond the face's edge is the texel that lies in its direction.
fn cube_corners<A: Arithmetic>(
    m: &A,
    image: &Image<A::Value>,
    face: Face<A::Value>,
    x: &Between<A::Value>,
    y: &Between<A::Value>,
) -> [A::Value; 4] {
    let across_edges = || {
        let half_cell = m.div(m.float(1.0), m.int_to_float(image.size[0]));
        let centre =
            |cell| m.fma(m.int_to_float(cell), m.add(half_cell, half_cell), m.sub(half_cell, m.float(1.0)));
        array::from_fn(|corner| {
            let direction = face.direction(m, centre(x.cells[corner % 2]), centre(y.cells[corner / 2]));
            nearest(m, image, Place::on_cube(m, direction))
        })
    };
    let within_face = corners(m, image, x, y, Some(face.number(m)));
    m.when(m.or(x.crosses_edge(m), y.crosses_edge(m)), across_edges, within_face)
}

fn bilinear<A: Texels>(
    m: &A,
    image: &Image<A::Value>,
    corners: [A::Value; 4],
    x: &Between<A::Value>,
    y: &Between<A::Value>,
) -> [A::Value; 4] {
    let row =
        |left: usize| blend(m, image.read(m, corners[left]), image.read(m, corners[left + 1]), x.weight);
    blend(m, row(0), row(2), y.weight)
}
