//! The back ends that tests can run here.

use std::io::Write;
use std::sync::LazyLock;

use tetra::{Backend, Engine, LoadOptions, Options, Program, Renderer};

/// Those that this CPU has, and those that the emulator runs for it. Says once which are left out.
pub fn testable_backends() -> Vec<Backend> {
    static TESTABLE: LazyLock<Vec<Backend>> = LazyLock::new(|| {
        [Backend::Cranelift, Backend::Avx2, Backend::Avx512].into_iter().filter(|&it| can_run(it)).collect()
    });
    TESTABLE.clone()
}

fn can_run(backend: Backend) -> bool {
    let program = Program::parse("probe.tetra", "ld $retval, 0, 0, 0", &LoadOptions::default()).unwrap();
    let mut options = Options::default();
    options.engine = Engine::Jit(backend);
    let Err(refusal) = Renderer::new(&program, &options) else { return true };
    assert!(!Backend::available().contains(&backend), "{}", refusal.report());
    // Not `eprintln!`, which the test harness would hide.
    let why = "the emulator needs debug assertions and TETRA_EMULATE=missing";
    _ = writeln!(std::io::stderr(), "skipped: every test of {backend}, which this CPU lacks; {why}");
    false
}
