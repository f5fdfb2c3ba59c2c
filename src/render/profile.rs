//! Which lines a frame's time goes to: how often the interpreter runs each instruction in a sample of pixels,
//! times what the instruction costs in compiled code.

use std::time::{Duration, Instant};

use rustc_hash::FxHashMap;
use tetra_runtime::Bits;

use super::PassView;
use crate::interpreter::{Host, Stop};
use crate::program::diagnostic::Error;
use crate::program::semantics::Value;

/// More pixels of a pass hardly change the shares.
const MOST_PIXELS: u32 = 1024;

/// The steps of the R2 sequence, which covers a square evenly wherever it is stopped.
const STRIDES: [f64; 2] = [0.754_877_666_246_692_7, 0.569_840_290_998_053_2];

/// An estimate of where a frame's time goes: see [`Renderer::profile`](crate::Renderer::profile).
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Profile {
    /// The lines that cost anything, the costliest first. It is empty if no pixel of some pass ended in time.
    pub lines: Vec<LineCost>,
    /// How many pixels were run, in all passes.
    pub pixels: u32,
}

/// One line of a [`Profile`].
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct LineCost {
    /// The name of its file or pass.
    pub file: String,
    /// Its number, from 1.
    pub line: u32,
    /// Its part of the frame, from 0 to 1. What it calls is not included.
    pub share: f64,
}

struct Counter {
    counts: Vec<u32>,
    steps: u32,
    deadline: Instant,
    is_late: bool,
}

impl Host for Counter {
    fn listens(&self) -> bool {
        false
    }

    fn watches_steps(&self) -> bool {
        true
    }

    fn stepped(&mut self, index: usize, _: &str, _: Option<(&str, &Value<Bits>)>) -> Result<(), String> {
        self.counts[index] += 1;
        self.steps = self.steps.wrapping_add(1);
        self.is_late = self.steps.is_multiple_of(1024) && Instant::now() > self.deadline;
        if self.is_late { Err(String::new()) } else { Ok(()) }
    }
}

pub(super) fn profile(passes: &[PassView], time: Duration) -> Result<Profile, Error> {
    let (mut costs, mut pixels) = (FxHashMap::default(), 0);
    for view in passes {
        let (unit, weights) = (&view.stage.interpreter.unit, view.stage.instruction_costs());
        let (counts, sampled) = count(view, time / passes.len() as u32)?;
        if sampled == 0 {
            return Ok(Profile::default());
        }
        pixels += sampled;
        let scale = view.size().map(f64::from).iter().product::<f64>() / f64::from(sampled);
        for (index, (&count, &weight)) in counts.iter().zip(weights).enumerate() {
            let location = unit.location(index);
            if let Some(file) = unit.sources.files().get(location.file as usize).filter(|_| location.line > 0)
            {
                *costs.entry((&file.name, location.line)).or_insert(0.0) +=
                    count as f64 * f64::from(weight) * scale;
            }
        }
    }
    let mut costs = Vec::from_iter(costs.into_iter().filter(|&(_, cost)| cost > 0.0));
    costs.sort_by(|a, b| b.1.total_cmp(&a.1).then(a.0.cmp(&b.0)));
    let total: f64 = costs.iter().map(|&(_, cost)| cost).sum();
    let line = |((file, line), cost): ((&String, u32), f64)| LineCost {
        file: file.clone(),
        line,
        share: cost / total,
    };
    Ok(Profile { lines: costs.into_iter().map(line).collect(), pixels })
}

/// How often each instruction ran, and in how many pixels.
fn count(view: &PassView, time: Duration) -> Result<(Vec<u64>, u32), Error> {
    let ([width, height, faces], length) = (view.size(), view.stage.interpreter.unit.code.instructions.len());
    let (mut totals, mut state) = (vec![0; length], view.face(0).interpreted());
    let mut counter =
        Counter { counts: vec![0; length], steps: 0, deadline: Instant::now() + time, is_late: false };
    for number in 0..MOST_PIXELS {
        let [across, up] = STRIDES.map(|stride| (0.5 + stride * f64::from(number)).fract());
        let pixel = ((across * f64::from(width)) as u32, (up * f64::from(height)) as u32);
        let (_, outcome) =
            view.face(number % faces).interpret_pixel(&mut state, pixel, [0.5; 2], &mut counter);
        if matches!(outcome, Err(Stop::Cancelled)) {
            return Err(Error::cancelled());
        } else if counter.is_late {
            return Ok((totals, number));
        }
        totals
            .iter_mut()
            .zip(&mut counter.counts)
            .for_each(|(total, count)| *total += u64::from(std::mem::take(count)));
    }
    Ok((totals, MOST_PIXELS))
}
