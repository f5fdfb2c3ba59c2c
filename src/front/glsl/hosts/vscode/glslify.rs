//! `#pragma glslify: NAME = require("MODULE")`. The module is included whole, and its own names are not hidden.

use crate::front::glsl::preprocess::include;
use crate::front::glsl::setup::{Directive, Effect};
use crate::front::glsl::token::{Token, TokenKind};
use crate::program::diagnostic::Error;

/// How many folders up `node_modules` is looked for.
const MOST_PARENTS: usize = 8;

/// `rest` follows the colon.
pub fn obey(line: &Directive, rest: &[Token]) -> Result<Effect, Error> {
    match rest {
        [Token { text: "export", .. }, ..] => Ok(Effect::Read(String::new())),
        [
            name @ Token { kind: TokenKind::Word, .. },
            Token { text: "=", .. },
            word @ Token { text: "require", .. },
            ..,
        ] => {
            let module =
                line.text_after(*word).split(')').next().unwrap_or("").trim_matches(['(', ' ', '"', '\'']);
            require(line, name.text, module)
        }
        _ => Err(line.error("`#pragma glslify:` takes `NAME = require(\"MODULE\")` or `export(NAME)`")),
    }
}

fn require(line: &Directive, name: &str, module: &str) -> Result<Effect, Error> {
    let packages = (0..MOST_PARENTS).map(|parents| format!("{}node_modules/", "../".repeat(parents)));
    for folder in [String::new()].into_iter().chain(packages) {
        for ending in [".glsl", "/index.glsl"] {
            let (file, at) =
                (format!("{folder}{}{ending}", module.trim_end_matches(".glsl")), line.word.location);
            let path = include::locate(&file, "a module", at, line.sources, &line.options.include_folders)?;
            let mut sources = line.sources.clone();
            let Ok(number) = include::read(path, at, &mut sources) else { continue };
            let exported = exported(&sources.files()[number as usize].text)
                .ok_or_else(|| line.error(format!("`{file}` has no `#pragma glslify: export(NAME)`")))?;
            return Ok(Effect::Include { file, then: format!("#define {name} {exported}") });
        }
    }
    let cure = "install its package with npm, in the shader's folder or one above it";
    Err(line.error(format!("cannot find the module `{module}`")).with_note(cure))
}

fn exported(text: &str) -> Option<&str> {
    let mut pragmas = text.lines().filter(|line| line.trim_start().starts_with("#pragma glslify"));
    pragmas.find_map(|line| Some(line.split_once("export(")?.1.split_once(')')?.0))
}
