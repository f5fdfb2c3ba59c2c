//! One pass, ready to draw, and the errors of its pixels.

use std::ops::Range;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::sync::{Arc, Mutex, OnceLock, PoisonError};
use std::time::{Duration, Instant};

use rayon::prelude::*;

use super::block::Grid;
use super::canvas::{Canvas, Component};
use super::painter::{Failure, Painter};
use super::samples::Samples;
use super::store::{Bindings, pass_size};
use super::{Frame, Progress, TextureStore};
use crate::compiler::layout::block_size;
use crate::compiler::listing::instruction_costs;
use crate::compiler::{CompiledShader, FrameData};
use crate::interpreter::{FrameState, Interpreter, Textures};
use crate::options::{Engine, Options};
use crate::program::diagnostic::{Error, ErrorKind};
use crate::program::keyword::PASSES;
use crate::program::link::{Mode, Unit};
use crate::program::{Code, Formula, Pass, PassKind, Program};
use crate::{BlockSample, Pool};

/// Enough that no thread waits long for the last tile of a pass.
const TILES_PER_THREAD: u32 = 16;

/// A pixel's default budget. A frame is given up once its endless pixels have used this much.
pub(crate) const PIXEL_STEPS: u64 = 2_000_000;

/// Enough for each way of storing one channel's texels.
const MOST_VARIANTS: usize = 4;

/// How long a frame keeps the threads while another waits for them.
const TURN: Duration = Duration::from_millis(5);

/// Clones share their code.
#[derive(Clone)]
pub(super) struct RenderStage {
    pub kind: PassKind,
    /// What it was made from.
    code: Arc<Code>,
    size: Option<[Formula; 2]>,
    pub bindings: Bindings,
    pub interpreter: Arc<Interpreter>,
    pub compiled: Option<Arc<CompiledShader>>,
    fallback: Option<Error>,
    /// The same code as compiled for other samplers, the latest first. A folder of photos may alternate between them.
    variants: Vec<Self>,
    interpreted_blocks: Option<BlockSample>,
    costs: OnceLock<Vec<f32>>,
}

/// Checks the options, and starts the threads that they ask for.
pub(super) fn start_threads(options: &Options) -> Result<Pool, Error> {
    if let Engine::Jit(backend) = options.engine {
        backend.require()?;
    }
    options.check_limits()?;
    options.pool.clone().map_or_else(|| Pool::new(options.threads), Ok)
}

/// What a stage has worked out for the current frame.
pub(super) struct StageFrame {
    pub size: [u32; 2],
    pub inputs: Vec<f32>,
    pub data: Option<FrameData>,
    interpreted: OnceLock<FrameState>,
    pub interpreted_blocks: Option<BlockSample>,
}

/// The pixels of a frame that raised an error.
#[derive(Default)]
pub(super) struct Failures {
    count: AtomicU64,
    first: Mutex<Option<Error>>,
    wasted_steps: AtomicU64,
}

impl Failures {
    pub fn waste(&self, steps: u64) {
        self.wasted_steps.fetch_add(steps.min(PIXEL_STEPS), Relaxed);
    }

    pub fn gave_up(&self) -> bool {
        self.wasted_steps.load(Relaxed) >= PIXEL_STEPS
    }

    pub fn first(&self) -> Option<Error> {
        self.first.lock().unwrap_or_else(PoisonError::into_inner).clone()
    }

    pub fn report(&self) -> Option<Error> {
        Some(self.first()?.with_note(match self.count.load(Relaxed) {
            _ if self.gave_up() => "the frame was given up, and the rest of it is black".into(),
            1 => "1 pixel raised an error, and is black".into(),
            count => format!("{count} pixels raised an error, and are black"),
        }))
    }
}

/// Everything that drawing a pass reads.
#[derive(Clone, Copy)]
pub(super) struct Job<'a> {
    pub stage: &'a RenderStage,
    pub frame: &'a StageFrame,
    pub textures: Textures<'a>,
    pub grid: Grid,
    pub samples: &'a Samples,
    pub progress: &'a Progress,
    pub failures: &'a Failures,
}

impl RenderStage {
    pub fn new(program: &Program, pass: &Pass, bindings: Bindings, options: &Options) -> Result<Self, Error> {
        let (mode, max_steps) = (Mode::Shader(bindings.samplers), options.max_steps.unwrap_or(PIXEL_STEPS));
        let mut unit = Unit::new(program, pass, mode, &options.globals, max_steps)?;
        if options.live_uniforms {
            unit.make_uniforms_live()?;
        }
        let unit = Arc::new(unit);
        let (mut compiled, mut fallback) = (None, None);
        if let Engine::Jit(backend) = options.engine {
            match CompiledShader::new(&unit, PASSES.spelling(&pass.kind), backend) {
                Ok(shader) => compiled = Some(Arc::new(shader)),
                Err(cause) => fallback = Some(cause.into_warning()),
            }
        }
        let number = program.passes.iter().take_while(|other| other.kind != pass.kind).count();
        let interpreted_blocks = options.interpreted_blocks.as_ref().map(|it| it.varied(number as u64));
        Ok(Self {
            kind: pass.kind,
            code: Arc::new(pass.code.clone()),
            size: pass.size.clone(),
            bindings,
            interpreter: Arc::new(Interpreter::new(unit)),
            compiled,
            fallback,
            variants: Vec::new(),
            interpreted_blocks,
            costs: OnceLock::new(),
        })
    }

    /// Whether its compiled code would do for this pass.
    fn suits(&self, pass: &Pass, bindings: &Bindings) -> bool {
        self.kind == pass.kind
            && self.interpreter.unit.samplers == bindings.samplers[..pass.channel_count()]
            && self.size == pass.size
            && *self.code == pass.code
    }

    /// The stage for a pass that takes this one's place. It compiles only if no code so far would do.
    pub fn renewed(
        mut self,
        program: &Program,
        pass: &Pass,
        bindings: Bindings,
        options: &Options,
    ) -> Result<Self, Error> {
        let mut variants = std::mem::take(&mut self.variants);
        variants.insert(0, self);
        variants.retain(|stage| *stage.code == pass.code);
        let stage = match variants.iter().position(|stage| stage.suits(pass, &bindings)) {
            Some(found) => variants.remove(found),
            None => Self::new(program, pass, bindings, options)?,
        };
        variants.truncate(MOST_VARIANTS);
        Ok(Self { bindings, variants, ..stage })
    }

    /// What one run of each instruction costs in compiled code.
    pub fn instruction_costs(&self) -> &[f32] {
        self.costs.get_or_init(|| instruction_costs(&self.interpreter.unit))
    }

    /// Why the JIT has left this pass, or some of its frames, to the interpreter.
    pub fn fallback(&self) -> Option<&Error> {
        self.fallback.as_ref().or_else(|| self.compiled.as_ref()?.fallback())
    }

    /// The width and height of what it draws in this frame.
    pub fn size(&self, frame: &Frame) -> Result<[u32; 2], Error> {
        let Some([width, height]) = &self.size else { return Ok(pass_size(self.kind, frame)) };
        let side = |formula: &Formula| {
            let uniform = |name: &str| self.interpreter.unit.uniform_number(name, &frame.uniforms);
            let cause = match formula.side([frame.width, frame.height], uniform) {
                Ok(side @ ..=Frame::LARGEST_SIDE) => return Ok(side),
                Ok(side) => format!("it comes to {side}, and the limit is {}", Frame::LARGEST_SIDE),
                Err(cause) => cause,
            };
            Err(Error::new(
                ErrorKind::Usage,
                format!("`{formula}` cannot be a side of {}: {cause}", self.kind),
            ))
        };
        Ok([side(width)?, side(height)?])
    }

    /// Does the per-frame work.
    pub fn begin(
        &self,
        frame: &Frame,
        store: &TextureStore,
        progress: &Progress,
    ) -> Result<StageFrame, Error> {
        let (size, textures) = (self.size(frame)?, store.words(&self.bindings));
        let mut inputs = frame.inputs(size, &store.inputs(&self.bindings, self.kind));
        inputs.extend(self.interpreter.unit.live_inputs(&frame.uniforms));
        let data = self
            .compiled
            .as_ref()
            .map(|shader| shader.begin_frame(&inputs, &textures, progress.cancel_flag()))
            .transpose()?
            .flatten();
        let interpreted_blocks = self.interpreted_blocks.as_ref().map(|it| it.varied(frame.number.into()));
        Ok(StageFrame { size, inputs, data, interpreted: OnceLock::new(), interpreted_blocks })
    }
}

impl Job<'_> {
    /// The interpreter's state after the per-frame work, which compiled code seldom needs.
    pub fn interpreted(&self) -> FrameState {
        let begin = || {
            self.stage.interpreter.begin_frame(
                &self.frame.inputs,
                &self.textures,
                true,
                self.progress.cancel_flag(),
            )
        };
        self.frame.interpreted.get_or_init(begin).clone()
    }

    /// Whether the interpreter is to draw these pixels though there is compiled code. Ask once for each block.
    #[inline]
    pub fn is_sampled(&self, columns: Range<u32>, rows: Range<u32>) -> bool {
        let size = [self.grid.width, self.grid.height];
        self.frame.interpreted_blocks.as_ref().is_some_and(|sample| sample.visit(size, columns, rows))
    }

    pub fn draw<T: Component>(&self, pool: &Pool, canvas: Canvas<T>) -> Result<(), Error> {
        let count = TILES_PER_THREAD * pool.threads() as u32;
        let mut tiles = canvas.into_tiles(block_size(Painter::lanes(self)), count);
        let (queue, first_failure) = (Mutex::new(tiles.iter_mut()), Mutex::new(None::<Failure>));
        let queue = || queue.lock().unwrap_or_else(PoisonError::into_inner);
        let next_tile = || queue().next();
        let take_turn = |started: Instant| {
            let mut painter = Painter::new(self);
            while let Some(tile) = next_tile() {
                painter.paint(tile);
                if pool.is_contended() && started.elapsed() > TURN {
                    break;
                }
            }
            self.failures.count.fetch_add(painter.failed, Relaxed);
            let mut first = first_failure.lock().unwrap_or_else(PoisonError::into_inner);
            *first = first.take().into_iter().chain(painter.first_failure).min_by_key(Failure::reading_order);
        };
        while queue().len() > 0 && !self.progress.is_cancelled() {
            pool.install(|| {
                let started = Instant::now();
                (0..pool.threads()).into_par_iter().with_max_len(1).for_each(|_| take_turn(started));
                Ok(())
            })?;
        }
        if self.failures.gave_up() {
            tiles.iter_mut().flat_map(|tile| &mut tile.lines).for_each(|line| line.fill(T::BLACK));
        }
        let mut first = self.failures.first.lock().unwrap_or_else(PoisonError::into_inner);
        if first.is_none() {
            let failure = first_failure.into_inner().unwrap_or_else(PoisonError::into_inner);
            *first = failure.map(|failure| failure.describe(self));
        }
        if self.progress.is_cancelled() { Err(Error::cancelled()) } else { Ok(()) }
    }
}
