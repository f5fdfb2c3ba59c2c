//! Runs a shader: its opening once a frame, and the rest for each pixel of a 2×2 quad.
//!
//! A derivative is the difference between two pixels at the same point of their runs. So each pixel of a quad
//! is a thread that runs to its next [meeting point](super::meeting) and waits there. The pixels at the
//! earliest point go on next, and those of them that wait at a derivative see each other's operands.
//!
//! Invariant: no pixel passes a point that another may yet reach in the same iteration. A neighbour that is
//! elsewhere, or has ended, has diverged, and the difference is 0.
//!
//! ```text
//!     jmp_lt $x, 1.0, skip    pixels 0 and 2 jump, and wait at B
//!     dfdy $a, $v             A: 1 and 3 are earliest, and see each other
//! skip:
//!     dfdx $b, $v             B: all four meet
//! ```

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use tetra_runtime::{Bits, Direct};

use super::machine::Numbers;
use super::meeting::Rendezvous;
use super::{Host, Interpreter, Pause, Silent, Stop, Textures, Thread};
use crate::program::Opcode;
use crate::program::diagnostic::Error;
use crate::program::link::{FrameInputs, PixelInputs, Unit};
use crate::program::semantics::{Elements, colour, may_need_neighbours};

/// How many steps pass between looks at the cancel flag.
const TURN: u64 = 4096;

/// A colour, `None` for a discarded pixel, or why there is neither.
pub(crate) type PixelOutcome = Result<Option<[f32; 4]>, Stop>;

/// One pixel of a quad.
#[derive(Clone, Debug)]
struct Pixel {
    thread: Thread,
    rendezvous: Rendezvous,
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
        self.define_live_uniforms(&mut start, inputs);
        self.define_builtins(&mut start, false, inputs);
        let mut opening = start.clone();
        let numbers = Numbers { textures, neighbours: &[None; 2] };
        while hoist && !self.is_per_pixel(opening.next) && !cancel.load(Ordering::Relaxed) {
            match opening.step(&self.semantics(&numbers), &self.unit, &mut Silent) {
                Ok(None) => {}
                Ok(Some(_)) | Err(Stop::OutOfSteps) => break,
                // The failed instruction may be half done, so each pixel meets the error afresh.
                Err(_) => {
                    opening = start;
                    break;
                }
            }
        }
        let pixel = Pixel { thread: self.start(), rendezvous: Rendezvous::default(), outcome: None };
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
            pixel.outcome = Some(Ok(None));
            if wanted || self.unit.uses_quads {
                pixel.thread.copy_from(&state.opening);
                self.define_builtins(&mut pixel.thread, true, inputs);
                pixel.rendezvous.clear();
                pixel.outcome = None;
            }
        }
        let pixels = &mut state.pixels;
        while let Some(due) = earliest(pixels) {
            let mut operands = [const { None }; 4];
            for (i, pixel) in pixels.iter().enumerate() {
                if due[i] && pixel.rendezvous.needs_neighbours {
                    operands[i] = self.differenced(&pixel.thread, textures);
                }
            }
            let pair = |first: usize, second: usize| {
                Some([operands[first].as_deref()?, operands[second].as_deref()?])
            };
            for (i, pixel) in pixels.iter_mut().enumerate().filter(|&(i, _)| due[i]) {
                let host: &mut dyn Host = if i == watched.0 { watched.1 } else { &mut Silent };
                let pause = if cancel.load(Ordering::Relaxed) {
                    Err(Stop::Cancelled)
                } else if self.unit.uses_quads {
                    let numbers = Numbers { textures, neighbours: &[pair(i & 2, i | 1), pair(i & 1, i | 2)] };
                    let semantics = self.semantics(&numbers);
                    self.run_to_meeting(&mut pixel.thread, &mut pixel.rendezvous, &semantics, TURN, host)
                } else {
                    self.run_in(&mut pixel.thread, textures, TURN, host)
                };
                pixel.outcome = match pause {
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
        Ok(colour(&Direct, &result)?.map(|bits| f32::from_bits(bits as u32)))
    }

    fn differenced(&self, thread: &Thread, textures: &Textures) -> Option<Elements<Bits>> {
        let numbers = Numbers { textures, neighbours: &[None; 2] };
        let (semantics, instruction) = (self.semantics(&numbers), &self.unit.code.instructions[thread.next]);
        let mut sources = Vec::new();
        thread.read_sources(instruction, &semantics, &mut sources).ok()?;
        Some(semantics.differenced(instruction.opcode, &sources).ok()?.elements)
    }
}

/// Which pixels wait at the earliest point, if any is still running.
fn earliest(pixels: &[Pixel; 4]) -> Option<[bool; 4]> {
    let (mut least, mut due) = (None, [false; 4]);
    for (i, pixel) in pixels.iter().enumerate().filter(|(_, pixel)| pixel.outcome.is_none()) {
        let path = &pixel.rendezvous.path;
        let order = least.map_or(std::cmp::Ordering::Less, |least| path.cmp(least));
        if order.is_lt() {
            (least, due) = (Some(path), [false; 4]);
        }
        due[i] = order.is_le();
    }
    least.map(|_| due)
}
