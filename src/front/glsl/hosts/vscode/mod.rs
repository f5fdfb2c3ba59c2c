//! The shader-toy extension of VS Code: Shadertoy's inputs, with `#iChannel0`, `#iUniform` and `#iKeyboard`.

mod glslify;
mod keyboard;
mod uniform;

use tetra_runtime::texture::{Filter, Wrap};

use super::{Plan, Rules, Survey};
use crate::front::Language;
use crate::front::glsl::setup::{Directive, Effect, Setup, media_file};
use crate::front::glsl::token::Token;
use crate::media::FACE_NAMES;
use crate::program::diagnostic::Error;
use crate::program::{Input, MediaFile};

pub const RULES: Rules = Rules { names: &["vscode"], recognises, plan };

const CHANNELS: [&str; 10] = [
    "iChannel0",
    "iChannel1",
    "iChannel2",
    "iChannel3",
    "iChannel4",
    "iChannel5",
    "iChannel6",
    "iChannel7",
    "iChannel8",
    "iChannel9",
];

fn recognises(file: &Survey) -> bool {
    let others = ["iUniform", "iKeyboard", "iVertex", "iFirstPersonControls", "StrictCompatibility"];
    file.has_directive(|word, _| word.starts_with("iChannel") || others.contains(&word))
        || file.assumes("iMouseButton")
        || file.has_directive(|_, word| word == "glslify")
            && file.mentions(&["require"])
            && file.uniforms.is_empty()
}

fn plan(plan: &mut Plan) -> Result<(), Error> {
    plan.prelude("#define SHADER_TOY");
    if plan.survey.has_directive(|word, _| word == "iKeyboard") {
        keyboard::wire(plan)?;
    }
    let setup = &mut plan.setup;
    setup.obey = Some(obey);
    setup.prefers_main = true;
    setup.defaults("mat4 iViewMatrix = mat4(1)");
    setup.supply("vec4 iMouseButton = vec4(iMouse.z > 0., 0, 0, 0)");
    CHANNELS[4..].iter().for_each(|name| setup.wire(name, Input::Blank, &[]));
    if plan.survey.mentions(&CHANNELS[4..]) {
        let first = (0..4).map(|number| format!("iChannelResolution[{number}]"));
        let rest = CHANNELS[4..].iter().map(|name| match plan.survey.mentions(&[name]) {
            true => format!("vec3(textureSize({name}, 0), 1)"),
            false => "vec3(0)".into(),
        });
        let sizes = Vec::from_iter(first.chain(rest)).join(", ");
        setup.supply(&format!("vec3[10] iChannelResolution = vec3[10]({sizes})"));
    }
    Ok(())
}

fn obey(setup: &mut Setup, line: &mut Directive) -> Result<Effect, Error> {
    match (line.word.text, line.rest) {
        ("iUniform", _) => return uniform::declaration(setup, line).map(Effect::Read),
        ("iKeyboard", _) if setup.sampler_named("iKeyboard").is_none() => {
            setup.wire("iKeyboard", Input::Keyboard, &[]);
            return Ok(Effect::Read(keyboard::declarations()));
        }
        ("iKeyboard", _) => {}
        ("pragma", [Token { text: "glslify", .. }, Token { text: ":", .. }, rest @ ..]) => {
            return glslify::obey(line, rest);
        }
        ("StrictCompatibility", _) => setup.prefers_main = false,
        ("iFirstPersonControls", _) => {
            line.warn("`#iFirstPersonControls` is ignored: set `iViewMatrix` instead".into())
        }
        ("iVertex", _) => return Err(line.error("`#iVertex` is not supported: there is no mesh to draw")),
        (name, [Token { text: ":", .. }, Token { text: ":", .. }, option, ..])
            if CHANNELS.contains(&name) =>
        {
            let value = quoted(line, *option)?;
            set_option(setup, line, option.text, value)?;
        }
        (name, _) if CHANNELS.contains(&name) => wire(setup, line)?,
        (name, _) if name.starts_with("iChannel") => {
            return Err(line.error("the channels are iChannel0 to iChannel9"));
        }
        _ => return Ok(Effect::Unknown),
    }
    Ok(Effect::Read(String::new()))
}

fn quoted<'a>(line: &Directive<'a>, after: Token) -> Result<&'a str, Error> {
    let text = line.text_after(after);
    let inside = |quote| Some(text.strip_prefix(quote)?.split_once(quote)?.0);
    inside('"')
        .or(inside('\''))
        .ok_or_else(|| line.error(format!("`{}` needs a value in quotes", after.text)))
}

fn wire(setup: &mut Setup, line: &mut Directive) -> Result<(), Error> {
    let (address, at) = (quoted(line, line.word)?, line.word.location);
    let path = address.strip_prefix("file://").or(address.strip_prefix("buf://")).unwrap_or(address);
    let input = if path == "self" {
        line.pass(setup, None, None)?
    } else if path.contains("://") {
        let name =
            path.split(['?', '#']).next().unwrap_or(path).rsplit(['/', '\\', ':']).next().unwrap_or(path);
        let beside = line.sources.files()[0].path.with_file_name("");
        let is_saved =
            line.sources.origin.has_file(&line.options.media.as_ref().unwrap_or(&beside).join(name));
        if !is_saved {
            line.warn(format!("nothing is downloaded: save {path} beside the shader, as `{name}`"));
            return Ok(());
        }
        Input::Image(MediaFile::Named(name.into()))
    } else if Language::detect(path, "") == Language::Glsl {
        line.pass(setup, Some(path), None)?
    } else if path.contains("{}") {
        let firsts =
            FACE_NAMES.iter().map(|names| media_file(&path.replace("{}", names[0]), at, line.sources));
        let found = firsts
            .collect::<Result<Vec<_>, _>>()?
            .into_iter()
            .find(|file| !matches!(file, MediaFile::Named(_)));
        let missing =
            || line.error(format!("cannot find a cube map's faces, such as `{}`", path.replace("{}", "px")));
        Input::Cubemap(found.ok_or_else(missing)?)
    } else {
        Input::Image(media_file(path, at, line.sources)?)
    };
    let wrap = if matches!(input, Input::Cubemap(_)) { "clamp" } else { "repeat" };
    let flip = if path.to_ascii_lowercase().ends_with(".dds") { &["noflip"][..] } else { &[] };
    setup.wire(line.word.text, input, &[&["linear", wrap], flip].concat());
    Ok(())
}

/// There is one filter for enlarging and shrinking. Mipmaps win, and otherwise the last to be named.
fn set_option(setup: &mut Setup, line: &mut Directive, option: &str, value: &str) -> Result<(), Error> {
    let Some((_, channel)) = setup.samplers.iter_mut().find(|(name, _)| name == line.word.text) else {
        return Ok(());
    };
    match (option, value) {
        (
            "MinFilter",
            "NearestMipMapNearest" | "NearestMipMapLinear" | "LinearMipMapNearest" | "LinearMipMapLinear",
        ) => channel.filter = Filter::Mipmap,
        ("MagFilter", "Nearest" | "Linear") if channel.filter == Filter::Mipmap => {}
        ("MinFilter" | "MagFilter", "Nearest") => channel.filter = Filter::Nearest,
        ("MinFilter" | "MagFilter", "Linear") => channel.filter = Filter::Linear,
        ("WrapMode", "Clamp") => channel.wrap = Wrap::Clamp,
        ("WrapMode", "Repeat") => channel.wrap = Wrap::Repeat,
        ("WrapMode", "Mirror") => {
            line.warn("the wrap mode `Mirror` is not supported, so the texture repeats".into())
        }
        ("Type", "CubeMap") if !matches!(channel.input, Input::Cubemap(_)) => {
            return Err(line.error("a cube map's path needs `{}` for the names of its faces"));
        }
        ("Type", "CubeMap" | "Texture2D") => {}
        ("MinFilter" | "MagFilter" | "WrapMode" | "Type", _) => {
            return Err(line.error(format!("`{value}` is not a `{option}`")));
        }
        _ => {
            return Err(line.error(format!(
                "unknown option `{option}`; they are MinFilter, MagFilter, WrapMode and Type"
            )));
        }
    }
    Ok(())
}
