//! The language. Each file in `cases/` has a `test` function that checks its own results.

use tetra::{Error, Frame, LoadOptions, Program};

use crate::support::{engines, try_pixel};

/// On one line, so that a case keeps its line numbers. `F`, `I` and `U` may hide a constant until run time.
const HARNESS: &str = "void test(); void mainImage(out vec4 o, vec2 p) { test(); o = vec4(1, 2, 3, 4); } ";

const MACROS: [(&str, &str); 5] = [
    ("IS(a, b)", "st_assert((a) == (b))"),
    ("NEAR(a, b)", "st_assert(distance(a, b) < 1e-4)"),
    ("F(x)", "((x) + float(ZERO))"),
    ("I(x)", "((x) + ZERO)"),
    ("U(x)", "((x) + uint(ZERO))"),
];

/// Runs a case with its constants folded and hidden, on every engine, and again from its Tetra text.
fn run(name: &str, source: &str) -> Result<(), Error> {
    for zero in ["0", "int(gl_FragCoord.x / 8.)"] {
        let mut options = LoadOptions::default();
        options.defines =
            MACROS.iter().chain(&[("ZERO", zero)]).map(|&(a, b)| (a.into(), b.into())).collect();
        let program = Program::parse(name, [HARNESS, source].concat(), &options)?;
        let reread = Program::parse("compiled.tetra", program.to_string(), &LoadOptions::default())?;
        for engine in engines() {
            assert_eq!(try_pixel(&program, &engine, &Frame::new(2, 2))?, [1.0, 2.0, 3.0, 4.0]);
        }
        assert_eq!(reread.to_string(), program.to_string());
    }
    Ok(())
}

macro_rules! cases {
    ($($name:ident)*) => {$(
        #[test]
        fn $name() {
            let source = include_str!(concat!("cases/", stringify!($name), ".glsl"));
            run(concat!(stringify!($name), ".glsl"), source).unwrap_or_else(|error| panic!("{}", error.report()));
        }
    )*};
}

cases! {
    arithmetic arrays builtins constants constructors control functions integers matrices order packing preprocessor
    quirks scopes structs swizzles
}

#[test]
fn a_wrong_result_fails_on_its_line() {
    let error = run("wrong.glsl", "void test() {\n IS(F(1.), 1.);\n NEAR(F(1.), 1.1);\n}").unwrap_err();
    assert_eq!(error.to_string(), "wrong.glsl:3:2: `st_assert` failed");
}
