//! Tests each pass by text in and text out, and keeps snapshots of what real shaders become.
//!
//! `tests/compiler/passes/NAME.txt` has the cases for a pass. Each is a `==== title` line, the code
//! before, a `----` line, and the code after. With `TETRA_BLESS=1`, the tests rewrite what they expect.

use std::fs;
use std::path::{Path, PathBuf};

use super::ir::Function;
use super::lanes::{self, Kernel};
use super::passes;
use super::pipeline::stage_names;
use super::target::Target;
use super::trace::Verify;
use crate::{Backend, Engine, LoadOptions, Options, Program, emit_after};

fn path(name: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(name)
}

fn read(name: &str) -> String {
    fs::read_to_string(path(name))
        .unwrap_or_else(|error| panic!("cannot read {name}: {error}"))
        .replace('\r', "")
}

fn expect_file(name: &str, actual: &str) {
    if std::env::var_os("TETRA_BLESS").is_some() {
        return fs::write(path(name), actual).unwrap();
    }
    let expected = read(name);
    let same = expected.lines().zip(actual.lines()).take_while(|(a, b)| a == b).count();
    let [wanted, got] = [&expected, actual].map(|text| text.lines().nth(same).unwrap_or("(the end)"));
    assert!(
        expected == actual,
        "{name}:{} has\n{wanted}\nbut the compiler gave\n{got}\nIf that is right, run with TETRA_BLESS=1 and read the diff.",
        same + 1
    );
}

/// Each case's title and the text before its `----`, and what follows that.
fn cases(file: &str) -> impl Iterator<Item = (&str, &str, &str)> {
    assert!(file.contains("==== "), "a file has no cases");
    file.split("==== ").skip(1).map(|case| {
        let (title, rest) = case.split_once('\n').unwrap();
        let (before, after) =
            rest.split_once("----\n").unwrap_or_else(|| panic!("`{title}` has no ---- line"));
        (title, before, after)
    })
}

fn check_cases(name: &str, run: impl Fn(&str, &str) -> String) {
    let file = read(name);
    let results =
        cases(&file).map(|(title, before, _)| format!("==== {title}\n{before}----\n{}", run(title, before)));
    expect_file(name, &results.collect::<Vec<_>>().join("\n"));
}

fn verified<T: Verify>(title: &str, code: T) -> T {
    code.verify().unwrap_or_else(|problem| panic!("in `{title}`, {problem}:\n{code}"));
    code
}

#[test]
fn passes_over_the_ir() {
    for (name, pass) in passes::ALL {
        check_cases(&format!("tests/compiler/passes/{name}.txt"), |title, before| {
            match pass(&verified(title, Function::parse(before))) {
                Some(after) => verified(title, after).to_string(),
                None => "unchanged\n".into(),
            }
        });
    }
}

#[test]
fn passes_over_lane_code() {
    for (name, pass) in lanes::PASSES {
        check_cases(&format!("tests/compiler/passes/{name}.txt"), |title, before| {
            let mut kernel = verified(title, Kernel::parse(before));
            pass(&mut kernel, &Target::CRANELIFT);
            verified(title, kernel).to_string()
        });
    }
}

#[test]
fn the_verifiers_name_what_is_wrong() {
    check_cases("tests/compiler/invalid.txt", |title, text| {
        let verdict = if text.starts_with("kernel") {
            Kernel::parse(text).verify()
        } else {
            Function::parse(text).verify()
        };
        verdict.expect_err(title) + "\n"
    });
}

fn after(file: &str, stage: &str) -> String {
    let options = Options { engine: Engine::Jit(Backend::Avx2), ..Options::default() };
    emit_after(&Program::load(path(file), &LoadOptions::default()).unwrap(), &options, stage).unwrap()
}

#[test]
fn snapshots() {
    let stages = stage_names();
    let last_on_ir = stages[passes::ALL.len()];
    for name in ["mandelbrot", "sdf"] {
        for (stage, extension) in [(last_on_ir, "ir"), (stages[stages.len() - 1], "lanes")] {
            let text = after(&format!("benches/kernels/{name}.glsl"), stage);
            expect_file(&format!("tests/compiler/snapshots/{name}.{extension}"), &text);
        }
    }
}

#[test]
fn what_is_printed_parses_to_the_same() {
    for file in ["examples/showcase.glsl", "benches/programs/fibonacci.tetra", "tests/front/trail.json"] {
        for stage in stage_names() {
            let text = format!("\n{}", after(file, stage));
            let sections: Vec<_> =
                text.split("\n; ").map(|section| section.split_once('\n').unwrap_or_default().1).collect();
            for section in sections.into_iter().filter(|section| !section.is_empty()) {
                let again = match section.starts_with("kernel") {
                    true => verified(file, Kernel::parse(section)).to_string(),
                    false => verified(file, Function::parse(section)).to_string(),
                };
                assert_eq!(again, section, "{file} after {stage}");
            }
        }
    }
}
