//! Entry points, inputs, uniforms, macros from outside, includes and `print`.

use tetra::{Console, Frame, LoadOptions, Options, Program, Renderer};

use crate::support::{compiled, engines, folder, image, load, pixel, pixel_of, try_pixel};

#[test]
fn every_entry_point_gives_the_colour() {
    for source in [
        "void mainImage(out vec4 o, in vec2 p) { o = vec4(p, 2, 1); }",
        "#define mainImage(o, p) o = vec4(p, 2, 1)",
        "vec4 main(vec2 fragCoord) { return vec4(fragCoord, 2, 1); }",
        "void main() { gl_FragColor = vec4(gl_FragCoord.xy, 2, 1); }",
        "#version 300 es\nlayout(location = 0) out highp vec4 c; void main() { c = vec4(gl_FragCoord.xy, 2, 1); }",
        "out vec3 c; in vec2 uv; void main(void) { c = vec3(uv * vec2(4, 2), 2); }",
        // A wrapper that renames the function after it.
        "void inner(out vec4, vec2); void mainImage(out vec4 o, vec2 p) { inner(o, p); o.z++; }
         #define mainImage inner
         void mainImage(out vec4 o, vec2 p) { o = vec4(p, 1, 1); }",
    ] {
        assert_eq!(pixel(&compiled(source)), [0.5, 0.5, 2.0, 1.0], "{source}");
    }
}

#[test]
fn inputs_have_their_values() {
    let mut frame = Frame::new(4, 2);
    (frame.number, frame.time, frame.rate, frame.mouse) = (3, 1.5, 4.0, [5.0, 6.0, 7.0, 8.0]);
    let colour = |source: &str| pixel_of(&compiled(source), &frame);
    assert_eq!(colour(&image("o = vec4(iResolution, iFrame / 2);")), [4.0, 2.0, 1.0, 1.0]);
    assert_eq!(
        colour(&image("o = vec4(iTime, iTimeDelta, iFrameRate, iSampleRate);")),
        [1.5, 0.25, 4.0, 44100.0]
    );
    assert_eq!(colour(&image("o = vec4(iMouse.zw, iDate.xw);")), [7.0, 8.0, 2000.0, 1.5]);
    let viewer = "uniform vec2 u_resolution, u_mouse; uniform float u_time;
                  void main() { gl_FragColor = vec4(u_resolution.x, u_mouse, u_time); }";
    assert_eq!(colour(viewer), [4.0, 5.0, 6.0, 1.5]);
    let redeclared = "uniform vec2 iResolution; uniform float iFrame;".to_owned();
    assert_eq!(
        colour(&(redeclared + &image("o.xy = iResolution; o.z = iFrame / 2.;"))),
        [4.0, 2.0, 1.5, 0.0]
    );
}

#[test]
fn uniforms_have_defaults_and_can_be_set() {
    let declarations = "struct Light { int count; vec2 at; };
        uniform Light light = Light(3, vec2(4, 5)); uniform float a = 1., unused; uniform Block { float b; };";
    let program =
        compiled(&(declarations.to_owned() + &image("o = vec4(b / a, light.count / 2, light.at);")));
    assert_eq!(pixel(&program), [0.0, 1.0, 4.0, 5.0]);
    for mut options in engines() {
        let values = [("a", "2"), ("b", "1"), ("light_count", "7"), ("light_at", "8,9"), ("unused", "1")];
        options.globals = values.map(|(name, value)| (name.into(), value.into())).into();
        assert_eq!(try_pixel(&program, &options, &Frame::new(1, 1)), Ok([0.5, 3.0, 8.0, 9.0]));
    }
}

#[test]
fn a_macro_from_outside_beats_the_source() {
    let mut options = LoadOptions::default();
    options.defines = vec![("A".into(), "2.".into()), ("B".into(), "A + 1.".into())];
    let source = format!("#undef A\n#define A 1.\n{}", image("o.xy = vec2(A, B);"));
    assert_eq!(pixel(&Program::parse("test.glsl", &source, &options).unwrap()), [2.0, 3.0, 0.0, 0.0]);
    options.defines = vec![("1st".into(), "1".into())];
    let error = Program::parse("test.glsl", &source, &options).unwrap_err();
    assert_eq!(error.to_string(), "cannot define `1st`: it is not a macro's name");
}

#[test]
fn includes_are_found_beside_the_file_that_names_them() {
    let main = format!("#include \"lib/a.glsl\"\n#include \"lib/b.glsl\"\n{}", image("o.x = a();"));
    let files = folder(&[
        ("main.glsl", &main),
        ("lib/a.glsl", "#include \"../lib/b.glsl\"\nfloat a() { return b + 1.; }"),
        ("lib/b.glsl", "#pragma once\nfloat b = 2.;"),
        ("missing.glsl", "\n#include \"absent.glsl\""),
        ("broken.glsl", "#include \"lib/c.glsl\""),
        ("lib/c.glsl", "\n\nfloat c = d;"),
    ]);
    assert_eq!(pixel(&load(files.path().join("main.glsl")).unwrap())[0], 3.0);
    let missing = load(files.path().join("missing.glsl")).unwrap_err();
    assert!(missing.line() == Some(2) && missing.message().contains("absent.glsl"), "{missing}");
    let broken = load(files.path().join("broken.glsl")).unwrap_err();
    assert!(broken.line() == Some(3) && broken.file().unwrap().ends_with("c.glsl"), "{broken}");
}

#[test]
fn print_shows_values_for_one_pixel() {
    let program = compiled(&image("int n = 7; print(n); print(p); print(p.x * 2.);"));
    let mut renderer = Renderer::new(&program, &Options::default()).unwrap();
    renderer.begin(&Frame::new(4, 2)).unwrap();
    let mut output = Vec::new();
    renderer.inspect(2, 1, &mut Console::new(&mut std::io::empty(), &mut output)).unwrap();
    assert_eq!(String::from_utf8(output).unwrap(), "n = 7\np = [2.5f,1.5f]\nvalue = 5.0f\n");
}

#[test]
fn an_endless_loop_is_blamed_on_its_line() {
    let program = compiled(&image("\n\nwhile (p.x > 0.) o++;"));
    for mut options in engines() {
        options.max_steps = Some(100);
        let error = try_pixel(&program, &options, &Frame::new(1, 1)).unwrap_err();
        assert_eq!((error.file(), error.line()), (Some("test.glsl"), Some(3)));
    }
}

#[test]
fn discard_leaves_nothing() {
    let source = format!("void cut(vec2 p) {{ if (p.x < 1.) discard; }}{}", image("o += 1.; cut(p);"));
    assert_eq!(pixel(&compiled(&source)), [0.0; 4]);
}

#[test]
fn only_a_uniform_can_be_set() {
    let program = compiled(&format!("float speed = 1.; {}", image("for (int i; i < 2; i++) o += speed;")));
    for name in ["speed", "i"] {
        let mut options = tetra::Options::default();
        options.globals = vec![(name.into(), "2".into())];
        let error = tetra::Renderer::new(&program, &options).map(drop).unwrap_err();
        assert!(error.message().contains("no such uniform"), "{error}");
    }
}
