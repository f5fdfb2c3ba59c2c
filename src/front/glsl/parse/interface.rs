//! The inputs and outputs that need no declaration.

use super::scope::Symbol;
use super::{Parsed, Parser};
use crate::front::glsl::check::Checked;
use crate::front::glsl::token::Token;
use crate::front::glsl::tree::{Expr, Global, Storage};
use crate::front::glsl::types::Type;
use crate::program::{NUMBERED_CHANNELS, PassKind};

/// The renderer's globals, as GLSL sees them before any conversion.
pub const RENDERER_GLOBALS: [(&str, Type); 13] = [
    ("fragCoord", Type::floats(2)),
    ("rayDir", Type::floats(3)),
    ("iResolution", Type::floats(2)),
    ("iTime", Type::FLOAT),
    ("iTimeDelta", Type::FLOAT),
    ("iFrameRate", Type::FLOAT),
    ("iFrame", Type::FLOAT),
    ("iMouse", Type::floats(4)),
    ("iDate", Type::floats(4)),
    ("iChannelResolution", Type::Array(&Type::floats(3), NUMBERED_CHANNELS as u32)),
    ("iChannelTime", Type::Array(&Type::FLOAT, NUMBERED_CHANNELS as u32)),
    ("iSampleRate", Type::FLOAT),
    ("gl_Progress", Type::FLOAT),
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
    ("gl_PictureCoord", "fragCoord / iResolution"),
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

impl<'a> Parser<'a> {
    /// The value of a name that needs no declaration.
    pub(super) fn predefined(&mut self, name: Token<'a>) -> Parsed<Option<Expr<'a>>> {
        if let Some((_, reason)) = self.setup.refusals.iter().find(|(known, _)| *known == name.text) {
            return Err(self.refusal(name.location, format!("`{}` {reason}", name.text)));
        } else if self.predefine_supplied(name)? {
            return self.named_value(name).map(Some);
        }
        self.predefined_sampler(name)?.map_or_else(|| self.input_named(name), |sampler| Ok(Some(sampler)))
    }

    /// The value of one of the renderer's own inputs and outputs.
    pub(super) fn input_named(&mut self, name: Token<'a>) -> Parsed<Option<Expr<'a>>> {
        // Code that the Sound pass shares with the others may ask the time.
        let is_sound_time =
            self.shader.kind == PassKind::Sound && matches!(name.text, "iTime" | "iGlobalTime");
        let wanted = if is_sound_time { "gl_SoundTime" } else { name.text };
        if let Some(&(_, text)) = INPUTS.iter().find(|(known, _)| *known == wanted) {
            return self.input(text, name).map(Some);
        } else if name.text == "gl_Mipmapped" {
            return self.mipmapped_mask(name).map(Some);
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
    pub(super) fn input(&mut self, text: &str, name: Token<'a>) -> Checked<'a> {
        self.scoped(|this| {
            for (global, ty) in RENDERER_GLOBALS.into_iter().filter(|(global, _)| text.contains(global)) {
                let global = Token { text: global, ..name };
                let variable = this.new_variable(global, ty, Storage::Renderer, true)?;
                this.declare_value(global, this.check.variable(variable))?;
            }
            this.inserted(text, name.location, Self::expression)
        })
    }
}
