use std::collections::HashMap;
use std::ffi::OsString;
use std::io::{self, IsTerminal};
use std::path::{Path, PathBuf, absolute};

use tetra::Program;

use crate::batch::Job;
use crate::batch::encode::Encoding;
use crate::batch::output::{Inputs, NAME, Pattern, Request, is_stream};
use crate::cli::options::{EncodingOptions, ShaderOptions, Shard, display_name};
use crate::terminal::Failure;
use crate::terminal::{self, counted, is_standard_stream};

const EXAMPLES: &str = "\
Examples:
  tetra render shader.glsl -o poster.png --size 8k --samples 4
  tetra render shader.glsl -o clip.mp4 --size 1080p --duration 10
  tetra render shader.glsl -o 'frames/####.exr' --frames 0..599 --resume
  tetra render *.glsl -o 'thumbnails/{name}.jpg' --time 5
  tetra render shader.glsl -o - --format y4m --duration 10 | mpv -";

/// Render a shader to pictures, an animation or a video
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Render {
    /// Shaders, or folders of GLSL passes; - reads standard input
    #[arg(value_name = "FILE", required = true)]
    files: Vec<PathBuf>,

    /// Where to write: #### or %04d takes the frame's number and {name} the input's name; - is standard output
    #[arg(short, long, value_name = "OUT")]
    output: PathBuf,

    #[command(flatten)]
    encoding: EncodingOptions,

    /// Render part I, from 0, of N of the frames
    #[arg(long, value_name = "I/N")]
    shard: Option<Shard>,

    /// Skip the frames that are already written
    #[arg(long)]
    resume: bool,

    /// Use the JIT, as is the default
    #[arg(long, overrides_with = "no_jit")]
    jit: bool,

    /// Use the interpreter
    #[arg(long, conflicts_with = "backend")]
    no_jit: bool,

    /// Write the engine and the times as JSON; {name} takes the input's name
    #[arg(long, value_name = "FILE")]
    stats: Option<PathBuf>,

    /// Show no progress; warnings and errors remain
    #[arg(short, long)]
    quiet: bool,

    #[command(flatten)]
    shader: ShaderOptions,
}

impl Render {
    pub fn execute(self) -> Result<(), Failure> {
        let encoding = self.encoding.encoding(&self.output, &self.shader.frames)?;
        let jobs = self.files.iter().map(|file| self.job(file, encoding)).collect::<Result<Vec<_>, _>>()?;
        self.check_outputs_are_distinct()?;
        encoding.check_tools()?;
        encoding.warnings().into_iter().for_each(terminal::warn);
        let mut inputs = Inputs::new(&self.files);
        if let [only] = &jobs[..] {
            return only.render(&inputs);
        }
        // One shader's output may be named like another's texture. A pipe can be read only once.
        for file in self.files.iter().filter(|file| !is_stream(file)) {
            if let Ok(program) = Program::load(file, &self.shader.source.load_options()) {
                inputs = inputs.and_files_of(&program);
            }
        }

        let mut failures = String::new();
        let mut failed = 0;
        for job in &jobs {
            match job.render(&inputs) {
                Ok(()) => {}
                Err(Failure::Interrupted) => return Err(Failure::Interrupted),
                Err(failure) => {
                    failure.report();
                    failed += 1;
                    let cause = failure.to_string();
                    let first_line = cause.lines().next().unwrap_or_default();
                    failures += &format!("\n  {}: {first_line}", display_name(job.file));
                }
            }
        }
        match failed {
            0 => Ok(()),
            _ => {
                Err(Failure::Other(format!("{failed} of {} failed:{failures}", counted(jobs.len(), "file"))))
            }
        }
    }

    fn job<'a>(&'a self, file: &'a Path, encoding: Encoding) -> Result<Job<'a>, Failure> {
        let name = name_of(file);
        let all = self.shader.frames.numbers()?;
        let mine = self.shard.map_or(all.clone(), |shard| shard.of(&all));
        let pattern = Pattern::new(&self.output, &name);
        let mut options = self.shader.options(!self.no_jit);
        options.clamp_samples = !encoding.is_unclamped();
        options.weigh_samples = encoding.alpha && !encoding.is_unclamped();
        Ok(Job {
            file,
            source: &self.shader.source,
            options,
            frames: &self.shader.frames,
            request: Request { pattern, encoding, all, mine, resume: self.resume }.checked()?,
            stats: self.stats.as_ref().map(|path| Pattern::unnumbered(path, &name)),
            shows_progress: !self.quiet && io::stderr().is_terminal(),
            quiet: self.quiet,
        })
    }

    fn check_outputs_are_distinct(&self) -> Result<(), Failure> {
        if self.stats.as_ref().is_some_and(|stats| absolute(stats).ok() == absolute(&self.output).ok()) {
            return Err(Failure::Usage("-o and --stats name the same output".into()));
        }
        let is_named = |path: &&PathBuf| path.to_string_lossy().contains(NAME);
        if self.files.len() > 1 && ![&self.output].into_iter().chain(&self.stats).all(|path| is_named(&path))
        {
            let example = format!("-o 'out/{NAME}.png'");
            return Err(Failure::Usage(format!(
                "with several inputs, each output needs {NAME}, as in {example}"
            )));
        }
        let mut seen = HashMap::new();
        for file in &self.files {
            if let Some(other) = seen.insert(name_of(file), file) {
                let (other, file) = (display_name(other), display_name(file));
                return Err(Failure::Usage(format!("{other} and {file} have one name, and so one output")));
            }
        }
        Ok(())
    }
}

/// What `{name}` stands for: a file's name without its extension, or a folder's name.
fn name_of(input: &Path) -> OsString {
    if is_standard_stream(input) {
        return "stdin".into();
    }
    let name = match input.is_dir() {
        true => input.canonicalize().ok().and_then(|folder| folder.file_name().map(ToOwned::to_owned)),
        false => input.file_stem().map(ToOwned::to_owned),
    };
    name.unwrap_or_else(|| "shader".into())
}
