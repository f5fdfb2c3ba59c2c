//! ISF, the Interactive Shader Format: a JSON [`header`] lists the inputs and the passes of a `main`.

mod header;

use serde_json::Value;

use self::header::{Header, HeaderInput, HeaderPass, Imports, Kind, Numbers};
use super::{Plan, Rules, Survey};
use crate::front::glsl::limits;
use crate::front::glsl::preprocess::include;
use crate::front::glsl::setup::{Buffer, Source, media_file};
use crate::program::diagnostic::{Error, Location};
use crate::program::{BUFFERS, Control, Formula, Input};

pub const RULES: Rules = Rules { names: &["isf"], recognises, plan };

const PRELUDE: &str = "
    #define isf_FragNormCoord gl_PictureCoord
    #define vv_FragNormCoord isf_FragNormCoord
    #define IMG_SIZE(image) vec2(textureSize(image, 0))
    #define IMG_NORM_PIXEL texture
    #define IMG_PIXEL(image, at) texture(image, (at) / IMG_SIZE(image))
    #define IMG_THIS_PIXEL(image) texture(image, isf_FragNormCoord)
    #define IMG_THIS_NORM_PIXEL IMG_THIS_PIXEL";

const VERTEX_PRELUDE: &str = "
    #define isf_FragNormCoord gl_Corner
    void isf_vertShaderInit() {}
    void vv_vertShaderInit() {}";

const UNIFORMS: &str = "
    vec2 RENDERSIZE = iResolution; float TIME = iTime; float TIMEDELTA = iFrame > 0. ? iTimeDelta : 0.;
    int FRAMEINDEX = int(iFrame); vec4 DATE = iDate + vec4(0, 1, 0, 0)";

const SAMPLING: &[&str] = &["linear", "clamp"];

fn recognises(file: &Survey) -> bool {
    let has_key = |span: std::ops::Range<usize>| {
        ["\"ISFVSN\"", "\"INPUTS\""].iter().any(|key| file.text[span.clone()].contains(key))
    };
    let signs = ["isf_FragNormCoord", "vv_FragNormCoord", "RENDERSIZE"];
    // A file that was carried over to Shadertoy may have kept its header.
    header::span(file.text).is_some_and(|span| {
        file.defines("main") && has_key(span) || signs.iter().any(|name| file.assumes(name))
    })
}

fn plan(plan: &mut Plan) -> Result<(), Error> {
    let start = plan.survey.start();
    let file = plan.sources.files()[start.file as usize].clone();
    let span = header::span(&file.text)
        .ok_or_else(|| plan.sources.error(start, "an ISF file starts with JSON in a comment: `/*{ … }*/`"))?;
    let mut header = header::read(&file, span)?;
    if header.inputs.len() > limits::HOST_INPUTS {
        let message = format!("there are more inputs than the limit of {}", limits::HOST_INPUTS);
        return Err(plan.sources.error(place_of(plan, "INPUTS"), message));
    }
    plan.prelude(PRELUDE);
    plan.setup.supply(UNIFORMS);
    (plan.setup.prefers_main, plan.setup.sampling) = (true, SAMPLING);
    let has = |name: &str| header.inputs.iter().any(|input| input.name.0 == name);
    if has("startImage") && has("endImage") && has("progress") {
        header.inputs.retain(|input| input.name.0 != "progress");
        plan.setup.supply_progress();
    }

    // The user's channels go to the samplers in this order.
    let rank = |input: &HeaderInput| match (input.name.0.as_str(), input.kind) {
        ("inputImage" | "startImage", _) => 0,
        ("endImage", _) => 1,
        (_, Kind::Audio | Kind::AudioFFT) => 3,
        _ => 2,
    };
    header.inputs.sort_by_key(rank);
    let mut samplers = String::new();
    for input in &header.inputs {
        declare(plan, input, &mut samplers)?;
    }
    import(plan, header.imported.take())?;
    passes(plan, &header)?;
    let vertex = ["vs", "vert"]
        .map(|extension| file.path.with_extension(extension))
        .into_iter()
        .find(|path| plan.sources.origin.has_file(path) && *path != file.path);
    if let Some(path) = vertex {
        plan.setup.vertex = Some((include::read(path, start, plan.sources)?, VERTEX_PRELUDE));
        plan.setup
            .refusals
            .push(("gl_Position", "is not supported: a vertex shader cannot move the picture's corners"));
    }
    Ok(())
}

fn place_of(plan: &Plan, text: &str) -> Location {
    header::place_of(text, plan.survey.text, plan.survey.start())
}

/// `samplers` gathers the declarations of those so far.
fn declare(plan: &mut Plan, input: &HeaderInput, samplers: &mut String) -> Result<(), Error> {
    let (name, at) = (&input.name.0, place_of(plan, &input.name.0));
    let (ty, length) = match input.kind {
        Kind::Event | Kind::Bool => ("bool", 1),
        Kind::Long => ("int", 1),
        Kind::Float => ("float", 1),
        Kind::Point2D => ("vec2", 2),
        Kind::Color => ("vec4", 4),
        Kind::Image | Kind::Audio | Kind::AudioFFT => {
            let declaration = format!("uniform sampler2D {name};");
            *samplers += &declaration;
            plan.setup.prelude.push((declaration, at));
            describe(plan, name, name);
            return if input.kind == Kind::Image { Ok(()) } else { listen(plan, input, samplers, at) };
        }
    };
    let given =
        |numbers: &Option<Numbers>| numbers.as_ref().map(|it| it.0.clone()).filter(|it| !it.is_empty());
    let range = given(&input.min).zip(given(&input.max));
    let mut default = match (given(&input.default), &range, given(&input.values)) {
        (Some(default), ..) => default,
        (None, _, Some(values)) => vec![values[0]],
        (None, Some((least, greatest)), _) if input.kind == Kind::Float => {
            vec![(least[0] + greatest[0]) / 2.0]
        }
        (None, ..) => vec![0.0],
    };
    if input.kind == Kind::Color && default.len() == 3 {
        default.push(1.0);
    } else if default.len() != length && default.len() != 1 {
        return Err(plan
            .sources
            .error(at, format!("the default of `{name}` has {} numbers, not {length}", default.len())));
    }
    let spell = |number: &f64| {
        if ty == "int" { format!("{}", *number as i32) } else { format!("{:?}", *number as f32) }
    };
    let default = Vec::from_iter(default.iter().map(spell)).join(", ");
    plan.setup.prelude.push((format!("uniform {ty} {name} = {ty}({default});"), at));
    let bound = |pick: fn(f64, f64) -> f64| given(&input.values)?.into_iter().reduce(pick).map(|it| vec![it]);
    let range = range.or(bound(f64::min).zip(bound(f64::max))).map(Into::into);
    plan.setup
        .controls
        .push((name.clone(), Control { range, is_colour: input.kind == Kind::Color, ..Control::default() }));
    Ok(())
}

/// Hosts also declare these for each picture, and some files use them.
fn describe(plan: &mut Plan, name: &str, sampler: &str) {
    plan.setup.defaults(&format!("vec4 _{name}_imgRect = vec4(0, 0, 1, 1); bool _{name}_flip = false"));
    plan.setup.supply(&format!("vec2 _{name}_imgSize = vec2(textureSize({sampler}, 0))"));
}

/// An audio channel has a spectrum and a waveform, and an input is a picture of one of them.
fn listen(plan: &mut Plan, input: &HeaderInput, samplers: &str, at: Location) -> Result<(), Error> {
    let (name, is_wave) = (&input.name.0, input.kind == Kind::Audio);
    let prelude = format!(
        "{samplers} vec4 main(vec2 gl_At) {{
            float gl_Level = texture({name}, vec2(gl_At.x / iResolution.x, {})).x;
            return vec4(vec3(textureSize({name}, 0).x > 1 ? gl_Level : {}), 1);
        }}",
        if is_wave { ".75" } else { ".25" },
        if is_wave { ".5" } else { "0." },
    );
    let width =
        input.max.as_ref().and_then(|max| max.0.first()).map_or(512, |&width| (width as u32).clamp(1, 512));
    let size = Some([width, 1].map(Formula::fixed));
    let row = plan.buffer(Buffer { source: Source::Prelude, prelude, size, eight_bits: false }, at)?;
    plan.setup.wire(name, row, SAMPLING);
    Ok(())
}

fn import(plan: &mut Plan, imports: Option<Imports>) -> Result<(), Error> {
    let imports: Vec<_> = match imports {
        Some(Imports::ByName(imports)) => {
            imports.into_iter().map(|(name, import)| (Some(name), import.path)).collect()
        }
        Some(Imports::Listed(imports)) => {
            imports.into_iter().map(|import| (import.name, import.path)).collect()
        }
        None => Vec::new(),
    };
    for (number, (name, path)) in imports.into_iter().enumerate() {
        let at = place_of(plan, &path);
        let name = name.ok_or_else(|| plan.sources.error(at, "this picture has no `NAME`"))?.0;
        if number == limits::HOST_INPUTS {
            return Err(plan
                .sources
                .error(at, format!("there are more pictures than the limit of {number}")));
        }
        plan.setup.wire(&name, Input::Image(media_file(&path, at, plan.sources)?), SAMPLING);
        describe(plan, &name, &name);
    }
    Ok(())
}

fn passes(plan: &mut Plan, header: &Header) -> Result<(), Error> {
    let only = [HeaderPass::default()];
    let passes = if header.passes.is_empty() { &only[..] } else { &header.passes };
    if passes.len() > BUFFERS {
        return Err(plan
            .sources
            .error(place_of(plan, "PASSES"), format!("there are more passes than the limit of {BUFFERS}")));
    }
    let target = |index: usize| passes[index].target.as_ref().map(|name| name.0.as_str());
    for (index, pass) in passes.iter().enumerate() {
        // A target's name means what was last drawn into it, in this frame or else in the one before.
        let mut prelude = format!("#define PASSINDEX {index}\n");
        for writer in (index..passes.len()).chain(0..index) {
            prelude.extend(target(writer).map(|name| format!("#define {name} gl_Target{writer}\n")));
        }
        let old = &header.persistent_buffers[target(index).unwrap_or("")];
        let setting = |key: &str, own: &Value| if own.is_null() { old[key].clone() } else { own.clone() };
        let sides =
            [("WIDTH", &pass.width), ("HEIGHT", &pass.height)].map(|(key, own)| (key, setting(key, own)));
        let mut size = None;
        if sides.iter().any(|(_, value)| !value.is_null()) {
            let [width, height] = sides.map(|(key, value)| formula(plan, header, key, &value));
            size = Some([width?, height?]);
        }
        let source = if index + 1 == passes.len() { Source::Picture } else { Source::Again };
        let eight_bits = header::number(&setting("FLOAT", &pass.float)).is_none_or(|flag| flag <= 0.0);
        let input = plan.buffer(Buffer { source, prelude, size, eight_bits }, place_of(plan, "PASSES"))?;
        if let Some(name) = target(index) {
            plan.setup.wire(&format!("gl_Target{index}"), input, SAMPLING);
            describe(plan, name, &format!("gl_Target{index}"));
        }
    }
    Ok(())
}

fn formula(plan: &Plan, header: &Header, key: &str, value: &Value) -> Result<Formula, Error> {
    let text = match value {
        Value::Null => format!("${key}"),
        Value::String(text) => text.clone(),
        other => other.to_string(),
    };
    let is_number =
        |input: &&HeaderInput| matches!(input.kind, Kind::Event | Kind::Bool | Kind::Long | Kind::Float);
    let is_known = |name: &str| header.inputs.iter().filter(is_number).any(|input| input.name.0 == name);
    let at = place_of(plan, if value.is_string() { &text } else { key });
    Formula::new(&text, is_known)
        .map_err(|cause| plan.sources.error(at, format!("cannot read this `{key}`: {cause}")))
}
