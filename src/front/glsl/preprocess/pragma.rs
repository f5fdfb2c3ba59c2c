//! `#pragma` and `#extension`, which ask for what a compiler may not have.

use super::Preprocessor;
use super::directive::spelled;
use crate::front::channel;
use crate::front::glsl::token::Token;
use crate::program::MediaFile;
use crate::program::diagnostic::Error;

/// Pragmas for optimisers and editors, which change no picture.
const HINTS: [&str; 10] = [
    "optimize",
    "debug",
    "STDGL",
    "optionNV",
    "unroll",
    "unroll_loop_start",
    "unroll_loop_end",
    "region",
    "endregion",
    "vscode_glsllint_stage",
];

/// The extensions that are always on, without their `GL_OES_` or the like.
const EXTENSIONS: [&str; 10] = [
    "standard_derivatives",
    "shader_texture_lod",
    "frag_depth",
    "texture_3D",
    "texture_float",
    "shader_bit_encoding",
    "explicit_attrib_location",
    "separate_shader_objects",
    "shading_language_420pack",
    "include_directive",
];

impl Preprocessor<'_, '_> {
    pub(super) fn pragma(&mut self, line: &[Token]) -> Result<(), Error> {
        let Some((&Token { text, location, .. }, rest)) = line.split_first() else { return Ok(()) };
        if text == "once" {
            if self.shader.may_include {
                self.read_once.insert(self.sources.origin.identity(self.path_of(location.file)));
            }
        } else if let Some(number) = text.strip_prefix("iChannel") {
            let slot = number.parse().ok().and_then(|number: usize| self.wiring.get_mut(number));
            let slot =
                slot.ok_or_else(|| self.sources.error(location, "the channels are iChannel0 to iChannel3"))?;
            let wired = channel::parse(&spelled(rest), &[], |name| MediaFile::Named(name.into()));
            *slot = Some(wired.map_err(|error| self.sources.error(location, error.message()))?);
        } else if !HINTS.contains(&text) {
            let known = ["once", "iChannel0", "iChannel1", "iChannel2", "iChannel3"];
            let message = format!("`#pragma {text}` is ignored");
            self.findings.warnings.add(|| self.sources.error(location, message).suggesting(text, known));
        }
        Ok(())
    }

    pub(super) fn extension(&mut self, directive: Token, line: &[Token]) {
        let (name, is_wanted) = match line {
            [name, Token { text: ":", .. }, behaviour, ..] => {
                (name.text, matches!(behaviour.text, "enable" | "require"))
            }
            _ => {
                return self.warn(
                    directive.location,
                    "this `#extension` is ignored",
                    "it takes `NAME : enable`",
                );
            }
        };
        if is_wanted && !name.splitn(3, '_').nth(2).is_some_and(|feature| EXTENSIONS.contains(&feature)) {
            let message = format!("the extension `{name}` is ignored");
            self.warn(
                line[0].location,
                &message,
                "whatever the shader needs of it is refused where it is used",
            );
        }
    }
}
