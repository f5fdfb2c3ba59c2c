//! The small languages reach the JIT. That it gives the right results is tested with each language.

use tetra::{Program, Renderer, Runner};

use crate::support::{documented, example, jit, options, parse};
use crate::{glvm, trix};

#[track_caller]
fn assert_compiles(program: &Program) {
    let runner = Runner::new(program, &options(jit())).unwrap();
    assert_eq!(runner.fallback().map(ToString::to_string), None);
}

#[test]
fn glvm_loops_compile() {
    assert_compiles(&glvm::program(glvm::COUNTED_LOOP).unwrap());
    assert_compiles(&example("collatz.gbc"));
}

#[test]
fn trix_loops_compile() {
    assert_compiles(&documented("trixbinary.md", "trix"));
    assert_compiles(&example("gcd.trix"));
    assert_compiles(&trix::program(trix::HEAP_LOOPS).unwrap());
}

#[test]
fn shader_assembly_compiles() {
    let indexed = "writeMemory(t, pc)\nreadMemory(s0, pc)\ngetComponent(s, s1, pc)\nsetComponent(c, s1, pc)";
    for program in [example("rings.sasm"), parse("indexed.sasm", indexed).unwrap()] {
        let renderer = Renderer::new(&program, &options(jit())).unwrap();
        assert_eq!(renderer.fallback().map(ToString::to_string), None);
    }
}
