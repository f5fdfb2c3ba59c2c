//! The commonest reads of a texture, on operands that need no conversion.

use tetra_runtime::texture::{self, Level};

use crate::interpreter::content::Small;
use crate::interpreter::machine::Context;
use crate::program::Opcode;
use crate::program::semantics::Kind;

/// `texture`, `texture_lod` or `texel`. `level` is the bias of the first.
#[inline(never)]
pub(super) fn sample(
    s: &Context,
    opcode: Opcode,
    channel: Small,
    at: Small,
    level: Small,
) -> Option<[u32; 4]> {
    let kind = if opcode == Opcode::Texel { Kind::Int } else { Kind::Float };
    let are_scalars = channel.len() == 1 && level.len() == 1;
    if !are_scalars || channel.kind() != Kind::Int || at.kind() != kind || level.kind() != kind {
        return None;
    }
    let sampler = *s.samplers.get(channel.get(0) as usize)?;
    let (channel, level) = (channel.get(0) as u8, level.get(0));
    let point = match at.len() {
        2 => [at.get(0), at.get(1), 0],
        3 => [at.get(0), at.get(1), at.get(2)],
        _ => return None,
    };
    let colour = match opcode {
        Opcode::Texel => texture::texel(s.m, channel, sampler, point, level),
        Opcode::TextureLod => texture::sample(s.m, channel, sampler, point, Level::Explicit(level)),
        _ => texture::sample(
            s.m,
            channel,
            sampler,
            point,
            s.implicit_level(sampler, &point[..at.len()], level),
        ),
    };
    Some(colour.map(|bits| bits as u32))
}
