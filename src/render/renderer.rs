use std::mem::take;
use std::ops::Range;
use std::sync::Arc;
use std::time::{Duration, Instant};

use rayon::prelude::*;

use super::block::Grid;
use super::canvas::{Canvas, Component};
use super::profile::profile;
use super::samples::Samples;
use super::stage::{Failures, Job, RenderStage, StageFrame, start_threads};
use super::store::Bindings;
use super::{Frame, Inspection, PassView, Profile, Progress, TextureStore};
use crate::options::{Engine, Options};
use crate::program::diagnostic::{Error, ErrorKind};
use crate::program::link::{check_settings, check_values};
use crate::program::{Opcode, Pass, PassKind, Program};
use crate::run::Console;
use crate::{Pixels, Pool};

/// A shader, compiled once, that renders any number of frames at any size.
///
/// ```
/// use tetra::{Frame, LoadOptions, Options, Program, Renderer};
///
/// let source = "ld $uv, $fragCoord\ndiv $uv, $iResolution\nld $retval, $uv, 0.0";
/// let program = Program::parse("gradient.tetra", source, &LoadOptions::default())?;
/// let mut rgba = vec![0; 2 * 2 * 4];
/// Renderer::new(&program, &Options::default())?.render(&Frame::new(2, 2), &mut rgba)?;
/// assert_eq!(rgba[..4], [64, 191, 0, 255]);
/// # Ok::<(), tetra::Error>(())
/// ```
pub struct Renderer {
    /// One for each pass that draws, the image last.
    pub(super) stages: Vec<RenderStage>,
    pub(super) store: TextureStore,
    program: Arc<Program>,
    options: Options,
    pool: Pool,
    samples: Samples,
    progress: Progress,
    /// The image pass's share of the frame that was last begun.
    pub(super) current: Option<StageFrame>,
    deadline: Option<Instant>,
    /// The other passes' shares, while there is a `current`.
    buffer_frames: Vec<StageFrame>,
    failures: Failures,
    /// Why the last reload failed, if it did.
    refusal: Option<Error>,
}

fn drawing_passes(program: &Program) -> Vec<&Pass> {
    program.passes.iter().filter(|pass| pass.kind != PassKind::Sound).collect()
}

impl Renderer {
    /// Loads the program's textures and compiles its passes.
    pub fn new(program: &Program, options: &Options) -> Result<Self, Error> {
        check_settings(program, &options.globals)?;
        let pool = start_threads(options)?;
        Self::assemble(Arc::new(program.clone()), options, pool, Vec::new(), TextureStore::default())
    }

    /// Another renderer of the same shader, for another thread. It compiles nothing.
    ///
    /// It shares this one's code, threads and still pictures, and has empty buffers and a [`Progress`] of its own.
    /// Videos and audio files are opened again, which is what can fail.
    pub fn try_clone(&self) -> Result<Self, Error> {
        self.refusal.clone().map_or(Ok(()), Err)?;
        let (program, pool) = (Arc::clone(&self.program), self.pool.clone());
        Self::assemble(program, &self.options, pool, self.stages.clone(), self.store.stills())
    }

    /// Keeps what it can of `stages` and `store`.
    fn assemble(
        program: Arc<Program>,
        options: &Options,
        pool: Pool,
        stages: Vec<RenderStage>,
        store: TextureStore,
    ) -> Result<Self, Error> {
        let mut renderer = Self {
            stages,
            store,
            program,
            // Stand-ins are drawn on the same threads.
            options: Options { pool: Some(pool.clone()), ..options.clone() },
            pool,
            samples: Samples::new(options),
            progress: Progress::default(),
            current: None,
            buffer_frames: Vec::new(),
            deadline: None,
            failures: Failures::default(),
            refusal: None,
        };
        renderer.load()?;
        Ok(renderer)
    }

    /// Goes on with another program, such as the same one after [`Program::set_input`], and empties the buffers.
    ///
    /// It keeps the code of each pass that has not changed, and what each unchanged channel has read. After an
    /// error, no frame can be begun until a reload succeeds.
    pub fn reload(&mut self, program: &Program) -> Result<(), Error> {
        (self.current, self.failures) = Default::default();
        self.program = Arc::new(program.clone());
        let loaded = check_settings(program, &self.options.globals).and_then(|()| self.load());
        self.refusal = loaded.clone().err();
        loaded
    }

    fn load(&mut self) -> Result<(), Error> {
        let (program, earlier) = (&self.program, take(&mut self.store));
        let (store, bindings) =
            TextureStore::load(program, &drawing_passes(program), &self.options, earlier)?;
        self.store = store;
        self.compile(bindings)
    }

    /// Makes a stage for each pass, and keeps those that still suit.
    fn compile(&mut self, bindings: Vec<Bindings>) -> Result<(), Error> {
        let (program, options) = (&*self.program, &self.options);
        let mut kept = take(&mut self.stages).into_iter();
        let passes = drawing_passes(program).into_iter().zip(bindings);
        let work: Vec<_> = passes.map(|(pass, bindings)| (pass, bindings, kept.next())).collect();
        let stage = |(pass, bindings, kept): (_, _, Option<RenderStage>)| match kept {
            Some(stage) => stage.renewed(program, pass, bindings, options),
            None => RenderStage::new(program, pass, bindings, options),
        };
        let stages: Vec<_> =
            self.pool.install(|| Ok(work.into_par_iter().with_max_len(1).map(stage).collect()))?;
        self.stages = stages.into_iter().collect::<Result<_, _>>()?;
        Ok(())
    }

    /// Copies a picture to the channels that read `memory:NAME`, for the frames that are begun from now on.
    ///
    /// Its size may change freely. Going from bytes, which is where a channel starts, to floats or back compiles
    /// the passes that read it again. The buffers are kept.
    pub fn set_picture(&mut self, name: &str, pixels: &Pixels) -> Result<(), Error> {
        self.current = None;
        self.refusal.clone().map_or(Ok(()), Err)?;
        let outcome = self.store.set_picture(name, pixels);
        let bindings = Vec::from_iter(self.stages.iter().map(|stage| self.store.refreshed(stage.bindings)));
        if self.stages.iter().zip(&bindings).any(|(stage, now)| stage.bindings.samplers != now.samplers) {
            self.compile(bindings).inspect_err(|error| self.refusal = Some(error.clone()))?;
        }
        outcome
    }

    /// Compiles each pass that has uniforms again, so that they can change. The buffers are kept.
    fn make_uniforms_live(&mut self) -> Result<(), Error> {
        let options = Options { live_uniforms: true, ..self.options.clone() };
        let passes = drawing_passes(&self.program).into_iter().zip(&mut self.stages);
        for (pass, stage) in passes.filter(|(pass, _)| !pass.code.uniforms.is_empty()) {
            *stage = self.pool.install(|| RenderStage::new(&self.program, pass, stage.bindings, &options))?;
        }
        self.options = options;
        Ok(())
    }

    /// The width and height of what each pass draws in this frame.
    pub(super) fn pass_sizes(&self, frame: &Frame) -> Result<Vec<[u32; 2]>, Error> {
        check_values(&self.program, &frame.uniforms)?;
        self.stages.iter().map(|stage| stage.size(frame)).collect()
    }

    /// The engine in use. It is the interpreter if any pass runs there.
    pub fn engine(&self) -> Engine {
        if self.stages.iter().all(|stage| stage.compiled.is_some()) {
            self.options.engine
        } else {
            Engine::Interpreter
        }
    }

    /// Why the JIT left a pass to the interpreter, if it did. Rarely, that shows only when a frame is begun.
    pub fn fallback(&self) -> Option<&Error> {
        self.fallbacks().next()
    }

    /// As [`fallback`](Self::fallback), for every such pass.
    pub fn fallbacks(&self) -> impl Iterator<Item = &Error> {
        self.stages.iter().filter_map(RenderStage::fallback)
    }

    /// A handle for watching or cancelling this renderer from another thread.
    pub fn progress(&self) -> Progress {
        self.progress.clone()
    }

    /// Empties the buffers, as they were before the first frame.
    pub fn reset(&mut self) {
        self.store.clear_targets();
    }

    /// Renders a whole frame: [`begin`](Self::begin), then [`draw`](Self::draw) for every row.
    pub fn render(&mut self, frame: &Frame, rgba: &mut [u8]) -> Result<(), Error> {
        self.begin(frame)?;
        self.draw(0..frame.height, rgba)
    }

    /// Starts a frame: runs its buffer passes and the image's per-frame work.
    ///
    /// If the program [has buffers](Program::has_buffers), each frame builds on the one before, so
    /// begin every frame in order, drawn or not. A change of size empties the buffers.
    pub fn begin(&mut self, frame: &Frame) -> Result<(), Error> {
        (self.current, self.failures) = Default::default();
        self.refusal.clone().map_or(Ok(()), Err)?;
        frame.check_size()?;
        self.deadline = frame.deadline;
        self.progress.forget_deadline();
        self.progress().until(frame.deadline, || self.run_buffers(frame))
    }

    fn run_buffers(&mut self, frame: &Frame) -> Result<(), Error> {
        self.store.reopen_inherited(&self.program, &self.options)?;
        let sizes = self.pass_sizes(frame)?;
        if !frame.uniforms.is_empty() && !self.options.live_uniforms {
            self.make_uniforms_live()?;
        }
        self.pool.install(|| self.store.begin(frame, &sizes, self.progress.cancel_flag()))?;
        let pixels = |(stage, &[width, height]): (&RenderStage, &[u32; 2])| {
            u64::from(width) * u64::from(height) * if stage.kind == PassKind::Cube { 6 } else { 1 }
        };
        self.progress.start(self.stages.iter().zip(&sizes).map(pixels).sum());
        let (image, buffers) = self.stages.split_last().expect("every program has an image pass");
        let (progress, failures) = (&self.progress, &self.failures);
        self.buffer_frames.clear();
        for (number, stage) in buffers.iter().enumerate() {
            self.store.redraw(number, &self.pool, |store, last, next| {
                let begun = stage.begin(frame, store, progress)?;
                let [width, height] = begun.size;
                let face_words = 4 * width as usize * height as usize;
                let discards = stage.interpreter.unit.uses(Opcode::Discard);
                for (face, (last, next)) in
                    (0..).zip(last.chunks(face_words).zip(next.chunks_mut(face_words)))
                {
                    let grid = Grid {
                        face: (stage.kind == PassKind::Cube).then_some(face),
                        ..Grid::flat(begun.size)
                    };
                    let textures = store.words(&stage.bindings);
                    let job = Job {
                        stage,
                        frame: &begun,
                        textures,
                        grid,
                        samples: &Samples::centre(),
                        progress,
                        failures,
                    };
                    let (pixels, previous) = (next.as_chunks_mut().0, discards.then_some(last.as_chunks().0));
                    job.draw(
                        &self.pool,
                        Canvas { pixels, width, rows: 0..height, top_first: false, previous },
                    )?;
                }
                self.buffer_frames.push(begun);
                Ok(())
            })?;
        }
        self.current = Some(image.begin(frame, &self.store, progress)?);
        Ok(())
    }

    /// Draws rows of the frame last begun, counted from the top, as 8-bit red, green, blue and alpha.
    /// A pixel that raises an error is black: see [`pixel_error`](Self::pixel_error).
    pub fn draw(&self, rows: Range<u32>, rgba: &mut [u8]) -> Result<(), Error> {
        self.draw_rows(self.image_job()?, rows, rgba)
    }

    /// As [`draw`](Self::draw), with the shader's own unclamped floats.
    pub fn draw_float(&self, rows: Range<u32>, rgba: &mut [f32]) -> Result<(), Error> {
        self.draw_rows(self.image_job()?, rows, rgba)
    }

    /// Draws a preview with one pixel for each `step` × `step` of the frame, rounding its size up.
    pub fn draw_coarse(&self, step: u32, rgba: &mut [u8]) -> Result<(), Error> {
        let (job, step) = (self.image_job()?, step.max(1));
        let grid = Grid { step: step as f32, ..Grid::flat(job.frame.size.map(|side| side.div_ceil(step))) };
        self.draw_rows(Job { grid, samples: &Samples::centre(), ..job }, 0..grid.height, rgba)
    }

    /// The first error that a pixel of this frame has raised so far, with their number in a note.
    pub fn pixel_error(&self) -> Option<Error> {
        self.failures.report()
    }

    /// Whether the frame last begun has been given up, for pixels that never end or that pass a limit. What was
    /// still to be drawn of it is black.
    pub fn gave_up(&self) -> bool {
        self.failures.gave_up()
    }

    /// Runs one pixel of the frame last begun on the interpreter, with its prints going to `console`.
    /// The origin is at the bottom left.
    pub fn inspect(&self, x: u32, y: u32, console: &mut Console) -> Result<Inspection, Error> {
        let job = self.image_job()?;
        let [width, height] = job.frame.size;
        if x >= width || y >= height {
            return Err(Error::new(
                ErrorKind::Usage,
                format!("the pixel {x},{y} is outside the {width}x{height} picture"),
            ));
        }
        self.progress.until(self.deadline, || job.inspect((x, y), console))
    }

    /// A pass of the frame last begun, by its name, such as `Buffer A` or `Image`.
    pub fn pass(&self, name: &str) -> Result<PassView<'_>, Error> {
        let found = self.pass_views()?.into_iter().find(|view| view.stage.kind.to_string() == name);
        found.ok_or_else(|| {
            Error::new(ErrorKind::Usage, format!("the shader has no pass `{name}` that draws"))
        })
    }

    /// Estimates each line's share of the frame last begun, by running a sample of its pixels for at most `time`.
    ///
    /// The interpreter counts their instructions, and each is weighted by the operations that the JIT makes of it
    /// for every pixel. Cache misses, and lanes that wait for others, are left out.
    pub fn profile(&self, time: Duration) -> Result<Profile, Error> {
        profile(&self.pass_views()?, time)
    }

    fn pass_views(&self) -> Result<Vec<PassView<'_>>, Error> {
        let frames = self.buffer_frames.iter().chain([self.current()?]);
        let view =
            |(number, (stage, frame))| PassView::new(stage, frame, &self.store, number, &self.progress);
        Ok(self.stages.iter().zip(frames).enumerate().map(view).collect())
    }

    pub(super) fn current(&self) -> Result<&StageFrame, Error> {
        self.current.as_ref().ok_or_else(|| Error::new(ErrorKind::Usage, "no frame has been begun"))
    }

    fn image_job(&self) -> Result<Job<'_>, Error> {
        let frame = self.current()?;
        let stage = &self.stages[self.stages.len() - 1];
        let (textures, grid) = (self.store.words(&stage.bindings), Grid::flat(frame.size));
        Ok(Job {
            stage,
            frame,
            textures,
            grid,
            samples: &self.samples,
            progress: &self.progress,
            failures: &self.failures,
        })
    }

    fn draw_rows<T: Component>(&self, job: Job, rows: Range<u32>, rgba: &mut [T]) -> Result<(), Error> {
        let Grid { width, height, .. } = job.grid;
        if rows.start > rows.end || rows.end > height || rgba.len() != 4 * width as usize * rows.len() {
            let length = rgba.len();
            return Err(Error::new(
                ErrorKind::Usage,
                format!("rows {rows:?} of a {width}x{height} picture do not fit {length} components"),
            ));
        }
        let (pixels, rows) = (rgba.as_chunks_mut().0, height - rows.end..height - rows.start);
        let canvas = Canvas { pixels, width, rows, top_first: true, previous: None };
        self.progress.until(self.deadline, || job.draw(&self.pool, canvas))
    }
}
