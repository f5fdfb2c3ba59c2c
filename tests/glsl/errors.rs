//! A mistake is reported with its line, column and cause.

use crate::support::{image, parse};

/// In each source, `§` marks where the error must point.
#[track_caller]
fn assert_errors(wrap: fn(&str) -> String, cases: &[(&str, &str)]) {
    for (source, message) in cases {
        let source = wrap(source);
        let before = source.split('§').next().unwrap();
        let (line, column) =
            (before.split('\n').count(), before.rsplit('\n').next().unwrap().chars().count() + 1);
        let error = parse(&source.replace('§', "")).expect_err(&source);
        assert_eq!(error.to_string(), format!("test.glsl:{line}:{column}: {message}"));
    }
}

#[test]
fn in_statements() {
    #[rustfmt::skip]
    assert_errors(image, &[
        ("o = vec4(1§)\n o = o;", "expected `;` after `)`"),
        ("/* é */ o = §@;", "expected a value, found `@`"),
        ("o = \\\n  §colour;", "unknown name `colour`"),
        ("§vec5 v;", "unknown type `vec5`"),
        ("o = §lerp(o, o, .5);", "unknown function `lerp`"),
        ("o = §sin(o, p);", "no function fits the call `sin(vec4, vec2)`"),
        ("o = §p;", "expected `vec4`, found `vec2`"),
        ("int i = §1.5;", "expected `int`, found `float`"),
        ("o §+= p;", "`+` does not apply to `vec4` and `vec2`"),
        ("o.x = p.x §% 2.;", "`%` does not apply to `float` and `float`"),
        ("o.x = p.§z;", "`vec2` has no member `z`"),
        ("o.§xx = p;", "cannot write to the same element twice"),
        ("o[§4] = 1.;", "the index 4 is outside `vec4`"),
        ("o[p.§x] = 1.;", "an index must be an integer, not `float`"),
        ("o = §vec4(p, 1);", "`vec4(…)` needs 4 numbers, not 3"),
        ("o = vec4(p, p, §1);", "`vec4(…)` has too many arguments"),
        ("if (p.§x) discard;", "expected `bool`, found `float`"),
        ("§iTime = 1.;", "`iTime` is a uniform and cannot be changed"),
        ("const int n = 1; §n++;", "`n` is constant and cannot be changed"),
        ("§vec2(p) = p;", "only a variable, or a part of one, can be changed"),
        ("int n = 2; float a[§n];", "an array's length must be a constant integer"),
        ("float a[§int(iTime)];", "an array's length must be a constant integer"),
        ("float a§[0];", "an array's length must be at least 1"),
        ("int n, §n;", "`n` is already declared in this scope"),
        ("§break;", "`break` is outside any loop"),
        ("switch (1) { case 1: §case 1: break; }", "this `switch` already has this label"),
        ("int n = §4294967296;", "`4294967296` does not fit in 32 bits"),
        ("o.x = §1.5x;", "`1.5x` is not a number"),
        ("return §o;", "expected `void`, found `vec4`"),
    ]);
}

#[test]
fn in_declarations_and_directives() {
    #[rustfmt::skip]
    assert_errors(str::to_owned, &[
        ("§", "the shader has no `mainImage` or `main` function"),
        ("void §mainImage(vec2 p) {}", "no function fits the call `mainImage(vec4, vec2)`"),
        ("void §main() {}", "`main` has no colour to give: set `gl_FragColor` or an `out vec4`"),
        ("void f() §{ {\n}", "this `{` is never closed"),
        ("void f() {}\nvoid §f() {}", "`f()` is defined twice"),
        ("float f();\nint §f() { return 1; }", "`f` was declared to return `float`"),
        ("vec4 f();\nvec4 main(vec2 p) { return §f(); }", "`f` is declared but never defined"),
        ("vec4 main(vec2 p) { return §main(p); }", "this call of `main` is recursive, which GLSL forbids"),
        ("void f(out float x) { f(§1.); }", "only a variable, or a part of one, can be changed"),
        ("in vec3 normal;\nvec3 n = §normal;", "`normal` would come from a vertex shader and a mesh, and there are none"),
        ("uniform sampler2D s[17];\nint n = §s;", "`s` has no channels: only a sampler, or an array of up to 16, can have them"),
        ("#§if 1\n", "this condition has no `#endif`"),
        ("#§else\n", "this `#else` has no `#if`"),
        ("#if 1 > §.5\n#endif", "expected an integer in the condition, found `.5`"),
        ("#§error too dark", "#error too dark"),
        ("#§defne A", "unknown directive `#defne`"),
        ("#define F(a) a\nint n = §F(1, 2);", "the macro `F` takes 1 argument, not 2"),
        ("#define F(a) a\nint n = §F(1;", "the arguments of the macro `F` have no closing `)`"),
        ("#define BAD missing\n\nint n = §BAD;", "unknown name `missing`"),
        ("#pragma §iChannel4 keyboard", "the channels are iChannel0 to iChannel3"),
        ("#§include \"/secret.glsl\"", "an included file's path must be relative to this file"),
    ]);
}

#[test]
fn notes_suggest_what_was_meant() {
    let notes = |body| parse(&image(body)).unwrap_err().notes().to_vec();
    assert_eq!(notes("o.x = itime;"), ["did you mean `iTime`?"]);
    assert_eq!(notes("o = normalise(o);"), ["did you mean `normalize`?"]);
    assert_eq!(notes("mainImage(o);"), ["there is `mainImage(vec4, vec2)`"]);
    assert!(notes("o = texture(iChannel0, o.xyz);")[0].contains("cubemap"));
}
