//! A GLSL shader's run-time errors speak of its GLSL, and are the same on every engine.

use tetra::{Frame, LoadOptions, Program};

use crate::picture::{Picture, renderers};

const STEP: &str =
    "a step is an iteration of a loop or a call; if this loop is meant to be so long, raise --max-steps";

/// The error of a picture of one pixel, and its notes but for those about the pixel.
fn error_of(source: &str, max_steps: u64) -> Vec<String> {
    let program = Program::parse("a.glsl", source, &LoadOptions::default()).unwrap();
    let mut renderers = renderers(&program, |options| options.max_steps = Some(max_steps));
    let error = Picture::agreed(&mut renderers, &Frame::new(1, 1)).error.expect("the pixel fails");
    let notes = error.notes().iter().take_while(|note| !note.starts_with("at pixel"));
    [error.to_string()].into_iter().chain(notes.cloned()).collect()
}

#[test]
fn an_endless_loop_shows_its_variables_and_callers() {
    let source = "\
float march(float t) { return t; }
float march(vec2 p) {
    { int i = 7; p.x += float(i); }
    for (int i = 0; p.y > 0.; i++)
        p.x += 2.;
    return p.x;
}
void mainImage(out vec4 colour, vec2 at) {
    colour = vec4(march(1.) + march(at));
}";
    let expected = [
        "a.glsl:4:5: still running after 100 steps",
        STEP,
        "vec2 p = vec2(201.5, 0.5)",
        "int i = 97",
        "in `march`, called from a.glsl:9",
        "in `mainImage`",
    ];
    assert_eq!(error_of(source, 100), expected);
}

#[test]
fn a_failed_assertion_shows_values_as_glsl_writes_them() {
    let source = "\
struct Light { bool on; vec2 at; };
uniform uint arg0 = 3u;
mat2 turn = mat2(1, 2, 3, 4);
void main() {
    Light light = Light(true, gl_FragCoord.xy), lights[2];
    int retval[20], k = int(gl_FragCoord.x);
    bvec2 both = bvec2(k, 1); retval[k] = -4; lights[k] = light;
    st_assert(!light.on || arg0 == 2u || turn[k].x == lights[k].at.x || retval[k] > 0 || all(both));
    gl_FragColor = vec4(1);
}";
    let expected = [
        "a.glsl:8:5: `st_assert` failed",
        "bool light.on = true",
        "uint arg0 = 3u",
        "int k = 0",
        "mat2 turn = mat2(1.0, 2.0, 3.0, 4.0)",
        "vec2[2] lights[].at = vec2[](vec2(0.5, 0.5), vec2(0.0, 0.0))",
        "int[20] retval = int[](-4, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, ...)",
        "bvec2 both = bvec2(false, true)",
        "in `main`",
    ];
    assert_eq!(error_of(source, 100), expected);
}

#[test]
fn a_global_names_the_line_that_sets_it() {
    let source = "\
float positive(float x) { st_assert(x > 0.); return x; }
float scale = positive(iTime - 1.);
void mainImage(out vec4 colour, vec2 at) { colour = vec4(scale); }";
    let expected =
        ["a.glsl:1:27: `st_assert` failed", "float x = -1.0", "in `positive`, called from a.glsl:2"];
    assert_eq!(error_of(source, 100), expected);
}

/// Wherever the budget ends, in a built-in function too, only the loop and its own names are spoken of.
#[test]
fn built_in_functions_are_not_shown() {
    let source = "\
mat3 unused(mat3 a) { return inverse(a); }
void mainImage(out vec4 colour, vec2 at) {
    mat3 m = mat3(at.x);
    while (at.y > 0.) m = inverse(m);
    colour = vec4(m[0], 1);
}";
    for steps in 100..106 {
        let lines = error_of(source, steps);
        assert!(lines[0].starts_with("a.glsl:4:") && lines.last().unwrap() == "in `mainImage`", "{lines:?}");
        let is_known =
            |note: &String| note.starts_with("mat3 m = mat3(") || note == "vec2 at = vec2(0.5, 0.5)";
        assert!(lines.len() > 3 && lines[2..lines.len() - 1].iter().all(is_known), "{lines:?}");
    }
}

/// Compiled code does this work once a frame, before any pixel.
#[test]
fn a_loop_that_is_the_same_for_all_pixels_is_blamed_like_any_other() {
    let source = "\
void mainImage(out vec4 colour, vec2 at) {
    uint n = 0u;
    do { n += 2u; } while (iTime < 1.);
    colour = vec4(n);
}";
    let expected = ["a.glsl:3:5: still running after 10 steps", STEP, "uint n = 18u", "in `mainImage`"];
    assert_eq!(error_of(source, 10), expected);
}
