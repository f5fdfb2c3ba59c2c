//! Derivatives and textures.

use tetra_runtime::texture::{self, Dimension, Filter, Level, Sampler};

use super::{Fault, Kind, Machine, Semantics, Value};
use crate::program::Opcode;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Axis {
    X,
    Y,
}

/// Whether an instruction can look at the other pixels of its quad.
pub(crate) fn may_need_neighbours(opcode: Opcode, samplers: &[Sampler]) -> bool {
    match opcode {
        Opcode::Dfdx | Opcode::Dfdy => true,
        Opcode::Texture => samplers.iter().any(|sampler| sampler.filter == Filter::Mipmap),
        _ => false,
    }
}

impl<V: Copy, M: Machine<Value = V>> Semantics<'_, M> {
    /// What an instruction that [`may_need_neighbours`] takes the differences of.
    pub fn differenced(&self, opcode: Opcode, sources: &[Value<V>]) -> Result<Value<V>, Fault> {
        let sources = if opcode == Opcode::Texture { &sources[1..2] } else { sources };
        Value::join(self.m, sources)?.convert(self.m, Kind::Float)
    }

    pub(super) fn derivative(&self, opcode: Opcode, sources: &[Value<V>]) -> Result<Value<V>, Fault> {
        let axis = if opcode == Opcode::Dfdx { Axis::X } else { Axis::Y };
        let a = self.differenced(opcode, sources)?;
        self.by_element(Kind::Float, a.len(), |i| Ok(self.m.difference(axis, i, a.elements[i])))
    }

    pub(super) fn texture(&self, opcode: Opcode, sources: &[Value<V>]) -> Result<Value<V>, Fault> {
        let (m, last) = (self.m, self.samplers.len() as u8 - 1);
        let channel = self.bounded(&sources[0], last.into(), Fault::Channel(last))?;
        if let Some(channel) = m.known(channel) {
            return self.read_channel(opcode, channel as u8, sources);
        }
        let mut result = self.read_channel(opcode, 0, sources)?;
        for candidate in 1..=last {
            let chosen = m.int_eq(channel, m.int(candidate.into()));
            let other = self.read_channel(opcode, candidate, sources)?;
            for (element, other) in result.elements.iter_mut().zip(other.elements) {
                *element = m.select(chosen, other, *element);
            }
        }
        Ok(result)
    }

    fn read_channel(&self, opcode: Opcode, channel: u8, sources: &[Value<V>]) -> Result<Value<V>, Fault> {
        let (m, sampler) = (self.m, self.samplers[usize::from(channel)]);
        let scalar = |index: usize, kind| {
            sources[index].require_length(1)?;
            Ok(sources[index].clone().convert(m, kind)?.elements[0])
        };
        let point = |index: usize, kind| match *sources[index].clone().convert(m, kind)?.elements {
            [x, y] => Ok([x, y, m.word(0)]),
            [x, y, z] => Ok([x, y, z]),
            ref other => Err(Fault::Coordinates(other.len() as u32)),
        };
        let level = match opcode {
            Opcode::TextureSize => {
                let size = texture::size(m, channel, sampler, scalar(1, Kind::Int)?);
                return Ok(Value::new(m, Kind::Int, size.into_iter().collect()));
            }
            Opcode::Texel => {
                let texel = texture::texel(m, channel, sampler, point(1, Kind::Int)?, scalar(2, Kind::Int)?);
                return Ok(Value::floats(m, &texel));
            }
            Opcode::TextureLod => Level::Explicit(scalar(2, Kind::Float)?),
            Opcode::TextureGrad => Level::Gradients {
                dx: point(2, Kind::Float)?,
                dy: point(3, Kind::Float)?,
                bias: m.float(0.0),
            },
            _ => {
                let bias = if sources.len() > 2 { scalar(2, Kind::Float)? } else { m.float(0.0) };
                self.implicit_level(sampler, &point(1, Kind::Float)?[..sources[1].len()], bias)
            }
        };
        Ok(Value::floats(m, &texture::sample(m, channel, sampler, point(1, Kind::Float)?, level)))
    }

    /// The level that `texture` reads at two or three coordinates.
    pub fn implicit_level(&self, sampler: Sampler, coordinates: &[V], bias: V) -> Level<V> {
        if sampler.filter != Filter::Mipmap {
            return Level::Base;
        }
        let coordinates = if sampler.dimension == Dimension::Flat { &coordinates[..2] } else { coordinates };
        let along = |axis| {
            std::array::from_fn(|i| {
                coordinates.get(i).map_or(self.m.float(0.0), |&c| self.m.difference(axis, i, c))
            })
        };
        Level::Gradients { dx: along(Axis::X), dy: along(Axis::Y), bias }
    }
}
