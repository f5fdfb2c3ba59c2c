//! Gives samplers their channels.
//!
//! `iChannel2` and `u_tex2` are channel 2. The user's other samplers take the numbered channels that are left, in
//! the order of their declarations, so that `--channel0` feeds the first. Any more, and those that the host feeds,
//! get a channel only when they are used.

use tetra_runtime::texture::Filter;

use super::scope::Symbol;
use super::{Parsed, Parser};
use crate::front::glsl::check::Checked;
use crate::front::glsl::token::Token;
use crate::front::glsl::tree::{Expr, ExprKind, Storage};
use crate::front::glsl::types::{Sampler, Type};
use crate::program::{CHANNELS, Channel, Input, NUMBERED_CHANNELS};

/// A sampler or an array of them, declared but not yet used.
pub struct Unbound<'a> {
    ty: Type<'a>,
    /// The name of each, and its channel if it has one already.
    elements: &'a [(&'a str, Option<usize>)],
}

/// The channel that `iChannel2` or `u_tex2` stands for.
pub fn numbered_channel(name: &str) -> Option<usize> {
    let digit =
        name.strip_prefix("iChannel").or(name.strip_prefix("u_tex")).filter(|digit| digit.len() == 1)?;
    digit.parse().ok().filter(|&channel| channel < NUMBERED_CHANNELS)
}

/// Why a type that only a uniform can have is refused, if it is one of those.
pub fn unsupported_type(name: &str) -> Option<&'static str> {
    let kind = name.strip_prefix(['i', 'u']).filter(|_| !name.starts_with("image")).unwrap_or(name);
    let shapes = ["1D", "2D", "3D", "Cube", "Buffer", "External"];
    let is =
        |stem| kind.strip_prefix(stem).is_some_and(|shape| shapes.iter().any(|it| shape.starts_with(it)));
    if is("image") {
        Some("is an image, and image loads and stores are not supported")
    } else if is("sampler") && Type::named(name).is_none() {
        Some("is not supported: a channel is a `sampler1D`, `sampler2D`, `samplerCube` or `sampler3D`")
    } else {
        (name == "atomic_uint").then_some("is an atomic counter, which is not supported")
    }
}

fn kind_of(channel: &Channel) -> Sampler {
    match channel.input {
        Input::Cubemap(_) | Input::CubePass => Sampler::Cube,
        Input::Volume(_) => Sampler::Volume,
        _ => Sampler::Flat,
    }
}

impl<'a> Parser<'a> {
    /// What the host makes for a sampler, in which case no picture of the user's goes to it.
    fn made_by_host(&self, name: &str) -> Option<&'a Channel> {
        let is_made = |channel: &&Channel| channel.input.file().is_none() && channel.input != Input::Blank;
        self.setup.sampler_named(name).filter(is_made)
    }

    pub(super) fn sampler_uniform(&mut self, name: Token<'a>, ty: Type<'a>) -> Parsed<()> {
        let names = match ty {
            Type::Sampler(_) => vec![name.text],
            Type::Array(Type::Sampler(_), length @ 1..) if length as usize <= CHANNELS => {
                (0..length).map(|index| &*self.arena.alloc_str(&format!("{}[{index}]", name.text))).collect()
            }
            _ => {
                let reason = "has no channels: only a sampler, or an array of up to 16, can have them";
                return self.declare(name, Symbol::Unavailable(reason));
            }
        };
        let mut elements = Vec::new();
        for element in names {
            let mut channel = numbered_channel(element);
            if channel.is_none() && self.made_by_host(element).is_none() {
                channel = (0..NUMBERED_CHANNELS).find(|&number| !self.taken[number]);
                self.findings.samplers.insert(element.into());
            }
            channel.inspect(|&number| self.taken[number] = true);
            elements.push((element, channel));
        }
        let elements = self.arena.alloc_slice_copy(&elements);
        self.declare(name, Symbol::Sampler(self.arena.alloc(Unbound { ty, elements })))
    }

    /// A sampler that needs no declaration. Its wiring decides its type.
    pub(super) fn predefined_sampler(&mut self, name: Token<'a>) -> Parsed<Option<Expr<'a>>> {
        let numbered = numbered_channel(name.text);
        if numbered.is_none() && self.setup.sampler_named(name.text).is_none() {
            return Ok(None);
        }
        let channel = self.wire(name, name.text, numbered)?;
        let kind = self.channels[channel].as_ref().map_or(Sampler::Flat, kind_of);
        let sampler = self.check.literal(Type::Sampler(kind), channel as u32, name.location);
        self.scopes.predefine(name.text, Symbol::Value(self.arena.alloc(sampler)));
        Ok(Some(sampler))
    }

    /// The value of a declared sampler, at its first use.
    pub(super) fn bind(&mut self, name: Token<'a>, unbound: &Unbound<'a>) -> Checked<'a> {
        let element_type = unbound.ty.indexed().map_or(unbound.ty, |(element, _)| element);
        let mut samplers = Vec::new();
        for &(element, channel) in unbound.elements {
            let channel = self.wire(name, element, channel)?;
            let wanted = if element_type == Type::Sampler(Sampler::Line) {
                Type::Sampler(Sampler::Flat)
            } else {
                element_type
            };
            let wired = self.channels[channel].as_ref().filter(|channel| channel.input != Input::Blank);
            if let Some(found) =
                wired.map(|channel| Type::Sampler(kind_of(channel))).filter(|&found| found != wanted)
            {
                let message =
                    format!("`{element}` is a `{element_type}`, but its channel is wired as a `{found}`");
                let cure = "a channel is 2D unless it is wired as `cubemap FILE` or `volume FILE`";
                return Err(self.refusal(name.location, message).with_note(cure));
            }
            samplers.push(self.check.literal(element_type, channel as u32, name.location));
        }
        let value = match unbound.ty {
            Type::Sampler(_) => samplers[0],
            array => self.check.node(ExprKind::Join, array, &samplers, name.location)?,
        };
        self.scopes.predefine(name.text, Symbol::Value(self.arena.alloc(value)));
        Ok(value)
    }

    /// Finds the sampler `name` a channel if it has none, and connects what it reads.
    fn wire(&mut self, used: Token<'a>, name: &str, channel: Option<usize>) -> Parsed<usize> {
        let is_free = |&number: &usize| !self.taken[number] && self.channels[number].is_none();
        let Some(number) =
            channel.or_else(|| (NUMBERED_CHANNELS..CHANNELS).chain(0..NUMBERED_CHANNELS).find(is_free))
        else {
            let message = format!("`{name}` has no channel: a pass can use at most {CHANNELS} samplers");
            return Err(self.refusal(used.location, message));
        };
        self.taken[number] = true;
        if !name.starts_with("iChannel") || number >= NUMBERED_CHANNELS {
            self.module.sampler_names.push((number, name.into()));
        }
        let mut given = None;
        if numbered_channel(name).is_some() || self.made_by_host(name).is_none() {
            given = self.shader.options.texture(name, self.setup.sampling)?;
            self.findings.samplers.insert(name.into());
            self.findings.used_samplers.insert(name.into());
        }
        let hosts = self.setup.sampler_named(name).filter(|channel| channel.input != Input::Blank);
        self.channels[number] = given.or(self.channels[number].take()).or(hosts.cloned());
        Ok(number)
    }

    /// A global that holds [`mipmapped_channels`](Self::mipmapped_channels), once all samplers are known.
    pub(super) fn mipmapped_mask(&mut self, name: Token<'a>) -> Checked<'a> {
        let variable = match self.mipmapped {
            Some(variable) => variable,
            None => self.new_variable(name, Type::INT, Storage::Global, true)?,
        };
        self.mipmapped = Some(variable);
        Ok(self.check.variable(variable))
    }

    /// Whether a sampler that is not known here could turn out to have mipmaps.
    pub(super) fn may_have_mipmaps(&self) -> bool {
        let hosts = self.setup.samplers.iter().any(|(_, channel)| channel.filter == Filter::Mipmap);
        hosts || self.mipmapped_channels() != 0 || !self.shader.options.textures.is_empty()
    }

    /// A bit for each channel that is filtered with mipmaps.
    pub(super) fn mipmapped_channels(&self) -> u32 {
        let is_mipmapped =
            |channel: &Option<Channel>| channel.as_ref().is_some_and(|it| it.filter == Filter::Mipmap);
        self.channels.iter().rev().fold(0, |bits, channel| bits << 1 | u32::from(is_mipmapped(channel)))
    }
}
