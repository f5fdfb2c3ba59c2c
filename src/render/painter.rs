//! One thread's work on a pass: fills each block's inputs, runs it, and copies out its pixels.

use std::cmp::Reverse;

use tetra_runtime::{Bits, Direct};

use super::canvas::{Component, Tile};
use super::stage::Job;
use crate::compiler::layout::{block_size, lane_at, lane_position};
use crate::compiler::{BlockEnd, Workspace, phantom_fault};
use crate::interpreter::{FrameState, Silent, Stop};
use crate::program::diagnostic::Error;
use crate::program::semantics::pack_colour;

/// One bit for each lane of a block.
type LaneSet = u128;

/// A pixel that raised an error.
pub(super) struct Failure {
    pixel: (u32, u32),
    within: [f32; 2],
    /// Compiled code knows only that a pixel failed, and not why.
    error: Option<Error>,
}

impl Failure {
    pub fn reading_order(&self) -> (Reverse<u32>, u32) {
        (Reverse(self.pixel.1), self.pixel.0)
    }

    pub fn describe(self, job: &Job) -> Error {
        let (x, y) = self.pixel;
        let error = self.error.unwrap_or_else(|| {
            let mut state = job.interpreted();
            let (place, outcome) = job.interpret_pixel(&mut state, self.pixel, self.within, &mut Silent);
            outcome.map_or_else(
                |stop| state.describe(&job.stage.interpreter.unit, place, &stop),
                |_| phantom_fault(),
            )
        });
        error.with_note(format!("at pixel {x},{y}"))
    }
}

pub(super) struct Painter<'a> {
    job: &'a Job<'a>,
    workspace: Workspace,
    /// Each lane's column and row in its block.
    offsets: [Vec<f32>; 2],
    /// The bottom row and the sample for which the workspace holds each lane's y. A tile's blocks share them.
    heights: Option<(u32, f32)>,
    interpreted: Option<FrameState>,
    /// The lower left pixel of the current block, and the rows of it that are wanted.
    corner: (u32, u32),
    rows: std::ops::Range<u32>,
    /// The lanes of the current block that raised an error.
    black: LaneSet,
    /// Whether the current block is in the sample that the interpreter draws.
    is_sampled: bool,
    pub failed: u64,
    pub first_failure: Option<Failure>,
}

impl<'a> Painter<'a> {
    pub fn lanes(job: &Job) -> usize {
        job.frame.data.as_ref().map_or(4, |data| data.lanes())
    }

    pub fn new(job: &'a Job<'a>) -> Self {
        let lanes = Self::lanes(job);
        let (columns, rows) =
            (0..lanes).map(lane_position).map(|(column, row)| (column as f32, row as f32)).unzip();
        Self {
            job,
            workspace: job
                .frame
                .data
                .as_ref()
                .map_or_else(|| Workspace::for_results(lanes), |data| data.workspace()),
            offsets: [columns, rows],
            heights: None,
            interpreted: None,
            corner: (0, 0),
            rows: 0..0,
            black: 0,
            is_sampled: false,
            failed: 0,
            first_failure: None,
        }
    }

    pub fn paint<T: Component>(&mut self, tile: &mut Tile<T>) {
        let (width, height) = block_size(self.workspace.lanes());
        self.rows = tile.rows.clone();
        for left in tile.columns.clone().step_by(width as usize) {
            if self.job.progress.is_cancelled() || self.job.failures.gave_up() {
                return;
            }
            let columns = left..tile.columns.end.min(left + width);
            (self.corner, self.black) = ((left, tile.rows.start / height * height), 0);
            self.is_sampled = self.job.is_sampled(columns.clone(), tile.rows.clone());
            match self.job.samples.positions[..] {
                [within] => self.shade(within),
                _ => self.supersample(T::CLAMPS),
            }
            self.copy_out(tile, columns.len());
        }
        self.job.progress.advance((tile.columns.len() * tile.rows.len()) as u64);
    }

    fn copy_out<T: Component>(&mut self, tile: &mut Tile<T>, columns: usize) {
        let (outputs, left) = (self.workspace.outputs(), (self.corner.0 - tile.columns.start) as usize);
        let copied = match columns {
            _ if tile.rows.start != self.corner.1 => 0,
            16 => tile.copy_quads::<16>(&outputs, left),
            8 => tile.copy_quads::<8>(&outputs, left),
            4 => tile.copy_quads::<4>(&outputs, left),
            _ => 0,
        };
        let lane_of = |column, row: u32| lane_at(column, (row - self.corner.1) as usize);
        for (row, line) in tile.rows.clone().zip(&mut tile.lines).skip(copied as usize) {
            for (column, pixel) in line[left..left + columns].iter_mut().enumerate() {
                let lane = lane_of(column, row);
                *pixel = T::quad(&outputs, lane & !3)[lane & 3];
            }
        }
        if self.black == 0 && tile.previous.is_none() {
            return;
        }
        for (row, line) in tile.rows.clone().zip(&mut tile.lines) {
            let row_start = row as usize * self.job.grid.width as usize + self.corner.0 as usize;
            for (column, pixel) in line[left..left + columns].iter_mut().enumerate() {
                let lane = lane_of(column, row);
                if self.black >> lane & 1 != 0 {
                    *pixel = T::BLACK;
                    self.failed += 1;
                } else if let Some(previous) = tile.previous.filter(|_| outputs.discarded[lane] != 0) {
                    *pixel = previous[row_start + column];
                }
            }
        }
    }

    fn supersample(&mut self, clamps: bool) {
        let (samples, mut sums) = (self.job.samples, vec![[0f32; 4]; self.workspace.lanes()]);
        for &within in &samples.positions {
            self.shade(within);
            let planes = self.workspace.outputs().colour;
            for (lane, sum) in sums.iter_mut().enumerate() {
                samples.add(sum, planes.map(|plane| f32::from_bits(plane[lane])), clamps);
            }
        }
        for (lane, sum) in sums.into_iter().enumerate() {
            self.set_result(lane, Some(samples.average(sum)));
        }
    }

    fn set_result(&mut self, lane: usize, colour: Option<[f32; 4]>) {
        let bits = colour.unwrap_or_default().map(f32::to_bits);
        self.workspace.set_outputs(
            lane,
            bits,
            pack_colour(&Direct, bits.map(Bits::from)) as u32,
            colour.is_none(),
        );
    }

    fn pixel(&self, lane: usize) -> (u32, u32) {
        let (column, row) = lane_position(lane);
        (self.corner.0 + column, self.corner.1 + row)
    }

    fn is_wanted(&self, lane: usize) -> bool {
        let (x, y) = self.pixel(lane);
        x < self.job.grid.width && self.rows.contains(&y)
    }

    /// Runs the current block, leaving its colours in the workspace.
    fn shade(&mut self, within: [f32; 2]) {
        let job = self.job;
        let (Some(data), false) = (&job.frame.data, self.is_sampled) else { return self.interpret(within) };
        self.fill_inputs(within);
        let mut faulted: LaneSet = 0;
        loop {
            match data.run(&mut self.workspace, &job.textures, job.progress.cancel_flag()) {
                BlockEnd::Finished => return,
                BlockEnd::Faulted if !job.stage.interpreter.unit.uses_quads => {}
                // An error changes the derivatives of the pixels beside it, and a block has one budget for
                // all its pixels. Only the interpreter, which runs them one by one, can sort those out.
                BlockEnd::Faulted | BlockEnd::OutOfSteps => return self.interpret(within),
            }
            let lanes = 0..self.workspace.lanes();
            let fresh = lanes
                .clone()
                .filter(|&lane| self.workspace.faulted(lane))
                .fold(0, |set, lane| set | 1 << lane)
                & !faulted;
            faulted |= fresh;
            self.workspace.clear_faults();
            for lane in lanes.clone().filter(|&lane| fresh >> lane & 1 != 0) {
                self.fail(lane, within, || None);
            }
            self.heights = None;
            // Go again with the failed lanes following a sound one.
            let Some(sound) = lanes.clone().find(|&lane| faulted >> lane & 1 == 0) else { return };
            lanes
                .filter(|&lane| faulted >> lane & 1 != 0)
                .for_each(|lane| self.workspace.copy_inputs(sound, lane));
        }
    }

    fn fill_inputs(&mut self, within: [f32; 2]) {
        let (grid, (width, height)) = (self.job.grid, block_size(self.workspace.lanes()));
        if grid.face.is_none() && self.corner.0 + width <= grid.width && self.corner.1 + height <= grid.height
        {
            let heights = Some((self.corner.1, within[1]));
            let axes = if std::mem::replace(&mut self.heights, heights) == heights { 1 } else { 2 };
            for (axis, corner) in
                [self.corner.0 as f32, self.corner.1 as f32].into_iter().enumerate().take(axes)
            {
                for (input, offset) in self.workspace.input(axis).iter_mut().zip(&self.offsets[axis]) {
                    *input = ((corner + offset + within[axis]) * grid.step).to_bits();
                }
            }
            return;
        }
        self.heights = None;
        // Lanes off the edge repeat pixels on it, so that they meet no error or loop of their own.
        let uses_quads = self.job.stage.interpreter.unit.uses_quads;
        let inside =
            |at: u32, size: u32| if uses_quads { at.min((size - 1) & !1 | at & 1) } else { at.min(size - 1) };
        for lane in 0..self.workspace.lanes() {
            let (x, y) = self.pixel(lane);
            for (index, input) in
                grid.inputs((inside(x, grid.width), inside(y, grid.height)), within).into_iter().enumerate()
            {
                self.workspace.input(index)[lane] = input.to_bits();
            }
        }
    }

    fn interpret(&mut self, within: [f32; 2]) {
        let (job, unit) = (self.job, &self.job.stage.interpreter.unit);
        let mut state = self.interpreted.take().unwrap_or_else(|| job.interpreted());
        let together = if unit.uses_quads { 4 } else { 1 };
        for first in (0..self.workspace.lanes()).step_by(together) {
            let quad = first & !3;
            let wanted = std::array::from_fn(|i| {
                (first..first + together).contains(&(quad + i)) && self.is_wanted(quad + i)
            });
            if !wanted.contains(&true) || job.failures.gave_up() {
                continue;
            }
            let inputs = std::array::from_fn(|i| job.grid.inputs(self.pixel(quad + i), within));
            let cancel = job.progress.cancel_flag();
            let outcomes = job.stage.interpreter.run_quad(
                &mut state,
                &inputs,
                wanted,
                &job.textures,
                cancel,
                (0, &mut Silent),
            );
            for (place, outcome) in outcomes.into_iter().enumerate().filter(|&(place, _)| wanted[place]) {
                match outcome {
                    Ok(colour) => self.set_result(quad + place, colour),
                    Err(Stop::Cancelled) => {}
                    Err(stop) => {
                        match stop {
                            Stop::OutOfSteps => job.failures.waste(unit.max_steps),
                            // Other pixels would most likely pass it too, and each would take as long.
                            _ if stop.is_limit() => job.failures.waste(u64::MAX),
                            _ => {}
                        }
                        self.fail(quad + place, within, || Some(state.describe(unit, place, &stop)));
                    }
                }
            }
        }
        self.interpreted = Some(state);
    }

    fn fail(&mut self, lane: usize, within: [f32; 2], error: impl FnOnce() -> Option<Error>) {
        let failure = Failure { pixel: self.pixel(lane), within, error: None };
        let is_first =
            self.first_failure.as_ref().is_none_or(|first| failure.reading_order() < first.reading_order());
        if is_first && self.is_wanted(lane) {
            self.first_failure = Some(Failure { error: error(), ..failure });
        }
        self.black |= 1 << lane;
    }
}
