use std::ops::Range;
use std::path::PathBuf;

use clap::value_parser;
use tetra::{Backend, BlockSample, Engine, Options};

use super::{pictures, runs, sound, trial};
use crate::cli::options::{FILE_HELP, ShaderOptions};
use crate::terminal;
use crate::terminal::Failure;

const EXAMPLES: &str = "\
Examples:
  tetra compare program.tetra
  tetra compare shader.glsl --size 160x90 --frames 0..3
  tetra compare shader.json --blocks 50 --seed 7";

/// Run or render on the interpreter and on each JIT back end; report equality and times
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Compare {
    #[arg(help = FILE_HELP)]
    file: PathBuf,

    /// Interpret only N blocks of 8x8 pixels in each pass of each frame
    #[arg(long, value_name = "N", value_parser = value_parser!(u64).range(1..))]
    blocks: Option<u64>,

    /// Chooses those blocks
    #[arg(long, value_name = "S", default_value_t = 0, requires = "blocks")]
    seed: u64,

    /// Show no progress bar
    #[arg(short, long)]
    quiet: bool,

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
        let mut options: Vec<_> = engines.map(|engine| self.options_for(engine)).collect();
        let sample = self.blocks.map(|blocks| BlockSample::new(blocks, self.seed));
        if sample.is_some() {
            if !program.is_shader() {
                return Err(Failure::Usage(
                    "--blocks is for shaders, and this program draws no pixels".into(),
                ));
            }
            // The fastest back end fills in the rest, which later passes and frames may read.
            options[0].engine = options[options.len() - 1].engine;
            options[0].interpreted_blocks = sample.clone();
        }
        let (mut trials, mut error) = if program.is_shader() {
            pictures::compare(&program, &options, &self.shader.frames, self.quiet)?
        } else {
            runs::compare(&program, &options)?
        };
        let mut heard = None;
        if program.has_sound_pass() {
            let (samples, failure) = sound::compare(&program, &options, &self.shader.frames, &mut trials)?;
            (heard, error) = (Some(samples), error.or(failure));
        }

        terminal::report_fallback(trials.iter().find_map(|trial| trial.fallback.as_ref()));
        terminal::print(trial::table(&trials))?;
        if let Some(Range { start, end }) = heard {
            terminal::print(format!(
                "this covers {} samples of the Sound pass, from sample {start}\n",
                end - start
            ))?;
        }
        if let Some(sample) = sample {
            let (checked, all, side) = (sample.interpreted(), sample.drawn(), BlockSample::SIDE);
            let share = 100.0 * checked as f64 / all as f64;
            terminal::print(format!(
                "checked {checked} of {all} blocks of {side}x{side} pixels ({share:.1}%) against the interpreter, with seed {}\n",
                self.seed
            ))?;
        }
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
