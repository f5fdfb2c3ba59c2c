//! A compiled shader: per-frame code, and per-pixel code that reads its results.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, OnceLock};

use super::Workspace;
use super::pipeline::lower_shader;
use super::trace::Trace;
use super::workspace::AlignedWords;
use crate::compiler::back::{Backend, Context, Executable};
use crate::compiler::lanes::{Kernel, Source, Status};
use crate::compiler::schedule::Hoisting;
use crate::interpreter::Textures;
use crate::program::diagnostic::Error;
use crate::program::link::{FrameInputs, Unit};

/// Cranelift spills to the stack, of which a thread may have as little as 512 KiB.
const LARGEST_FRAME: usize = 256 << 10;

/// Machine code, and what it expects in its slots and tables.
struct CompiledKernel {
    executable: Executable,
    /// How many pixels a block has.
    lanes: usize,
    slots: Vec<Source>,
    tables: Vec<Source>,
}

/// A kernel with its slots and tables filled in for one frame.
pub(crate) struct FrameData {
    kernel: Arc<CompiledKernel>,
    slots: AlignedWords,
    tables: Vec<u32>,
    /// Of the channels that the code can read.
    texture_lengths: Vec<usize>,
    max_steps: u64,
}

pub(crate) struct CompiledShader {
    unit: Arc<Unit>,
    backend: Backend,
    /// The name of its pass.
    name: String,
    /// The per-frame and the per-pixel kernel.
    kernels: [Arc<CompiledKernel>; 2],
    /// The same, hoisting nothing that can fail. Compiled when a frame first needs them.
    cautious: OnceLock<Result<[Arc<CompiledKernel>; 2], Error>>,
}

pub(crate) enum BlockEnd {
    Finished,
    /// The workspace says which lanes raised an error. The rest have not finished.
    Faulted,
    OutOfSteps,
}

/// The names of a shader's two kernels.
pub(super) const KERNELS: [&str; 2] = ["per-frame", "per-pixel"];

fn compile(
    unit: &Unit,
    name: &str,
    backend: Backend,
    hoisting: Hoisting,
) -> Result<[Arc<CompiledKernel>; 2], Error> {
    let compile = |kernel: Kernel, when| {
        let executable = backend.compile(&kernel, &format!("tetra: {name}, {when}"))?;
        if executable.frame_bytes > LARGEST_FRAME {
            return Err(unit.fallback(0, "too many numbers are in use at once for the stack"));
        }
        let Kernel { shape, slots, tables, .. } = kernel;
        Ok(Arc::new(CompiledKernel { executable, lanes: shape.pixels(), slots, tables }))
    };
    let [per_frame, per_pixel] = lower_shader(unit, backend.target(), hoisting, &mut Trace::default())?;
    Ok([compile(per_frame, KERNELS[0])?, compile(per_pixel, KERNELS[1])?])
}

impl CompiledShader {
    /// An error is the cause of a fallback.
    pub fn new(unit: &Arc<Unit>, name: &str, backend: Backend) -> Result<Self, Error> {
        let kernels = compile(unit, name, backend, Hoisting::Full)?;
        Ok(Self { unit: Arc::clone(unit), backend, name: name.into(), kernels, cautious: OnceLock::new() })
    }

    /// Runs the per-frame code. `None` leaves this frame to the interpreter.
    pub fn begin_frame(
        &self,
        inputs: &FrameInputs,
        textures: &Textures,
        cancel: &AtomicBool,
    ) -> Result<Option<FrameData>, Error> {
        if let Some(data) = self.try_frame(&self.kernels, inputs, textures, cancel) {
            return Ok(Some(data));
        } else if cancel.load(Ordering::Relaxed) {
            return Err(Error::cancelled());
        }
        // Whether any pixel really gets as far as that error or endless loop, only the pixels can tell.
        let compile = || compile(&self.unit, &self.name, self.backend, Hoisting::Arithmetic);
        match self.cautious.get_or_init(|| compile().map_err(Error::into_warning)) {
            Ok(kernels) => {
                self.try_frame(kernels, inputs, textures, cancel).map(Some).ok_or_else(super::phantom_fault)
            }
            Err(_) => Ok(None),
        }
    }

    /// Why a frame has been left to the interpreter, if one has.
    pub fn fallback(&self) -> Option<&Error> {
        self.cautious.get()?.as_ref().err()
    }

    fn try_frame(
        &self,
        [per_frame, per_pixel]: &[Arc<CompiledKernel>; 2],
        inputs: &FrameInputs,
        textures: &Textures,
        cancel: &AtomicBool,
    ) -> Option<FrameData> {
        let fill = |kernel: &Arc<CompiledKernel>, exports: &[u32]| {
            let word = |source: &Source| match *source {
                Source::Constant(word) => word,
                Source::Input(input) => inputs[usize::from(input)].to_bits(),
                Source::TextureLength(channel) => textures[usize::from(channel)].len() as u32,
                Source::Export(row) => exports[row as usize * per_frame.lanes],
            };
            let copies = self.backend.target().slot_copies();
            let mut slots = AlignedWords::new(kernel.slots.len() * copies);
            slots.chunks_mut(copies).zip(&kernel.slots).for_each(|(slot, source)| slot.fill(word(source)));
            let tables = kernel.tables.iter().map(word).collect();
            let texture_lengths =
                textures[..self.unit.samplers.len()].iter().map(|words| words.len()).collect();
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
