//! shady: Shadertoy's `mainImage`, with `#pragma use "file"` and `#pragma map NAME=LOADER:VALUE`.

use super::{Plan, Rules, Survey};
use crate::front::glsl::setup::{Directive, Effect, Setup, media_file};
use crate::front::glsl::token::{Token, TokenKind};
use crate::program::diagnostic::Error;
use crate::program::{Formula, Input, MediaFile};

pub const RULES: Rules = Rules { names: &["shady"], recognises, plan };

/// shady stores a picture's top row first.
const PICTURE: &[&str] = &["nearest", "repeat", "noflip"];

fn recognises(file: &Survey) -> bool {
    file.has_directive(|first, second| first == "pragma" && matches!(second, "use" | "map"))
}

fn plan(plan: &mut Plan) -> Result<(), Error> {
    plan.setup.obey = Some(obey);
    Ok(())
}

fn obey(setup: &mut Setup, line: &mut Directive) -> Result<Effect, Error> {
    match (line.word.text, line.rest) {
        ("pragma", [Token { text: "use", .. }, name])
            if name.text.len() > 2 && name.text.starts_with('"') =>
        {
            Ok(Effect::Include { file: name.text.trim_matches('"').into(), then: String::new() })
        }
        ("pragma", [Token { text: "use", .. }, ..]) => {
            Err(line.error("`#pragma use` needs a file's name in quotes"))
        }
        (
            "pragma",
            [
                Token { text: "map", .. },
                name @ Token { kind: TokenKind::Word, .. },
                Token { text: "=", .. },
                loader,
                colon @ Token { text: ":", .. },
                ..,
            ],
        ) => {
            let value = line.text_after(*colon);
            map(setup, line, name.text, loader.text, value)?;
            Ok(Effect::Read(String::new()))
        }
        ("pragma", [Token { text: "map", .. }, ..]) => {
            Err(line.error("`#pragma map` takes `NAME=LOADER:VALUE`"))
        }
        _ => Ok(Effect::Unknown),
    }
}

fn map(setup: &mut Setup, line: &mut Directive, name: &str, loader: &str, value: &str) -> Result<(), Error> {
    let (at, sources) = (line.word.location, line.sources);
    let file = || media_file(value, at, sources);
    let stock = |name| Input::Image(MediaFile::Stock(name));
    let (input, sampling) = match (loader, value) {
        ("builtin", "Back Buffer") => (line.pass(setup, None, None)?, &["nearest"][..]),
        ("builtin", "RGBA Noise Small") => (stock("rgba-noise-small"), PICTURE),
        ("builtin", "RGBA Noise Medium") => (stock("rgba-noise-medium"), PICTURE),
        ("builtin", _) => {
            let known = "`Back Buffer`, `RGBA Noise Small` and `RGBA Noise Medium`";
            return Err(line.error(format!("unknown builtin `{value}`; they are {known}")));
        }
        ("image" | "video", _) => (Input::Image(file()?), PICTURE),
        ("audio", _) if value.contains(';') => {
            return Err(line.error("raw audio from a pipe is not supported"));
        }
        ("audio", _) => (Input::Music(file()?), &[][..]),
        ("buffer", _) => {
            let sized = value.rsplit_once(';').and_then(|(path, size)| {
                let (width, height) = size.split_once('x')?;
                Some((path, [width.parse().ok()?, height.parse().ok()?].map(Formula::fixed)))
            });
            let (path, size) = sized.ok_or_else(|| line.error("a buffer is `FILE;WIDTHxHEIGHT`"))?;
            (line.pass(setup, Some(path), Some(size))?, &["nearest"][..])
        }
        _ => {
            let known = "builtin, image, video, audio and buffer";
            line.warn(format!("the loader `{loader}` is not supported; the loaders are {known}"));
            (Input::Blank, &[][..])
        }
    };
    setup.wire(name, input, sampling);
    setup.supply(&format!("vec3 {name}Size = vec3(textureSize({name}, 0), 0); float {name}CurTime = iTime"));
    Ok(())
}
