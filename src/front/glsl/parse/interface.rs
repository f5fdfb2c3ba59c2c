//! How a shader meets the renderer: its inputs, its uniforms and its entry point.

use tetra_runtime::texture::Filter;

use super::function::Context;
use super::scope::Symbol;
use super::{Parsed, Parser};
use crate::front::glsl::check::Checked;
use crate::front::glsl::token::{Token, TokenKind};
use crate::front::glsl::tree::{Expr, Global, Storage};
use crate::front::glsl::types::{Sampler, Type};
use crate::program::diagnostic::Location;
use crate::program::{CHANNELS, Channel, Input, PassKind};

/// The renderer's globals, as GLSL sees them before any conversion.
pub const RENDERER_GLOBALS: [(&str, Type); 12] = [
    ("fragCoord", Type::floats(2)),
    ("rayDir", Type::floats(3)),
    ("iResolution", Type::floats(2)),
    ("iTime", Type::FLOAT),
    ("iTimeDelta", Type::FLOAT),
    ("iFrameRate", Type::FLOAT),
    ("iFrame", Type::FLOAT),
    ("iMouse", Type::floats(4)),
    ("iDate", Type::floats(4)),
    ("iChannelResolution", Type::Array(&Type::floats(3), CHANNELS as u32)),
    ("iChannelTime", Type::Array(&Type::FLOAT, CHANNELS as u32)),
    ("iSampleRate", Type::FLOAT),
];

/// Each predefined name, and its value in terms of [`RENDERER_GLOBALS`].
const INPUTS: &[(&str, &str)] = &[
    ("iTime", "iTime"),
    ("iResolution", "vec3(iResolution, 1)"),
    ("iTimeDelta", "iTimeDelta"),
    ("iFrameRate", "iFrameRate"),
    ("iFrame", "int(iFrame)"),
    ("iMouse", "iMouse"),
    ("iDate", "iDate"),
    ("iChannelResolution", "iChannelResolution"),
    ("iChannelTime", "iChannelTime"),
    ("iSampleRate", "iSampleRate"),
    ("iGlobalTime", "iTime"),
    ("iGlobalDelta", "iTimeDelta"),
    ("iGlobalFrame", "int(iFrame)"),
    ("u_time", "iTime"),
    ("u_delta", "iTimeDelta"),
    ("u_frame", "int(iFrame)"),
    ("u_date", "iDate"),
    ("u_resolution", "iResolution"),
    ("u_mouse", "iMouse.xy"),
    ("u_tex0Resolution", "iChannelResolution[0].xy"),
    ("u_tex1Resolution", "iChannelResolution[1].xy"),
    ("u_tex2Resolution", "iChannelResolution[2].xy"),
    ("u_tex3Resolution", "iChannelResolution[3].xy"),
    ("gl_FragCoord", "vec4(fragCoord, .5, 1)"),
    ("gl_RayDirection", "rayDir"),
    ("gl_SoundSample", "(int(iFrame) << 18) + (int(fragCoord.y) << 9) + int(fragCoord.x)"),
    ("gl_SoundTime", "iTime + float((int(fragCoord.y) << 9) + int(fragCoord.x)) / iSampleRate"),
    ("gl_FrontFacing", "true"),
    ("gl_PointCoord", "vec2(0)"),
    ("gl_MaxVertexAttribs", "16"),
    ("gl_MaxVertexUniformVectors", "256"),
    ("gl_MaxVertexOutputVectors", "16"),
    ("gl_MaxFragmentInputVectors", "15"),
    ("gl_MaxVertexTextureImageUnits", "16"),
    ("gl_MaxCombinedTextureImageUnits", "32"),
    ("gl_MaxTextureImageUnits", "16"),
    ("gl_MaxFragmentUniformVectors", "224"),
    ("gl_MaxDrawBuffers", "4"),
    ("gl_MinProgramTexelOffset", "-8"),
    ("gl_MaxProgramTexelOffset", "7"),
];

pub fn input_names<'a>() -> impl Iterator<Item = &'a str> {
    INPUTS.iter().map(|&(name, _)| name).chain([
        "iChannel0",
        "iChannel1",
        "iChannel2",
        "iChannel3",
        "gl_FragColor",
    ])
}

/// The channel that `iChannel2` or `u_tex2` stands for.
fn channel_named(name: &str) -> Option<u32> {
    let digit =
        name.strip_prefix("iChannel").or(name.strip_prefix("u_tex")).filter(|digit| digit.len() == 1)?;
    digit.parse().ok().filter(|&channel| channel < CHANNELS as u32)
}

impl<'a> Parser<'a> {
    /// The value of a name that needs no declaration.
    pub(super) fn predefined(&mut self, name: Token<'a>) -> Parsed<Option<Expr<'a>>> {
        // Code that the Sound pass shares with the others may ask the time.
        let is_sound_time =
            self.shader.kind == PassKind::Sound && matches!(name.text, "iTime" | "iGlobalTime");
        let wanted = if is_sound_time { "gl_SoundTime" } else { name.text };
        if let Some(&(_, text)) = INPUTS.iter().find(|(known, _)| *known == wanted) {
            return self.input(text, name).map(Some);
        } else if let Some(channel) = channel_named(name.text) {
            return Ok(Some(self.sampler(channel, name)));
        } else if name.text == "gl_Mipmapped" {
            return Ok(Some(self.check.literal(Type::INT, self.mipmapped_channels(), name.location)));
        }
        let ty = match name.text {
            "gl_FragColor" => Type::floats(4),
            "gl_FragDepth" => Type::FLOAT,
            _ => return Ok(None),
        };
        let variable = self.new_variable(name, ty, Storage::Global, false)?;
        if ty != Type::FLOAT {
            self.output = Some(variable);
        }
        self.module.globals.push(Global { variable, value: None });
        let value = self.check.variable(variable);
        self.scopes.predefine(name.text, Symbol::Value(self.arena.alloc(value)));
        Ok(Some(value))
    }

    /// Parses an expression over the renderer's globals.
    fn input(&mut self, text: &'static str, name: Token<'a>) -> Checked<'a> {
        self.scoped(|this| {
            for (global, ty) in RENDERER_GLOBALS.into_iter().filter(|(global, _)| text.contains(global)) {
                let global = Token { text: global, ..name };
                let variable = this.new_variable(global, ty, Storage::Renderer, true)?;
                this.declare_value(global, this.check.variable(variable))?;
            }
            this.inserted(text, name.location, Self::expression)
        })
    }

    fn sampler(&self, channel: u32, name: Token) -> Expr<'a> {
        let sampler = match self.shader.channels[channel as usize].as_ref().map(|channel| &channel.input) {
            Some(Input::Cubemap(_) | Input::CubePass) => Sampler::Cube,
            Some(Input::Volume(_)) => Sampler::Volume,
            _ => Sampler::Flat,
        };
        self.check.literal(Type::Sampler(sampler), channel, name.location)
    }

    /// A bit for each channel that is filtered with mipmaps.
    pub(super) fn mipmapped_channels(&self) -> u32 {
        let is_mipmapped =
            |channel: &Option<Channel>| channel.as_ref().is_some_and(|it| it.filter == Filter::Mipmap);
        self.shader
            .channels
            .iter()
            .rev()
            .fold(0, |bits, channel| bits << 1 | u32::from(is_mipmapped(channel)))
    }

    pub(super) fn uniform(&mut self, name: Token<'a>, ty: Type<'a>, value: Option<Expr<'a>>) -> Parsed<()> {
        let Token { text, location, .. } = name;
        if let Type::Sampler(_) = ty {
            return self.sampler_uniform(name, ty);
        } else if ty.holds_sampler() {
            return self
                .declare(name, Symbol::Unavailable("has no channels: declare each sampler on its own"));
        } else if let Some(input) = self.predefined(name)? {
            // Other hosts give `iResolution` two numbers and `iFrame` a float.
            let input = if input.ty == ty { Ok(input) } else { self.check.construct(ty, &[input], location) };
            let input = input
                .map_err(|_| self.check.error(location, format!("the input `{text}` cannot be `{ty}`")))?;
            return self.declare_value(name, input);
        } else if value.is_some_and(|value| value.constant.is_none()) {
            return Err(self
                .check
                .error(location, format!("the default of the uniform `{text}` must be constant")));
        }
        self.check.count_operations(ty.size() as usize, location)?;
        let variable = self.new_variable(name, ty, Storage::Uniform, true)?;
        self.module.globals.push(Global { variable, value });
        self.declare_value(name, self.check.variable(variable))
    }

    /// A sampler whose name has no channel's number takes the next channel.
    fn sampler_uniform(&mut self, name: Token<'a>, ty: Type<'a>) -> Parsed<()> {
        let channel = channel_named(name.text).unwrap_or_else(|| {
            self.sampler_count += 1;
            self.sampler_count - 1
        });
        if channel as usize >= CHANNELS {
            return self.declare(name, Symbol::Unavailable("has no channel: there are only four"));
        }
        match self.sampler(channel, name) {
            sampler if sampler.ty == ty => self.declare_value(name, sampler),
            _ => self.declare(
                name,
                Symbol::Unavailable("is not the kind of sampler that its channel is wired as"),
            ),
        }
    }

    /// Reads `Name { … } instance;`. With no instance, each field is a uniform.
    pub(super) fn uniform_block(&mut self) -> Parsed<()> {
        let name = self.advance();
        let (block, names) = self.members(name.text)?;
        if self.at_name() {
            let instance = self.advance();
            let ty = self.array_suffix(block)?;
            self.uniform(instance, ty, None)?;
        } else if let Type::Struct(block) = block {
            block
                .fields
                .iter()
                .zip(names)
                .try_for_each(|(field, name)| self.uniform(name, field.ty, None))?;
        }
        self.expect(";")
    }

    /// With no vertex shader, a `vec2` input is taken to be the usual texture coordinate.
    pub(super) fn varying(&mut self, name: Token<'a>, ty: Type<'a>) -> Parsed<()> {
        if ty != Type::floats(2) {
            return self
                .declare(name, Symbol::Unavailable("would come from a vertex shader, and there is none"));
        }
        let position = self.input("fragCoord / iResolution", name)?;
        self.declare_value(name, position)
    }

    /// `mainSound(int, float)`, or else the `mainSound(float)` of older shaders.
    fn sound_entry_point(&mut self) -> Parsed<()> {
        let forms: [(&[Type], _); 2] = [
            (&[Type::INT, Type::FLOAT], "{ return vec4(mainSound(gl_SoundSample, gl_SoundTime), 0, 1); }"),
            (&[Type::FLOAT], "{ return vec4(mainSound(gl_SoundTime), 0, 1); }"),
        ];
        for (types, text) in forms {
            let overloads = self.overloads.get(&(false, "mainSound")).into_iter().flatten();
            let found = overloads.map(|&index| &self.module.functions[index]).find(|function| {
                let given = function.parameters.iter().map(|(variable, _)| &variable.ty);
                function.body.is_some() && function.result == Type::floats(2) && given.eq(types)
            });
            if let Some(location) = found.map(|function| function.location) {
                return self.enter_with(text, location);
            }
        }
        let message = "the shader has no `vec2 mainSound(int samp, float time)` function";
        Err(self.check.error(self.peek().location, message))
    }

    pub(super) fn entry_point(&mut self) -> Parsed<()> {
        if self.shader.kind == PassKind::Sound {
            return self.sound_entry_point();
        }
        let is_cube = self.shader.kind == PassKind::Cube;
        let names: &[&str] = if is_cube { &["mainCubemap"] } else { &["mainImage", "main"] };
        let overloads = names.iter().filter_map(|name| self.overloads.get(&(false, name))).flatten();
        let Some(function) =
            overloads.map(|&index| &self.module.functions[index]).find(|known| known.body.is_some())
        else {
            let wanted = if is_cube { "`mainCubemap`" } else { "`mainImage` or `main`" };
            return Err(self
                .check
                .error(self.peek().location, format!("the shader has no {wanted} function")));
        };
        let location = function.location;
        let text = match (function.name, function.parameters, self.output) {
            ("mainCubemap", ..) => {
                "{ vec4 colour; mainCubemap(colour, gl_FragCoord.xy, vec3(0), gl_RayDirection); return colour; }"
            }
            ("mainImage", ..) => "{ vec4 colour; mainImage(colour, gl_FragCoord.xy); return colour; }",
            (_, [_, ..], _) => "{ return main(gl_FragCoord.xy); }",
            (.., Some(output)) if output.ty.size() == 3 => "{ main(); return vec4(gl_Output, 1); }",
            (.., Some(_)) => "{ main(); return vec4(gl_Output); }",
            (.., None) => {
                return Err(self
                    .check
                    .error(location, "`main` has no colour to give: set `gl_FragColor` or an `out vec4`"));
            }
        };
        if let Some(output) = self.output {
            self.declare_value(
                Token::new(TokenKind::Word, "gl_Output", location),
                self.check.variable(output),
            )?;
        }
        self.enter_with(text, location)
    }

    fn enter_with(&mut self, text: &'static str, location: Location) -> Parsed<()> {
        let (entry, _) =
            self.inserted(text, location, |this| this.body(Context::returning(Type::floats(4))))?;
        (self.module.entry, self.module.entry_location) = (entry, location);
        Ok(())
    }
}
