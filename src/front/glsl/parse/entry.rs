//! Finds the function that a pass starts at, and calls it.

use super::function::Context;
use super::{Parsed, Parser};
use crate::front::glsl::token::{Token, TokenKind};
use crate::front::glsl::tree::Function;
use crate::front::glsl::types::Type;
use crate::program::PassKind;
use crate::program::diagnostic::Location;

impl<'a> Parser<'a> {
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

    fn defined(&self, name: &'a str) -> Option<&Function<'a>> {
        let overloads = self.overloads.get(&(false, name))?;
        overloads.iter().map(|&index| &self.module.functions[index]).find(|known| known.body.is_some())
    }

    /// A `main` that calls `mainImage` often sets globals first. In an export, it is never run.
    fn picture_function(&self) -> Option<&Function<'a>> {
        let (main, image) = (self.defined("main"), self.defined("mainImage"));
        let comes_first = |main: &&Function| {
            let is_wanted = self.setup.prefers_main || main.calls_main_image && self.shader.may_include;
            is_wanted && (self.output.is_some() || !main.parameters.is_empty() || main.refusal.is_some())
        };
        main.filter(comes_first).or(image).or(main)
    }

    pub(super) fn entry_point(&mut self) -> Parsed<()> {
        if self.shader.kind == PassKind::Sound {
            return self.sound_entry_point();
        }
        let is_cube = self.shader.kind == PassKind::Cube;
        let found = if is_cube { self.defined("mainCubemap") } else { self.picture_function() };
        let Some(function) = found else {
            let wanted = if is_cube { "`mainCubemap`" } else { "`mainImage` or `main`" };
            return Err(self
                .check
                .error(self.peek().location, format!("the shader has no {wanted} function")));
        };
        function.refusal.clone().map_or(Ok(()), Err)?;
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
        match text.split_once("return ").filter(|_| self.setup.eight_bits) {
            Some((work, colour)) => self
                .enter_with(&format!("{work} return gl_EightBits({}", colour.replace(';', ");")), location),
            None => self.enter_with(text, location),
        }
    }

    fn enter_with(&mut self, text: &str, location: Location) -> Parsed<()> {
        let (entry, _) =
            self.inserted(text, location, |this| this.body(Context::returning(Type::floats(4))))?;
        (self.module.entry, self.module.entry_location) = (entry, location);
        Ok(())
    }
}
