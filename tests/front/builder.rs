use tetra::{Builder, Operand};

use crate::support::run;

#[test]
fn a_built_program_runs_and_fails_on_its_own_lines() {
    let v = Operand::variable("v");
    let mut builder = Builder::new("built");
    builder.instruction(".uniform", [&v, &1.5.into(), &Operand::whole(2)]);
    builder.instruction("print", [&Operand::variable("v.y")]);
    builder.instruction("echo", [&"two\nlines # \"quoted\"".into()]);
    builder.instruction("div", [&v, &0.into()]);
    let expected = "v.y = 2.0f\ntwo\nlines # \"quoted\"\n4:5: division by zero";
    assert_eq!(run(&builder.finish().unwrap(), ""), expected);
}

#[test]
fn mistakes_are_reported_at_the_end() {
    let error =
        Builder::new("built").label("a").instruction("jmp", [&Operand::label("b")]).finish().unwrap_err();
    assert_eq!(error.to_string(), "built:2:5: unknown label `b`");
}

#[test]
fn a_name_cannot_smuggle_in_code() {
    for name in ["a, 1", "a\nhalt", "a # b", "a[\n0]"] {
        let error =
            Builder::new("built").instruction("print", [&Operand::variable(name)]).finish().unwrap_err();
        assert!(error.message().ends_with("is not one word"), "{error}");
    }
}
