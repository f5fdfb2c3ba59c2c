use std::collections::HashMap;
use std::ffi::OsString;
use std::io::{self, IsTerminal};
use std::path::{Path, PathBuf, absolute};
use std::time::Instant;

use tetra::{MediaInfo, Options, Program, Renderer, Soundtrack};

use crate::batch::encode::{Encoding, FASTEST_GIF_RATE, Format};
use crate::batch::files::is_stream;
use crate::batch::output::{INPUT, Inputs, NAME, Pattern, Request, has_unfinished_gif_at_60};
use crate::batch::{Job, Scene};
use crate::cli::options::{EncodingOptions, FrameOptions, ShaderOptions, Shard, display_name};
use crate::terminal::{Failure, Notices, counted, is_standard_stream};

const EXAMPLES: &str = "\
Examples:
  tetra render shader.glsl -o poster.png --size 8k --samples 4
  tetra render shader.glsl -o clip.mp4 --size 1080p --duration 10
  tetra render shader.glsl -o 'frames/####.exr' --frames 0..599 --resume
  tetra render *.glsl -o 'thumbnails/{name}.jpg' --time 5
  tetra render look.glsl --input *.jpg -o 'graded/{input}.jpg'
  tetra render shader.glsl -o - --format y4m --duration 10 | mpv -";

/// How long a WAV is when nothing says, as Shadertoy exports it.
const SOUND_SECONDS: f64 = 60.0;

/// Render a shader to pictures, an animation, a video or sound
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Render {
    /// Shaders, or folders of GLSL passes; - reads standard input
    #[arg(value_name = "FILE", required = true)]
    files: Vec<PathBuf>,

    /// Where to write: #### or %04d takes the frame's number, {name} the shader's name and {input} the input's;
    /// - is standard output
    #[arg(short, long, value_name = "OUT")]
    output: PathBuf,

    /// Filter each of these pictures or videos: it is channel 0, and size, rate, length and sound follow it
    #[arg(long = "input", value_name = "FILE", num_args = 1.., conflicts_with = "channel0")]
    inputs: Vec<PathBuf>,

    #[command(flatten)]
    encoding: EncodingOptions,

    /// Leave the sound out of a video
    #[arg(long)]
    no_audio: bool,

    /// Render part I, from 0, of N of the frames
    #[arg(long, value_name = "I/N")]
    shard: Option<Shard>,

    /// Skip the frames and files that this job has written already
    #[arg(long)]
    resume: bool,

    /// Report the errors that pixels raise, but exit with status 0
    #[arg(long)]
    allow_pixel_errors: bool,

    /// Use the JIT, as is the default
    #[arg(long, overrides_with = "no_jit")]
    jit: bool,

    /// Use the interpreter
    #[arg(long, conflicts_with = "backend")]
    no_jit: bool,

    /// Write the engine and the times as JSON; {name} and {input} are as in -o
    #[arg(long, value_name = "FILE")]
    stats: Option<PathBuf>,

    /// Show no progress; warnings and errors remain
    #[arg(short, long)]
    quiet: bool,

    #[command(flatten)]
    shader: ShaderOptions,
}

/// A shader, and the file that it filters, if any.
#[derive(Clone, Copy)]
struct Task<'a> {
    file: &'a Path,
    input: Option<&'a Path>,
}

/// What one task leaves for the next, so that a shader is read and compiled once for all of its inputs.
#[derive(Default)]
struct Carried {
    program: Option<Program>,
    renderer: Option<Renderer>,
    track: Option<Soundtrack>,
}

impl Render {
    pub fn execute(self) -> Result<(), Failure> {
        let format = self.encoding.format(&self.output)?;
        let inputs: Vec<_> = match &self.inputs[..] {
            [] => vec![None],
            inputs => inputs.iter().map(|input| Some(input.as_path())).collect(),
        };
        // Bad usage is refused before any work, as far as it shows without the inputs.
        if self.no_audio && format == Format::Wav {
            return Err(Failure::Usage("--no-audio would leave nothing of a wav".into()));
        }
        if self.inputs.iter().any(|input| is_standard_stream(input)) {
            return Err(Failure::Usage("--input takes files, and not standard input".into()));
        }
        for file in &self.files {
            self.plan(Task { file, input: inputs[0] }, format, None)?;
        }
        self.check_names()?;
        let mut protected = self.protected_files();
        let (mut notices, mut failures) = (Notices::default(), Vec::new());
        let total = self.files.len() * inputs.len();
        for file in &self.files {
            let mut carried = Carried::default();
            for (done, &input) in inputs.iter().enumerate() {
                let task = Task { file, input };
                let result = self.render(task, format, &mut protected, &mut carried, &mut notices);
                // Some show only once frames have begun.
                report_fallbacks(carried.renderer.as_ref(), carried.track.as_ref(), &mut notices);
                let Err(failure) = result else { continue };
                let is_shaders_fault = matches!(&failure, Failure::Program(error)
                    if carried.renderer.is_none() && error.kind() != tetra::ErrorKind::Media);
                let is_last_word = total == 1 || is_shaders_fault && self.files.len() == 1;
                if is_last_word || matches!(failure, Failure::Interrupted) {
                    return Err(failure);
                }
                failure.report();
                let cause = failure.to_string().lines().next().unwrap_or_default().to_owned();
                let line = |&input| format!("\n  {}: {cause}", Task { file, input }.name());
                if is_shaders_fault {
                    failures.extend(inputs[done..].iter().map(line));
                    break;
                }
                failures.push(line(&input));
            }
        }
        if failures.is_empty() {
            return Ok(());
        }
        Err(Failure::Other(format!(
            "{} of {} failed:{}",
            failures.len(),
            counted(total, "file"),
            failures.concat()
        )))
    }

    /// One shader's output may be named like another's texture, or like a later input.
    fn protected_files(&self) -> Inputs {
        let events = self.shader.frames.events.iter().map(|events| &events.path);
        let mut protected = Inputs::new(self.files.iter().chain(&self.inputs).chain(events));
        // A pipe can be read only once.
        for file in self.files.iter().filter(|file| self.files.len() > 1 && !is_stream(file)) {
            if let Ok(program) = Program::load(file, &self.shader.source.load_options()) {
                protected = protected.and_files_of(&program);
            }
        }
        protected
    }

    fn render(
        &self,
        task: Task,
        format: Format,
        protected: &mut Inputs,
        carried: &mut Carried,
        notices: &mut Notices,
    ) -> Result<(), Failure> {
        let started = Instant::now();
        let info = task.input.map(MediaInfo::of).transpose()?;
        let (frames, request) = self.plan(task, format, info.as_ref())?;
        let options = self.options(&request.encoding);
        for warning in request.encoding.warnings().into_iter().chain(one_frame_hint(&frames, &request)) {
            notices.warn(warning);
        }

        let program = match &mut carried.program {
            Some(program) => {
                task.input.inspect(|input| program.set_input(input));
                program
            }
            unread => {
                let program = self.shader.source.load_with_input(task.file, task.input)?;
                frames.report_for(&program, &self.shader.source, &options)?;
                unread.insert(program)
            }
        };
        let renderer = match &mut carried.renderer {
            Some(renderer) => renderer.reload(program).map(|()| renderer)?,
            uncompiled => uncompiled.insert(Renderer::new(program, &options)?),
        };
        // A Sound pass does not read the input, so it serves for all.
        let wants_sound = format == Format::Wav || format.is_video() && !self.no_audio;
        if wants_sound && !(carried.track.is_some() && program.has_sound_pass()) {
            carried.track = Soundtrack::new(program, &options)?;
        }
        if format == Format::Wav && carried.track.is_none() {
            let needs = "a mainSound, an audio channel, or an --input with sound";
            return Err(Failure::Other(format!("{} makes no sound: that needs {needs}", task.name())));
        }
        report_fallbacks(Some(renderer), carried.track.as_ref(), notices);
        *protected = std::mem::take(protected).and_files_of(program);

        let FrameOptions { time, mouse, date, .. } = frames;
        let events = frames.events.as_ref().map(|events| events.digest);
        let frame = &|number| frames.frame(number);
        let job = Job {
            name: task.name(),
            scene: Scene { program, options: &options, frame, time, mouse, date, events },
            request,
            allows_pixel_errors: self.allow_pixel_errors,
            stats: self.stats.as_ref().map(|path| Pattern::unnumbered(path, &task.placeholders())),
            shows_progress: !self.quiet && io::stderr().is_terminal(),
            quiet: self.quiet,
            remote: None,
        };
        job.render(renderer, carried.track.as_mut(), protected, started.elapsed())
    }

    /// Fills in what the options leave open, from the input and from the format.
    fn plan(
        &self,
        task: Task,
        format: Format,
        info: Option<&MediaInfo>,
    ) -> Result<(FrameOptions, Request), Failure> {
        let (given, pattern) = (&self.shader.frames, Pattern::new(&self.output, &task.placeholders()));
        let mut frames = given.clone();
        if format == Format::Gif && given.rate.is_none() && !has_unfinished_gif_at_60(&pattern.path(0)) {
            let followed = info.map_or(given.rate(), |info| given.following(info).rate());
            if followed.per_second() > FASTEST_GIF_RATE.per_second() {
                frames.rate = Some(FASTEST_GIF_RATE);
            }
        }
        if let Some(info) = info {
            frames = frames.following(info);
        }
        if format == Format::Wav && !frames.has_length() {
            frames.duration = Some(SOUND_SECONDS);
        }

        let mut all = frames.numbers()?;
        let holds_one = !format.holds_many() && !pattern.is_numbered() && !is_stream(&pattern.path(0));
        if holds_one && !given.has_length() {
            all = 0..1;
        }
        let mine = self.shard.map_or(all.clone(), |shard| shard.of(&all));
        let mut encoding = self.encoding.encoding(format, frames.size(), frames.rate())?;
        encoding.filters_video = info.is_some_and(|info| info.rate.is_some());
        let request = Request { pattern, encoding, all, mine, resume: self.resume }.checked()?;
        Ok((frames, request))
    }

    fn options(&self, encoding: &Encoding) -> Options {
        let mut options = self.shader.options(!self.no_jit);
        options.clamp_samples = !encoding.is_unclamped();
        options.weigh_samples = encoding.alpha && !encoding.is_unclamped();
        options
    }

    /// No two tasks may write one file.
    fn check_names(&self) -> Result<(), Failure> {
        if self.stats.as_ref().is_some_and(|stats| absolute(stats).ok() == absolute(&self.output).ok()) {
            return Err(Failure::Usage("-o and --stats name the same output".into()));
        }
        for (files, what, mark) in [(&self.files, "shaders", NAME), (&self.inputs, "inputs", INPUT)] {
            let mut outputs = [&self.output].into_iter().chain(&self.stats);
            if files.len() > 1 && !outputs.all(|path| path.to_string_lossy().contains(mark)) {
                let example = format!("-o 'out/{mark}.png'");
                return Err(Failure::Usage(format!(
                    "with several {what}, each output needs {mark}, as in {example}"
                )));
            }
            let mut seen = HashMap::new();
            for file in files {
                if let Some(other) = seen.insert(name_of(file), file) {
                    let (other, file) = (display_name(other), display_name(file));
                    return Err(Failure::Usage(format!(
                        "{other} and {file} have one name, and so one output"
                    )));
                }
            }
        }
        Ok(())
    }
}

impl Task<'_> {
    fn name(&self) -> String {
        match self.input {
            Some(input) => format!("{} on {}", display_name(self.file), input.display()),
            None => display_name(self.file),
        }
    }

    fn placeholders(&self) -> Vec<(&'static str, OsString)> {
        let input = self.input.map(|input| (INPUT, name_of(input)));
        [(NAME, name_of(self.file))].into_iter().chain(input).collect()
    }
}

fn report_fallbacks(renderer: Option<&Renderer>, track: Option<&Soundtrack>, notices: &mut Notices) {
    let causes =
        renderer.into_iter().flat_map(Renderer::fallbacks).chain(track.and_then(Soundtrack::fallback));
    causes.for_each(|cause| notices.report(cause));
}

fn one_frame_hint(frames: &FrameOptions, request: &Request) -> Option<&'static str> {
    let format = request.encoding.format;
    let moves = format.is_video() || matches!(format, Format::Gif | Format::Apng);
    (moves && !frames.has_length()).then_some("this is one frame long; give a length, such as --duration 10")
}

/// What a placeholder stands for: a file's name without its extension, or a folder's name.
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
