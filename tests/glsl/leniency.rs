//! What is accepted beyond GLSL ES, and the warnings where that could hide a mistake.

use crate::support::{compiled, compiled_with, folder, image, load, parse, pixel, warnings, with};

#[test]
fn desktop_declarations_are_accepted() {
    let declarations =
        "struct Pair { float a; vec2 b; }; const Pair pairs[] = {{1., {2, 3}}, Pair(4., vec2(5)),};
        out vec4 colour; invariant colour; float table[int(sqrt(16.)) + min(1, 2)];";
    let program = compiled(&format!(
        "{declarations}\n#line 70 8\n{}",
        image("o = vec4(pairs[0].b.y, table.length(), __LINE__, __FILE__);")
    ));
    assert_eq!((pixel(&program), warnings(&program)), ([3.0, 5.0, 70.0, 8.0], vec![]));
}

#[test]
fn a_likely_mistake_gets_a_warning() {
    for (body, word) in [
        ("\n#define SHADOWS 1\n#if SHADOW\n#endif", "`SHADOW`"),
        ("\n#if 0\n#else if 0\n#endif", "`#else` ignores this condition"),
        ("switch (1) { o++; case 1: break; }", "`case`"),
        ("\n#pragma import noise", "`#pragma import` is ignored"),
    ] {
        let program = compiled(&image(body));
        assert!(matches!(warnings(&program)[..], [only] if only.contains(word)), "{:?}", warnings(&program));
    }
    let program =
        compiled_with(&image(""), &with(|options| options.defines = vec![("AA".into(), "2".into())]));
    assert_eq!(warnings(&program), ["`-D AA` has no effect: the shader never uses that macro"]);
}

#[test]
fn hlsl_names_get_their_glsl() {
    for (body, glsl) in
        [("float3 v;", "`vec3`"), ("o = lerp(o, o, .5);", "`mix`"), ("o = frac(o);", "`fract`")]
    {
        assert!(parse(&image(body)).unwrap_err().notes()[0].ends_with(glsl), "{body}");
    }
}

#[test]
fn includes_are_also_found_in_the_users_folders() {
    let files = folder(&[("library/half.glsl", "float level = .5;")]);
    let options = with(|options| options.include_folders = vec![files.path().join("library")]);
    let program = compiled_with(&format!("#include \"half.glsl\";\n{}", image("o += level;")), &options);
    assert_eq!(pixel(&program), [0.5; 4]);
}

#[test]
fn a_pass_may_include_common_itself() {
    let pass = format!("#include \"common.glsl\"\n{}", image("o += level;"));
    let files = folder(&[("common.glsl", "float level = .5;"), ("image.glsl", &pass)]);
    assert_eq!(pixel(&load(files.path()).unwrap()), [0.5; 4]);
}
