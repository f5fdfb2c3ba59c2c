//! Between directions and places on a cube's faces.

use crate::Arithmetic;

/// The face that a direction points at, as truth values.
#[derive(Clone, Copy)]
pub(super) struct Face<V> {
    on_x: V,
    /// Meaningful only if not `on_x`.
    on_y: V,
    negative: V,
}

impl<V: Copy> Face<V> {
    pub fn towards<A: Arithmetic<Value = V>>(m: &A, [x, y, z]: [V; 3]) -> Self {
        let on_x = m.le(m.greater(m.abs(y), m.abs(z)), m.abs(x));
        let on_y = m.le(m.abs(z), m.abs(y));
        Self { on_x, on_y, negative: m.lt(m.select(on_x, x, m.select(on_y, y, z)), m.float(0.0)) }
    }

    /// The face's position among the six.
    pub fn number<A: Arithmetic<Value = V>>(self, m: &A) -> V {
        let pair = self.by_axis(m, [0, 2, 4].map(|number| m.int(number)));
        m.select(self.negative, m.int_add(pair, m.int(1)), pair)
    }

    /// The texture coordinates at which `direction` meets the face.
    pub fn coordinates<A: Arithmetic<Value = V>>(self, m: &A, direction: [V; 3]) -> [V; 2] {
        let [across, up, out] = self.local(m, direction);
        let scale = m.div(m.float(0.5), out);
        [across, up].map(|part| m.fma(part, scale, m.float(0.5)))
    }

    /// How the [coordinates](Self::coordinates) change when `direction` changes by `step`.
    pub fn gradient<A: Arithmetic<Value = V>>(self, m: &A, direction: [V; 3], step: [V; 3]) -> [V; 2] {
        let (direction, step) = (self.local(m, direction), self.local(m, step));
        let scale = m.div(m.float(0.5), direction[2]);
        let growth = m.mul(step[2], m.add(scale, scale));
        [0, 1].map(|axis| m.mul(m.fma(m.neg(growth), direction[axis], step[axis]), scale))
    }

    /// The direction of a place in the face's plane, which spans -1 to 1 on the face itself.
    pub fn direction<A: Arithmetic<Value = V>>(self, m: &A, across: V, up: V) -> [V; 3] {
        let out = self.mirrored(m, m.float(1.0));
        [
            self.by_axis(m, [out, across, self.mirrored(m, across)]),
            self.by_axis(m, [m.neg(up), out, m.neg(up)]),
            self.by_axis(m, [m.neg(self.mirrored(m, across)), self.mirrored(m, up), out]),
        ]
    }

    /// A vector's parts across, up and out of the face.
    fn local<A: Arithmetic<Value = V>>(self, m: &A, [x, y, z]: [V; 3]) -> [V; 3] {
        let [mirrored_x, mirrored_z] = [x, z].map(|part| self.mirrored(m, part));
        [
            self.by_axis(m, [m.neg(mirrored_z), x, mirrored_x]),
            self.by_axis(m, [m.neg(y), mirrored_z, m.neg(y)]),
            self.mirrored(m, self.by_axis(m, [x, y, z])),
        ]
    }

    fn by_axis<A: Arithmetic<Value = V>>(self, m: &A, [x, y, z]: [V; 3]) -> V {
        m.select(self.on_x, x, m.select(self.on_y, y, z))
    }

    fn mirrored<A: Arithmetic<Value = V>>(self, m: &A, value: V) -> V {
        m.bit_xor(value, m.select(self.negative, m.float(-0.0), m.float(0.0)))
    }
}
