//! Runs a shader: its opening once a frame, and the rest for each pixel of a 2×2 quad.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, PoisonError, RwLock};

use rustc_hash::FxHashMap;
use tetra_runtime::{Bits, Direct};

use super::machine::{Neighbours, Numbers};
use super::thread::Call;
use super::{Host, Interpreter, Pause, Silent, Stop, Textures, Thread};
use crate::program::Opcode;
use crate::program::diagnostic::Error;
use crate::program::flow::Flow;
use crate::program::link::{FrameInputs, PixelInputs, Unit};
use crate::program::semantics::{Elements, colour, may_need_neighbours};

/// How many steps pass between looks at the cancel flag.
const TURN: u64 = 4096;

/// Meeting takes time for each open call. This many count as a step, so that recursion cannot outlast a budget.
const CALLS_PER_STEP: usize = 32;

/// A colour, `None` for a discarded pixel, or why there is neither.
pub(crate) type PixelOutcome = Result<Option<[f32; 4]>, Stop>;

/// Where an instruction stands in its function's [`Flow`].
#[derive(Clone, Copy, Debug, Default)]
struct Place {
    block: u32,
    /// Set on the first instruction of a loop.
    loop_end: u32,
}

/// The [`Place`] of each instruction, by function entry. Worked out when first needed.
#[derive(Debug, Default)]
pub(super) struct Places(RwLock<FxHashMap<usize, Arc<FxHashMap<usize, Place>>>>);

impl Places {
    fn of(&self, unit: &Unit, entry: usize) -> Arc<FxHashMap<usize, Place>> {
        if let Some(known) = self.0.read().unwrap_or_else(PoisonError::into_inner).get(&entry) {
            return Arc::clone(known);
        }
        let mut places = FxHashMap::default();
        for (position, block) in
            Flow::new(&unit.code, &unit.block_starts, entry).blocks.into_iter().enumerate()
        {
            let (first, position) = (block.instructions.start, position as u32);
            places.extend(block.instructions.map(|index| (index, Place { block: position, loop_end: 0 })));
            places.insert(first, Place { block: position, loop_end: block.loop_end.unwrap_or(0) as u32 });
        }
        let places = Arc::new(places);
        self.0.write().unwrap_or_else(PoisonError::into_inner).insert(entry, Arc::clone(&places));
        places
    }
}

/// One pixel of a quad.
#[derive(Clone, Debug)]
struct Pixel {
    thread: Thread,
    /// Where it waits, as one position for each open call. Earlier places sort first.
    waits_at: Vec<(u32, usize)>,
    needs_neighbours: bool,
    outcome: Option<PixelOutcome>,
}

/// What the pixels of a frame share, and room to run a quad of them.
#[derive(Clone, Debug)]
pub(crate) struct FrameState {
    opening: Arc<Thread>,
    pixels: [Pixel; 4],
}

impl FrameState {
    /// The message for a pixel of the last quad that was run.
    pub fn describe(&self, unit: &Unit, pixel: usize, stop: &Stop) -> Error {
        stop.describe(unit, &self.pixels[pixel].thread)
    }
}

impl Interpreter {
    /// With `hoist`, runs what stands before the first use of a pixel's inputs.
    pub fn begin_frame(
        &self,
        inputs: &FrameInputs,
        textures: &Textures,
        hoist: bool,
        cancel: &AtomicBool,
    ) -> FrameState {
        let mut start = self.start();
        self.define_builtins(&mut start, false, inputs);
        let mut opening = start.clone();
        while hoist && !self.is_per_pixel(opening.next) && !cancel.load(Ordering::Relaxed) {
            match self.step(&mut opening, textures, &[None; 2], &mut Silent) {
                Ok(None) => {}
                Ok(Some(_)) | Err(Stop::OutOfSteps) => break,
                // The failed instruction may be half done, so each pixel meets the error afresh.
                Err(_) => {
                    opening = start;
                    break;
                }
            }
        }
        let pixel =
            Pixel { thread: self.start(), waits_at: Vec::new(), needs_neighbours: false, outcome: None };
        FrameState { opening: Arc::new(opening), pixels: std::array::from_fn(|_| pixel.clone()) }
    }

    fn is_per_pixel(&self, index: usize) -> bool {
        let unit = &self.unit;
        let varies =
            |name| unit.builtins.iter().any(|&(other, builtin)| other == name && builtin.is_per_pixel());
        unit.code.instructions.get(index).is_none_or(|step| {
            step.names().any(varies)
                || may_need_neighbours(step.opcode, &unit.samplers)
                || matches!(step.opcode, Opcode::ReadInt | Opcode::ReadFloat)
        })
    }

    /// Runs the `wanted` pixels of a quad, which are in the order lower left, lower right, upper
    /// left, upper right. `watched` gives one of them a host.
    pub fn run_quad(
        &self,
        state: &mut FrameState,
        inputs: &[PixelInputs; 4],
        wanted: [bool; 4],
        textures: &Textures,
        cancel: &AtomicBool,
        watched: (usize, &mut dyn Host),
    ) -> [PixelOutcome; 4] {
        for ((pixel, inputs), wanted) in state.pixels.iter_mut().zip(inputs).zip(wanted) {
            (pixel.outcome, pixel.needs_neighbours) = (Some(Ok(None)), false);
            if wanted || self.unit.uses_quads {
                pixel.thread.copy_from(&state.opening);
                self.define_builtins(&mut pixel.thread, true, inputs);
                pixel.waits_at.clear();
                pixel.outcome = None;
            }
        }
        let pixels = &mut state.pixels;
        while let Some(earliest) =
            pixels.iter().filter(|pixel| pixel.outcome.is_none()).map(|pixel| &pixel.waits_at).min()
        {
            let due = pixels.each_ref().map(|pixel| pixel.outcome.is_none() && pixel.waits_at == *earliest);
            let operands: [_; 4] = std::array::from_fn(|i| {
                (due[i] && pixels[i].needs_neighbours)
                    .then(|| self.differenced(&pixels[i].thread, textures))
                    .flatten()
            });
            let pair = |first: usize, second: usize| {
                Some([operands[first].as_deref()?, operands[second].as_deref()?])
            };
            for (i, pixel) in pixels.iter_mut().enumerate().filter(|&(i, _)| due[i]) {
                let host: &mut dyn Host = if i == watched.0 { watched.1 } else { &mut Silent };
                let mut advance = || {
                    if cancel.load(Ordering::Relaxed) {
                        return Err(Stop::Cancelled);
                    } else if !self.unit.uses_quads {
                        return self.run_in(&mut pixel.thread, textures, TURN, host);
                    }
                    self.run_to_meeting(pixel, textures, &[pair(i & 2, i | 1), pair(i & 1, i | 2)], host)
                };
                pixel.outcome = match advance() {
                    Ok(Pause::TurnOver) => None,
                    Ok(Pause::Discarded) => Some(Ok(None)),
                    Ok(Pause::Finished) => Some(self.colour(&pixel.thread).map(Some)),
                    Err(stop) => Some(Err(stop)),
                };
            }
        }
        pixels.each_mut().map(|pixel| pixel.outcome.take().expect("every pixel has ended"))
    }

    fn colour(&self, thread: &Thread) -> Result<[f32; 4], Stop> {
        let result = thread.variables.global(self.unit.retval).ok_or(Stop::NoColour)?;
        Ok(colour(&Direct, result)?.map(|bits| f32::from_bits(bits as u32)))
    }

    fn differenced(&self, thread: &Thread, textures: &Textures) -> Option<Elements<Bits>> {
        let numbers = Numbers { textures, neighbours: &[None; 2] };
        let (semantics, instruction) = (self.semantics(&numbers), &self.unit.code.instructions[thread.next]);
        let mut sources = Vec::new();
        thread.read_sources(instruction, &semantics, &mut sources).ok()?;
        Some(semantics.differenced(instruction.opcode, &sources).ok()?.elements)
    }

    /// Runs until the pixel needs its neighbours, or ends a round of a loop. Waiting at the end of
    /// each round keeps the quad together just as the lanes of compiled code are.
    fn run_to_meeting(
        &self,
        pixel: &mut Pixel,
        textures: &Textures,
        neighbours: &Neighbours,
        host: &mut dyn Host,
    ) -> Result<Pause, Stop> {
        let (unit, thread) = (&*self.unit, &mut pixel.thread);
        let places = |call: Option<&Call>| {
            let label = call.and_then(|call| unit.code.instructions[call.site].label);
            self.places.of(unit, label.map_or(0, |label| unit.code.destination(label)))
        };
        let turn_end = thread.steps + TURN;
        let last = loop {
            let (from, depth) = (thread.next, thread.calls.len());
            let opcode = unit.code.instructions.get(from).map_or(Opcode::Halt, |step| step.opcode);
            let has_met = std::mem::take(&mut pixel.needs_neighbours);
            if !has_met && may_need_neighbours(opcode, &unit.samplers) {
                pixel.needs_neighbours = true;
                break (2 * places(thread.calls.last())[&from].block + 1, from + 1);
            } else if thread.steps > turn_end {
                // Sorts first, so the pixel goes straight on once the cancel flag has been looked at.
                pixel.waits_at.clear();
                return Ok(Pause::TurnOver);
            } else if let Some(pause) = self.step(thread, textures, neighbours, host)? {
                return Ok(pause);
            }
            if unit.block_starts[thread.next] && thread.calls.len() <= depth {
                let places = places(thread.calls.last());
                let left = if thread.calls.len() < depth { thread.next - 1 } else { from };
                let (left, entered) = (places[&left], places[&thread.next]);
                if entered.block <= left.block && entered.loop_end > left.block {
                    // Of loops that end together, the inner one has the later head and comes first.
                    break (2 * entered.loop_end, usize::MAX - entered.block as usize);
                }
            }
        };
        thread.spend((thread.calls.len() / CALLS_PER_STEP) as u64, unit)?;
        pixel.waits_at.clear();
        for (depth, call) in thread.calls.iter().enumerate() {
            let caller = places(depth.checked_sub(1).map(|outer| &thread.calls[outer]));
            pixel.waits_at.push((2 * caller[&call.site].block + 1, call.site + 1));
        }
        pixel.waits_at.push(last);
        Ok(Pause::TurnOver)
    }
}
