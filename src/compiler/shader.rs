//! A compiled shader: per-frame code, and per-pixel code that reads its results.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, OnceLock};

use super::workspace::AlignedWords;
use super::{Workspace, lower_shader};
use crate::compiler::back::{Backend, Context, Executable};
use crate::compiler::lanes::{Code, Source, Status};
use crate::compiler::schedule::Hoisting;
use crate::interpreter::Textures;
use crate::program::diagnostic::Error;
use crate::program::link::{FRAME_INPUTS, FrameInputs, Unit};

/// Cranelift spills to the stack, of which a thread may have as little as 512 KiB.
const LARGEST_FRAME: usize = 256 << 10;

/// Machine code, and what it expects in its slots and tables.
struct Kernel {
    executable: Executable,
    /// How many pixels a block has.
    lanes: usize,
    slots: Vec<Source>,
    tables: Vec<Source>,
}

/// A kernel with its slots and tables filled in for one frame.
pub(crate) struct FrameData {
    kernel: Arc<Kernel>,
    slots: AlignedWords,
    tables: Vec<u32>,
    texture_lengths: [usize; 4],
    max_steps: u64,
}

pub(crate) struct CompiledShader {
    unit: Arc<Unit>,
    backend: Backend,
    /// The per-frame and the per-pixel kernel.
    kernels: [Arc<Kernel>; 2],
    /// The same, hoisting nothing that can fail. Compiled when a frame first needs them.
    cautious: OnceLock<Result<[Arc<Kernel>; 2], Error>>,
}

pub(crate) enum BlockEnd {
    Finished,
    /// The workspace says which lanes raised an error. The rest have not finished.
    Faulted,
    OutOfSteps,
}

fn compile(unit: &Unit, backend: Backend, hoisting: Hoisting) -> Result<[Arc<Kernel>; 2], Error> {
    let kernel = |code: Code| {
        let executable = backend.compile(&code)?;
        if executable.frame_bytes > LARGEST_FRAME {
            return Err(unit.fallback(0, "too many numbers are in use at once for the stack"));
        }
        Ok(Arc::new(Kernel {
            executable,
            lanes: code.width * code.interleave,
            slots: code.slots,
            tables: code.tables,
        }))
    };
    let [per_frame, per_pixel] = lower_shader(unit, backend, hoisting)?;
    Ok([kernel(per_frame)?, kernel(per_pixel)?])
}

impl CompiledShader {
    /// An error is the cause of a fallback.
    pub fn new(unit: &Arc<Unit>, backend: Backend) -> Result<Self, Error> {
        Ok(Self {
            unit: Arc::clone(unit),
            backend,
            kernels: compile(unit, backend, Hoisting::Full)?,
            cautious: OnceLock::new(),
        })
    }

    /// Runs the per-frame code.
    pub fn begin_frame(
        &self,
        inputs: &FrameInputs,
        textures: &Textures,
        cancel: &AtomicBool,
    ) -> Result<FrameData, Error> {
        if let Some(data) = self.try_frame(&self.kernels, inputs, textures, cancel) {
            return Ok(data);
        } else if cancel.load(Ordering::Relaxed) {
            return Err(Error::cancelled());
        }
        // Whether any pixel really gets as far as that error or endless loop, only the pixels can tell.
        let cautious = self.cautious.get_or_init(|| compile(&self.unit, self.backend, Hoisting::Arithmetic));
        self.try_frame(cautious.as_ref().map_err(Error::clone)?, inputs, textures, cancel)
            .ok_or_else(super::phantom_fault)
    }

    fn try_frame(
        &self,
        [per_frame, per_pixel]: &[Arc<Kernel>; 2],
        inputs: &FrameInputs,
        textures: &Textures,
        cancel: &AtomicBool,
    ) -> Option<FrameData> {
        let fill = |kernel: &Arc<Kernel>, exports: &[u32]| {
            let word = |source: &Source| match *source {
                Source::Constant(word) => word,
                Source::Input(input) => match usize::from(input).checked_sub(FRAME_INPUTS) {
                    Some(channel) => textures[channel].len() as u32,
                    None => inputs[usize::from(input)].to_bits(),
                },
                Source::Export(row) => exports[row as usize * per_frame.lanes],
            };
            let copies = self.backend.slot_copies();
            let mut slots = AlignedWords::new(kernel.slots.len() * copies);
            slots.chunks_mut(copies).zip(&kernel.slots).for_each(|(slot, source)| slot.fill(word(source)));
            let (tables, texture_lengths) =
                (kernel.tables.iter().map(word).collect(), textures.map(<[u32]>::len));
            FrameData {
                kernel: Arc::clone(kernel),
                slots,
                tables,
                texture_lengths,
                max_steps: self.unit.max_steps,
            }
        };
        let data = fill(per_frame, &[]);
        let mut exports = data.workspace();
        matches!(data.run(&mut exports, textures, cancel), BlockEnd::Finished)
            .then(|| fill(per_pixel, &exports.words))
    }
}

impl FrameData {
    /// How many pixels a block has.
    pub fn lanes(&self) -> usize {
        self.kernel.lanes
    }

    pub fn workspace(&self) -> Workspace {
        Workspace::new(self.kernel.lanes, self.kernel.executable.workspace_words)
    }

    /// Runs the block whose inputs are in `workspace`.
    #[inline]
    pub fn run(&self, workspace: &mut Workspace, textures: &Textures, cancel: &AtomicBool) -> BlockEnd {
        // The code bounds its reads by the lengths that the frame began with.
        assert!(textures.iter().zip(&self.texture_lengths).all(|(words, &length)| words.len() == length));
        let mut context =
            Context::new(&mut workspace.words, &self.slots, &self.tables, textures, (self.max_steps, cancel));
        match self.kernel.executable.call(&mut context) {
            Status::Finished | Status::Stopped => BlockEnd::Finished,
            Status::Faulted => BlockEnd::Faulted,
            Status::OutOfSteps(_) => BlockEnd::OutOfSteps,
        }
    }
}
