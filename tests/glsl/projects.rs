//! Shaders of several passes: JSON exports and folders.

use serde_json::{Value, json};
use tetra::{Error, Frame, LoadOptions, Options, Program};

use crate::support::{compiled, folder, image, load, pixel, pixel_of, try_pixel};

const COMMON: &str = "#define READ(channel) texelFetch(channel, ivec2(p), 0)\nconst float STEP = 2.;";

fn export(json: &Value) -> Result<Program, Error> {
    Program::parse("toy.json", json.to_string(), &LoadOptions::default())
}

fn pass(kind: &str, id: Value, code: &str, inputs: Value) -> Value {
    json!({ "type": kind, "name": "", "code": code, "outputs": [{ "id": id }], "inputs": inputs })
}

fn third_frame(program: &Program) -> [f32; 4] {
    let mut frame = Frame::new(4, 2);
    frame.number = 2;
    pixel_of(program, &frame)
}

fn messages(program: &Program) -> Vec<&str> {
    program.warnings().iter().map(Error::message).collect()
}

#[test]
fn both_forms_of_export_wire_buffers_by_id() {
    let passes = |key: &str, a: Value, c: Value| {
        let input = |channel: u8, id: &Value| json!({ "channel": channel, "id": id, key: "buffer" });
        let show = image("o.xy = vec2(READ(iChannel0).x, READ(iChannel3).x);");
        let count = pass("buffer", a.clone(), &image("o = READ(iChannel1) + STEP;"), json!([input(1, &a)]));
        json!([
            pass("image", Value::Null, &show, json!([input(3, &a), input(0, &c)])),
            // Listed first, so it sees the other's last frame.
            pass("buffer", c.clone(), &image("o = READ(iChannel0) * 10.;"), json!([input(0, &a)])),
            count,
            count,
            { "type": "common", "code": COMMON.replace('\n', "\r\n") },
        ])
    };
    let site = json!({ "renderpass": passes("type", json!("4dXGR8"), json!("4sXGR8")) });
    let api = json!({ "Shader": { "renderpass": passes("ctype", json!(257), json!(259)) } });
    for json in [api, json!([site]), site] {
        assert_eq!(third_frame(&export(&json).unwrap()), [40.0, 6.0, 0.0, 0.0]);
    }
}

#[test]
fn an_export_names_its_media_and_samplers() {
    let sampler = json!({ "filter": "nearest", "wrap": "clamp", "vflip": "false", "srgb": "true" });
    let inputs = json!([
        { "channel": 0, "ctype": "texture", "src": "/media/a/../wood.png", "sampler": sampler },
        { "channel": 1, "type": "cubemap", "filepath": "/media/a/sky.jpg" },
        { "channel": 2, "ctype": "volume", "src": "/media/a/noise.bin" },
        { "channel": 3, "ctype": "buffer", "id": 258 },
    ]);
    let code = image("o = texture(iChannel1, o.xyz) + textureProj(iChannel2, o);");
    let text =
        export(&json!({ "renderpass": [pass("image", Value::Null, &code, inputs)] })).unwrap().to_string();
    let channels: Vec<_> = text.lines().filter(|line| line.starts_with(".channel")).collect();
    assert_eq!(channels[0], r#".channel 0, "wood.png", nearest, clamp, noflip"#);
    assert!(channels[1].contains(r#"cubemap "sky.jpg""#) && channels[2].contains(r#"volume "noise.bin""#));
    assert!(channels[3].contains("buffer_b"));
}

#[test]
fn an_error_in_an_export_names_its_pass() {
    let with = |common: &str, buffer: &str| {
        let passes = [("image", &*image("")), ("common", common), ("buffer", buffer)];
        let passes = passes.map(|(kind, code)| pass(kind, json!(258), code, json!([])));
        export(&json!({ "renderpass": passes })).unwrap_err().to_string()
    };
    assert_eq!(with("\n\n\n", "\nint n = m;"), "toy.json (Buffer B):2:9: unknown name `m`");
    assert_eq!(with("int n = m;", ""), "toy.json (Common):1:9: unknown name `m`");
    assert_eq!(with("#include \"a\"", ""), "toy.json (Common):1:2: an export cannot `#include` files");
}

#[test]
fn other_json_is_refused_with_the_cause() {
    let error =
        |text: &str| Program::parse("toy.json", text, &LoadOptions::default()).unwrap_err().to_string();
    assert_eq!(error("{\n \"a\": }"), "toy.json:2:7: this is not a Shadertoy export: expected value");
    assert_eq!(error("[]"), "`toy.json` is not a Shadertoy export: it has no `renderpass`");
    assert_eq!(error(r#"{"renderpass": []}"#), "`toy.json` has no Image pass");
    assert!(error(r#"{"Error": "Shader not found"}"#).ends_with("Shader not found"));
    assert!(error(r#"{"renderpass": [{"type": "image"}]}"#).ends_with("missing field `code`"));
}

#[test]
fn a_folder_wires_its_channels_with_pragmas() {
    let files = folder(&[
        (
            "Image.glsl",
            &format!("#pragma iChannel0 buffer_b, nearest\n{}", image("o.x = READ(iChannel0).x;")),
        ),
        ("buffer_b.FRAG", &format!("#pragma iChannel2 buffer_b\n{}", image("o = READ(iChannel2) + STEP;"))),
        ("common.glsl", COMMON),
        ("Sound.glsl", "vec2 mainSound(int n, float t) { return vec2(STEP); }"),
        ("Image.png", "not read"),
    ]);
    let program = load(files.path()).unwrap();
    assert_eq!(third_frame(&program), [6.0, 0.0, 0.0, 0.0]);
    assert!(program.has_sound_pass());
    assert_eq!(messages(&program), [""; 0]);
}

#[test]
fn a_cube_pass_draws_by_direction() {
    let show = image("o = round(texture(iChannel1, vec3(0, -3, 4)) * 10.);");
    let files = folder(&[
        ("Image.glsl", &format!("#pragma iChannel1 cube_a\n{show}")),
        ("Cube A.glsl", "void mainCubemap(out vec4 o, vec2 p, vec3 from, vec3 to) { o.xyz = from + to; }"),
    ]);
    // Its six million pixels would keep the interpreter too long.
    let colour = try_pixel(&load(files.path()).unwrap(), &Options::default(), &Frame::new(1, 1));
    assert_eq!(colour, Ok([0.0, -6.0, 8.0, 0.0]));
}

#[test]
fn an_incomplete_or_ambiguous_folder_is_refused() {
    let error = |files: &[(&str, &str)]| load(folder(files).path()).unwrap_err().to_string();
    assert!(error(&[("Common.glsl", "")]).ends_with("has no `Image.glsl`"));
    assert!(error(&[("Buf A.glsl", ""), ("Buffer A.glsl", "")]).ends_with("are the same pass"));
    let unwired = format!("#pragma iChannel0 buffer_c\n{}", image(""));
    assert!(error(&[("Image.glsl", &unwired)]).ends_with("reads `buffer_c`, but there is no such pass"));
}

#[test]
fn a_channel_option_beats_the_pragma_and_decides_the_sampler() {
    let source = format!("#pragma iChannel0 keyboard\n{}", image("o = texture(iChannel0, o.xyz);"));
    let mut options = LoadOptions::default();
    assert!(Program::parse("test.glsl", &source, &options).is_err());
    options.channels[0] = Some("cubemap sky.png".into());
    assert!(Program::parse("test.glsl", &source, &options).is_ok());
    let declared = "#pragma iChannel1 keyboard\nuniform sampler2D first, second;";
    let size = compiled(&format!("{declared}\n{}", image("o.xy = vec2(textureSize(second, 0));")));
    assert_eq!(pixel(&size), [256.0, 3.0, 0.0, 0.0]);
}

#[test]
fn every_texture_function_finds_its_texel() {
    // Each call must find the texel at (2, 1), which holds its own position.
    for call in [
        "texture(s, at)",
        "texture(s, at, 0.)",
        "textureLod(s, at, 0.)",
        "textureGrad(s, at, vec2(0), vec2(0))",
        "texelFetch(s, ivec2(2, 1), 0)",
        "texelFetchOffset(s, ivec2(1), 0, ivec2(1, 0))",
        "textureOffset(s, corner, ivec2(2, 1))",
        "textureLodOffset(s, corner, 0., ivec2(2, 1))",
        "textureGradOffset(s, corner, vec2(0), vec2(0), ivec2(2, 1))",
        "textureProj(s, vec3(at * 2., 2))",
        "textureProjLod(s, vec4(at * 2., 9, 2), 0.)",
        "textureProjOffset(s, vec3(corner * 2., 2), ivec2(2, 1), 0.)",
        "textureProjGrad(s, vec3(at, 1), vec2(0), vec2(0))",
    ] {
        let source = format!(
            "#pragma iChannel2 buffer_a, nearest
             vec2 at = vec2(2.5, 1.5) / iChannelResolution[2].xy, corner = .5 / iResolution.xy;
             vec4 find(sampler2D s) {{ return {call}; }}
             {}",
            image("o = find(iChannel2);")
        );
        let files = folder(&[("Image.glsl", &source), ("Buffer A.glsl", &image("o.xy = p;"))]);
        assert_eq!(pixel(&load(files.path()).unwrap()), [2.5, 1.5, 0.0, 0.0], "{call}");
    }
}
