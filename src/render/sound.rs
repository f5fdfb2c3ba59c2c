//! The Sound pass. As on Shadertoy, samples are drawn like pixels, in blocks of 512×512.
//!
//! `$iFrame` is the block's number, `$iTime` the time of its first sample, and `$fragCoord` a sample's column and
//! row in it. The result's red and green are left and right.

use std::sync::atomic::AtomicBool;

use super::block::Grid;
use super::canvas::Canvas;
use super::samples::Samples;
use super::stage::{Failures, Job, RenderStage, StageFrame, start_threads};
use super::{Frame, PassView, Progress, TextureStore};
use crate::Pool;
use crate::media::audio::{RATE, Signal};
use crate::options::Options;
use crate::program::diagnostic::{Error, ErrorKind};
use crate::program::{Pass, Program};

pub(super) const SIDE: u32 = 512;

/// Rows are drawn in multiples of this, which fill the largest block of lanes.
const BAND: u32 = 16;

/// `mainSound` takes a sample's number as an `int`.
const LAST_SAMPLE: u64 = i32::MAX as u64;

pub(super) struct SoundPass {
    stage: RenderStage,
    store: TextureStore,
    pool: Pool,
    progress: Progress,
    /// The number of the first of `drawn`.
    start: u64,
    drawn: Vec<[f32; 4]>,
    /// The block that was last looked into.
    viewed: Option<StageFrame>,
}

/// A sample's block, as a frame, and its number within that.
fn place_of(sample: u64) -> Result<(Frame, u32), Error> {
    if sample > LAST_SAMPLE {
        let message = format!("a Sound pass can make at most {LAST_SAMPLE} samples, which is 13.5 hours");
        return Err(Error::new(ErrorKind::Usage, message));
    }
    let (block, within) = (sample as u32 / (SIDE * SIDE), sample as u32 % (SIDE * SIDE));
    let mut frame = Frame::new(SIDE, SIDE);
    (frame.number, frame.time) = (block, (f64::from(block * SIDE * SIDE) / f64::from(RATE)) as f32);
    frame.date = Some([2000.0, 0.0, 1.0, 0.0]);
    Ok((frame, within))
}

impl SoundPass {
    pub fn new(program: &Program, pass: &Pass, options: &Options, progress: Progress) -> Result<Self, Error> {
        let pool = start_threads(options)?;
        let (store, bindings) = TextureStore::load(program, &[pass], options, TextureStore::default())?;
        let stage = pool.install(|| RenderStage::new(program, pass, bindings[0], options))?;
        Ok(Self { stage, store, pool, progress, start: 0, drawn: Vec::new(), viewed: None })
    }

    /// The block that holds a sample, and the sample's column and row in it.
    pub fn view(&mut self, sample: u64) -> Result<(PassView<'_>, [u32; 2]), Error> {
        let (frame, within) = place_of(sample)?;
        let begun = self.viewed.insert(self.stage.begin(&frame, &self.store, &self.progress)?);
        Ok((
            PassView::new(&self.stage, begun, &self.store, 0, &self.progress),
            [within % SIDE, within / SIDE],
        ))
    }

    /// Draws the bands that hold `count` samples from `first` on, as far as the end of their block.
    fn draw(&mut self, first: u64, count: usize) -> Result<(), Error> {
        let (frame, within) = place_of(first)?;
        let block = frame.number;
        let end = (u64::from(within) + count as u64).div_ceil(SIDE.into()).min(SIDE.into()) as u32;
        let rows = within / SIDE / BAND * BAND..end.next_multiple_of(BAND);

        self.drawn.clear();
        let (start, mut pixels) =
            (u64::from((block * SIDE + rows.start) * SIDE), vec![[0.0; 4]; rows.len() * SIDE as usize]);
        let (stage, progress, failures) = (&self.stage, &self.progress, &Failures::default());
        let job = Job {
            stage,
            frame: &stage.begin(&frame, &self.store, progress)?,
            textures: self.store.words(&stage.bindings),
            grid: Grid::flat([SIDE; 2]),
            samples: &Samples::centre(),
            progress,
            failures,
        };
        let canvas = Canvas { pixels: &mut pixels, width: SIDE, rows, top_first: false, previous: None };
        job.draw(&self.pool, canvas)?;
        if let Some(error) = failures.first() {
            let seconds = start as f64 / f64::from(RATE);
            return Err(error
                .with_note(format!("in block {block} of the Sound pass, at {seconds:.1} s or soon after")));
        }
        (self.start, self.drawn) = (start, pixels);
        Ok(())
    }
}

impl Signal for SoundPass {
    fn rate(&self) -> u32 {
        RATE
    }

    fn fallback(&self) -> Option<&Error> {
        self.stage.fallback()
    }

    fn known_length(&self) -> Option<u64> {
        None
    }

    fn read_on(&mut self, first: u64, out: &mut [[f32; 2]], _: &AtomicBool) -> Result<(), Error> {
        let wanted = out.len();
        for (done, sample) in out.iter_mut().enumerate() {
            let number = first + done as u64;
            if !(self.start..self.start + self.drawn.len() as u64).contains(&number) {
                self.draw(number, wanted - done)?;
            }
            let [left, right, ..] = self.drawn[(number - self.start) as usize];
            *sample = [left, right];
        }
        Ok(())
    }
}
