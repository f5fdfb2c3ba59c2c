//! Every engine gives the right results, and the same ones.

mod cases;
mod compiler;
mod examples;
mod generated;
#[path = "../generator/mod.rs"]
mod generator;
mod glsl_errors;
mod interpreter;
mod optimiser;
mod picture;
mod rendering;
mod shaders;
mod textures;

use tetra::{Engine, Options};

use crate::generator::backends::testable_backends;

/// The interpreter, then each back end that this CPU or the emulator can run.
fn engines() -> Vec<Engine> {
    [Engine::Interpreter].into_iter().chain(testable_backends().into_iter().map(Engine::Jit)).collect()
}

fn options_for(engine: Engine) -> Options {
    let mut options = Options::default();
    options.engine = engine;
    options
}
