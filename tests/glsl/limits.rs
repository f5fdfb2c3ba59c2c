//! Sources that would exhaust the stack, the memory or the day are refused, and large ones below that work.

use crate::support::{compiled, folder, image, load, parse, pixel};

#[track_caller]
fn assert_refused(source: &str, limit: &str) {
    let error = parse(source).map(drop).unwrap_err();
    assert!(error.message().contains(limit) && error.line().is_some(), "{error}");
}

#[test]
fn nesting() {
    let many = |text: &str| text.repeat(20_000);
    for body in
        ["(", "- ", "o = ", "sin(", "o[", "true ? o : ", "o + ", "{", "if (true) ", "for (;;) ", "do "]
    {
        assert_refused(&image(&many(body)), "5000 levels");
    }
    assert_refused(&image(&format!("o{};", many(".xyzw"))), "5000 levels");
    assert_refused(&image(&format!("float a{};", many("[1]"))), "5000 levels");
    assert_refused(&many("struct { "), "5000 levels");
    assert_refused(&format!("#if {}", many("(")), "limit of 256");
    assert_refused(&format!("#define F(x) x\n{}{}", "F(".repeat(300), ")".repeat(300)), "limit of 256");
}

#[test]
fn deep_code_below_the_limit_runs() {
    let sum = format!("o = vec4(p.x{});", " + 1.".repeat(4_000));
    assert_eq!(pixel(&compiled(&image(&sum)))[0], 4000.5);
    let calls = format!("o = {}vec4(p.x){};", "abs(".repeat(4_000), ")".repeat(4_000));
    assert_eq!(pixel(&compiled(&image(&calls)))[0], 0.5);
    let chain = format!("{} o += 2.;", "if (iTime > 0.) o++; else ".repeat(4_000));
    assert_eq!(pixel(&compiled(&image(&chain)))[0], 2.0);
}

#[test]
fn expansion() {
    let doubling: String = (1..40).map(|n| format!("#define A{n} A{0} A{0}\n", n - 1)).collect();
    assert_refused(&format!("#define A0\n{doubling} A39"), "tokens");
    let pasted = format!("#define P(x) x##x\n#define Q(x) P(x)\n{}a{}", "Q(".repeat(40), ")".repeat(40));
    assert_refused(&format!("#define G \"{}\"", "a".repeat(2000)), "1024 characters");
    assert_refused(&pasted, "1024 characters");
    let files = folder(&[("a.glsl", "#include \"a.glsl\"\n")]);
    assert!(load(files.path().join("a.glsl")).unwrap_err().message().contains("limit of 64"));
    let many = |name| format!("#include \"{name}\"\n").repeat(101);
    let files = folder(&[("a.glsl", &many("b.glsl")), ("b.glsl", &many("c.glsl")), ("c.glsl", "")]);
    assert!(load(files.path().join("a.glsl")).unwrap_err().message().contains("limit of 10000"));
}

#[test]
fn types() {
    assert_refused("mat4 a[1000000000];", "1048576 numbers");
    let doubling: String = (1..12).map(|n| format!("struct S{n} {{ S{} a, b; }};\n", n - 1)).collect();
    assert_refused(&format!("struct S0 {{ int a; }};\n{doubling}"), "1024 fields");
    let fields: Vec<_> = (0..1000).map(|n| format!("f{n}")).collect();
    for statement in ["a = b;", "a; a; a;"] {
        let uses = image(&format!("S a, b; {}", statement.repeat(1000)));
        assert_refused(&format!("struct S {{ int {}; }};\n{uses}", fields.join(", ")), "operations");
    }
}
