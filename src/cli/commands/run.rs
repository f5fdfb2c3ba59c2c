use std::io::{self, BufWriter, IsTerminal, LineWriter, Write};
use std::path::PathBuf;
use std::time::Instant;

use tetra::{Console, Inspection, Options, Program, Renderer, Runner};

use crate::batch::output::Inputs;
use crate::batch::stats::Stats;
use crate::cli::options::{EngineOptions, FrameOptions, SourceOptions, parse_pixel};
use crate::terminal;
use crate::terminal::Failure;

const EXAMPLES: &str = "\
Examples:
  tetra run program.tetra --jit
  tetra run program.tetra --trace --max-steps 100
  tetra run shader.glsl --pixel 320,180 --time 2.5 --variables
  tetra run first.trix second.trix";

/// Run a program, or a shader for one pixel
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Run {
    /// A program; - reads standard input. Several run in turn, isolated from each other
    #[arg(value_name = "FILE", required = true)]
    files: Vec<PathBuf>,

    /// Compile to machine code instead of interpreting; --backend implies it
    #[arg(long)]
    jit: bool,

    /// Show each step and what it changed, on standard error
    #[arg(long, conflicts_with_all = ["jit", "backend"])]
    trace: bool,

    /// Start each print with its line number
    #[arg(long)]
    line_numbers: bool,

    /// Run a shader for this pixel, from the bottom left, and show its prints and its colour
    #[arg(long, value_name = "X,Y", value_parser = parse_pixel)]
    pixel: Option<(u32, u32)>,

    /// Also show the pixel's variables
    #[arg(long, requires = "pixel")]
    variables: bool,

    /// Write the engine and the times as JSON
    #[arg(long, value_name = "FILE", conflicts_with = "pixel")]
    stats: Option<PathBuf>,

    #[command(flatten)]
    source: SourceOptions,

    #[command(flatten)]
    engine: EngineOptions,

    #[command(flatten)]
    frames: FrameOptions,
}

impl Run {
    pub fn execute(self) -> Result<(), Failure> {
        if self.files.len() > 1 && (self.pixel.is_some() || self.stats.is_some()) {
            return Err(Failure::Usage("--pixel and --stats take one file".into()));
        }
        let jit = self.jit || self.engine.backend.is_some();
        if self.files.len() > 1 && jit {
            terminal::warn("programs that run in turn run on the interpreter");
        }
        let started = Instant::now();
        let programs = self.files.iter().map(|file| self.source.load(file)).collect::<Result<Vec<_>, _>>()?;
        let options = self.engine.options(jit && programs.len() == 1);
        match self.pixel {
            Some(pixel) => self.run_pixel(&programs[0], &options, pixel),
            None => self.run_programs(&programs, &options, started),
        }
    }

    fn run_programs(&self, programs: &[Program], options: &Options, started: Instant) -> Result<(), Failure> {
        if let Some(path) = &self.stats {
            Inputs::new(&self.files).and_files_of(&programs[0]).protect_from(path)?;
        }
        let runners =
            programs.iter().map(|program| Runner::new(program, options)).collect::<Result<Vec<_>, _>>()?;
        let mut stats = Stats::new(runners[0].engine(), runners[0].fallback(), started.elapsed());
        runners.iter().for_each(|runner| terminal::report_fallback(runner.fallback()));

        let started = Instant::now();
        let (results, flushed) = self.with_console(|console| match &runners[..] {
            [only] => vec![only.run(console)],
            several => Runner::run_in_turn(several, console),
        });
        stats.add_frame(started.elapsed());
        if let Some(path) = &self.stats {
            stats.write(path)?;
        }

        let mut errors: Vec<_> = results.into_iter().filter_map(Result::err).collect();
        let Some(last) = errors.pop() else { return flushed };
        errors.iter().for_each(terminal::report);
        if programs.iter().all(Program::is_shader) {
            terminal::warn(
                "this is a shader: `tetra render` draws it, and `--pixel X,Y` runs it for one pixel",
            );
        }
        Err(last.into())
    }

    fn run_pixel(&self, program: &Program, options: &Options, (x, y): (u32, u32)) -> Result<(), Failure> {
        let (size, numbers) = (self.frames.size(), self.frames.numbers()?);
        if x >= size.width || y >= size.height {
            return Err(Failure::Usage(format!("pixel {x},{y} is outside the {size} picture; see --size")));
        }
        if numbers.len() > 1 {
            return Err(Failure::Usage("--pixel runs one frame, such as --frames 30".into()));
        }
        self.frames.report_uniforms(program, &self.source, options)?;
        let mut renderer = Renderer::new(program, options)?;
        for number in if program.has_buffers() { 0..numbers.end } else { numbers } {
            renderer.begin(&self.frames.frame(number))?;
        }
        renderer.fallbacks().for_each(terminal::report);
        let (inspection, flushed) = self.with_console(|console| renderer.inspect(x, y, console));
        let inspection = inspection?;
        flushed?;
        terminal::print(self.describe(&inspection))?;
        inspection.error.map_or(Ok(()), |error| Err(error.into()))
    }

    fn describe(&self, inspection: &Inspection) -> String {
        let variables = inspection.variables.iter().filter(|_| self.variables);
        let lines =
            variables.map(|it| format!("{}: {} = {}  (line {})\n", it.function, it.name, it.value, it.line));
        lines.chain([format!("colour = {:?}\n", inspection.colour)]).collect()
    }

    /// Returns what `run` does, and whether all of the output could be written.
    fn with_console<T>(&self, run: impl FnOnce(&mut Console) -> T) -> (T, Result<(), Failure>) {
        let (mut input, mut trace) = (io::stdin().lock(), LineWriter::new(io::stderr()));
        // Standard output writes each line by itself, which only a person or a trace needs.
        let buffered = if self.trace || io::stdout().is_terminal() { 0 } else { 8192 };
        let mut output = BufWriter::with_capacity(buffered, io::stdout().lock());
        let result = {
            let console = Console::new(&mut input, &mut output).with_line_numbers(self.line_numbers);
            run(&mut if self.trace { console.with_trace(&mut trace) } else { console })
        };
        (result, output.flush().map_err(terminal::cannot_print))
    }
}
