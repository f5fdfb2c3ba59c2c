use std::path::PathBuf;

use tetra::{Backend, Engine, Options};

use super::{pictures, runs, trial};
use crate::cli::options::{FILE_HELP, ShaderOptions};
use crate::terminal;
use crate::terminal::Failure;

const EXAMPLES: &str = "\
Examples:
  tetra compare program.tetra
  tetra compare shader.glsl --size 160x90 --frames 0..3";

/// Run or render on the interpreter and on each JIT back end; report equality and times
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Compare {
    #[arg(help = FILE_HELP)]
    file: PathBuf,

    #[command(flatten)]
    shader: ShaderOptions,
}

impl Compare {
    pub fn execute(self) -> Result<(), Failure> {
        let program = self.shader.source.load(&self.file)?;
        let backends = match program.is_shader() {
            true => self.shader.engine.backend.map_or_else(Backend::available, |only| vec![only]),
            // The wide back ends compile only pixels.
            false => vec![Backend::Cranelift],
        };
        let engines = [Engine::Interpreter].into_iter().chain(backends.into_iter().map(Engine::Jit));
        let options: Vec<_> = engines.map(|engine| self.options_for(engine)).collect();
        let (trials, error) = if program.is_shader() {
            pictures::compare(&program, &options, &self.shader.frames)?
        } else {
            runs::compare(&program, &options)?
        };

        terminal::report_fallback(trials.iter().find_map(|trial| trial.fallback.as_ref()));
        terminal::print(trial::table(&trials))?;
        if trials.iter().any(|trial| trial.difference.is_some()) {
            return Err(Failure::Other("the engines differ".into()));
        }
        error.map_or(Ok(()), |error| Err(error.into()))
    }

    fn options_for(&self, engine: Engine) -> Options {
        let mut options = self.shader.options(true);
        options.engine = engine;
        options
    }
}
