//! The instructions that treat a vector as a whole.

use super::value::common_length;
use super::{Fault, Kind, Machine, Semantics, Value};
use crate::program::Opcode;

impl<V: Copy, M: Machine<Value = V>> Semantics<'_, M> {
    /// The dot product of `length` pairs, from the first on.
    #[inline(always)]
    pub fn sum_of_products(&self, length: usize, factors: impl Fn(usize) -> (V, V)) -> V {
        let (a, b) = factors(0);
        let mut sum = self.m.mul(a, b);
        for i in 1..length {
            let (a, b) = factors(i);
            sum = self.m.fma(a, b, sum);
        }
        sum
    }

    /// One element of a row vector times a column-major matrix.
    #[inline(always)]
    pub fn times_column(&self, row: &[V], matrix: &[V], column: usize) -> V {
        self.sum_of_products(row.len(), |i| (row[i], matrix[column * row.len() + i]))
    }

    /// The Euclidean length of some floats.
    #[inline(always)]
    pub fn magnitude(&self, a: &[V]) -> V {
        match *a {
            [only] => self.m.abs(only),
            _ => self.m.sqrt(self.sum_of_products(a.len(), |i| (a[i], a[i]))),
        }
    }

    /// Scales two or more floats to a length of 1.
    #[inline(always)]
    pub fn make_unit(&self, a: &mut [V]) {
        let m = self.m;
        let (length, zero) = (self.magnitude(a), m.float(0.0));
        let mut scale = m.div(m.float(1.0), length);
        if !self.ieee {
            scale = m.select(m.eq(length, zero), zero, scale);
        }
        for element in a {
            *element = m.mul(*element, scale);
        }
    }

    fn dot(&self, a: &Value<V>, b: &Value<V>) -> Result<V, Fault> {
        Ok(self.sum_of_products(common_length(&[a, b])?, |i| (a.broadcast(i), b.broadcast(i))))
    }

    pub(super) fn times_matrix(&self, row: Value<V>, matrix: Value<V>) -> Result<Value<V>, Fault> {
        let (row, matrix) = (row.convert(self.m, Kind::Float)?, matrix.convert(self.m, Kind::Float)?);
        self.by_element(Kind::Float, row.len(), |i| Ok(self.times_column(&row.elements, &matrix.elements, i)))
    }

    pub(super) fn length(&self, a: Value<V>) -> Result<Value<V>, Fault> {
        let a = a.convert(self.m, Kind::Float)?;
        Ok(Value::scalar(self.m, Kind::Float, self.magnitude(&a.elements)))
    }

    pub(super) fn normalize(&self, a: Value<V>) -> Result<Value<V>, Fault> {
        let mut elements = a.convert(self.m, Kind::Float)?.elements;
        if elements.len() == 1 {
            return Err(Fault::NotAVector);
        }
        self.make_unit(&mut elements);
        Ok(Value::new(self.m, Kind::Float, elements))
    }

    /// `dot`, `cross` or `reflect`.
    pub(super) fn vector_pair(&self, opcode: Opcode, a: Value<V>, b: Value<V>) -> Result<Value<V>, Fault> {
        let (m, a, b) = (self.m, a.convert(self.m, Kind::Float)?, b.convert(self.m, Kind::Float)?);
        match opcode {
            Opcode::Dot => Ok(Value::scalar(m, Kind::Float, self.dot(&a, &b)?)),
            Opcode::Cross => {
                a.require_length(3)?;
                b.require_length(3)?;
                // Not fused, so that parallel vectors give exactly zero.
                let product = |i: usize, j: usize| m.mul(a.elements[i % 3], b.elements[j % 3]);
                self.by_element(Kind::Float, 3, |i| Ok(m.sub(product(i + 1, i + 2), product(i + 2, i + 1))))
            }
            _ => {
                let scale = m.mul(self.dot(&a, &b)?, m.float(-2.0));
                let element = |i| Ok(m.fma(scale, b.broadcast(i), a.broadcast(i)));
                self.by_element(Kind::Float, common_length(&[&a, &b])?, element)
            }
        }
    }

    pub(super) fn refract(&self, ray: Value<V>, normal: Value<V>, eta: Value<V>) -> Result<Value<V>, Fault> {
        let m = self.m;
        let (ray, normal) = (ray.convert(m, Kind::Float)?, normal.convert(m, Kind::Float)?);
        let eta = eta.convert(m, Kind::Float)?;
        eta.require_length(1)?;
        let (eta, cosine, zero, one) =
            (eta.elements[0], self.dot(&ray, &normal)?, m.float(0.0), m.float(1.0));
        let k = m.fma(m.mul(eta, eta), m.fma(cosine, cosine, m.float(-1.0)), one);
        let scale = m.neg(m.fma(eta, cosine, m.sqrt(k)));
        self.by_element(Kind::Float, common_length(&[&ray, &normal])?, |i| {
            let bent = m.fma(scale, normal.broadcast(i), m.mul(eta, ray.broadcast(i)));
            Ok(m.select(m.lt(k, zero), zero, bent))
        })
    }
}
