use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::time::{Duration, Instant};

use tetra::{Error, Frame, Renderer};

use super::Scene;
use super::encode::Outgoing;
use super::store::{Checkpoints, Flaw};
use crate::terminal::{self, Failure};

/// Shaders from other hosts were mostly written on one driver, and may lean on its habits.
const HABITS: &str = "the shader may need a later time, or rely on what GLSL leaves open, \
    such as mod(x, 0.) or pow of a negative number";

/// Fewer pixels a side than this may well miss all that a shader draws.
const SMALLEST_PICTURE: u32 = 32;

/// How many frames have been begun, of how many.
#[derive(Default)]
pub struct Count {
    pub done: AtomicU64,
    pub total: AtomicU64,
}

/// Draws frames into the queue, each after the frames that its buffers build on.
pub struct Drawing<'a> {
    pub renderer: &'a mut Renderer,
    scene: &'a Scene<'a>,
    pub checkpoints: Option<Checkpoints>,
    /// The frame that the buffers are ready for.
    next: u32,
    /// The first error in a buffer pass so far, which every later frame inherits.
    inherited: Option<Flaw>,
    /// The frame of the first checkpoint that was used.
    pub resumed_at: Option<u32>,
}

impl<'a> Drawing<'a> {
    pub fn new(renderer: &'a mut Renderer, scene: &'a Scene<'a>) -> Self {
        renderer.reset();
        Self { renderer, scene, checkpoints: None, next: 0, inherited: None, resumed_at: None }
    }

    /// Draws `numbers`, which rise, and tells `drawn` of each one's time and errors. It ends early, without an
    /// error, if the queue closes. A frame that is given up is an error, and never reaches the queue whole.
    pub fn draw(
        &mut self,
        numbers: impl Iterator<Item = u32> + Clone,
        mut queue: Outgoing,
        count: &Count,
        mut drawn: impl FnMut(Duration, Option<&Flaw>),
    ) -> Result<(), Failure> {
        let (Some(first), Some(last)) = (numbers.clone().next(), numbers.clone().last()) else {
            return Ok(());
        };
        let has_buffers = self.scene.program.has_buffers();
        if has_buffers && first < self.next {
            self.renderer.reset();
            (self.next, self.inherited) = (0, None);
        }
        let total = if has_buffers { (last + 1 - self.next).into() } else { numbers.clone().count() as u64 };
        count.total.store(total, Relaxed);

        let Frame { width, height, .. } = (self.scene.frame)(first);
        let mut is_black = true;
        let mut is_flat = self.scene.program.host().is_some() && width.min(height) >= SMALLEST_PICTURE;
        for number in numbers {
            if has_buffers {
                self.catch_up(number, count)?;
            }
            let mut time = self.begin(number)?;
            let (mut flaw, mut colour) = (None, None);
            for rows in queue.strips() {
                let Some(mut strip) = queue.spare(rows.clone()) else { return Ok(()) };
                let started = Instant::now();
                match strip.floats.is_empty() {
                    true => self.renderer.draw(rows, &mut strip.bytes)?,
                    false => self.renderer.draw_float(rows, &mut strip.floats)?,
                }
                time += started.elapsed();
                if is_flat {
                    let bytes = strip.bytes.chunks(4).map(|it| [it[0], it[1], it[2]].map(f32::from));
                    let floats = strip.floats.chunks(4).map(|it| [it[0], it[1], it[2]]);
                    is_flat = bytes.chain(floats).all(|pixel| pixel == *colour.get_or_insert(pixel));
                    is_black &= colour == Some([0.0; 3]);
                }
                let own = self.check(number)?.map(|error| Flaw::new(number, &error));
                flaw = Flaw::merge(own, self.inherited.as_ref());
                strip.flaw.clone_from(&flaw);
                queue.send(strip);
            }
            drawn(time, flaw.as_ref());
            count.done.fetch_add(1, Relaxed);
        }
        if is_flat {
            terminal::warn(format!(
                "every frame is {}: {HABITS}",
                if is_black { "black" } else { "one colour" }
            ));
        }
        Ok(())
    }

    /// Leaves a checkpoint for the shard that comes next, if that is worth its time.
    pub fn hand_over(&mut self) {
        if let Some(checkpoints) = &mut self.checkpoints {
            checkpoints.save_if_affordable(self.renderer, self.next, self.inherited.as_ref());
        }
    }

    /// Brings the buffers to where they are before frame `number`.
    fn catch_up(&mut self, number: u32, count: &Count) -> Result<(), Failure> {
        if self.next < number
            && let Some(checkpoints) = &mut self.checkpoints
            && let Some((frame, flaw)) =
                checkpoints.restore(self.renderer, &(self.scene.frame)(number), self.next + 1..=number)
        {
            count.total.fetch_add(self.next.into(), Relaxed);
            count.total.fetch_sub(frame.into(), Relaxed);
            (self.next, self.inherited) = (frame, flaw);
            self.resumed_at = self.resumed_at.or((frame > 0).then_some(frame));
        }
        while self.next < number {
            self.begin(self.next)?;
            count.done.fetch_add(1, Relaxed);
        }
        Ok(())
    }

    /// Runs a frame's buffer passes, and says how long that took.
    fn begin(&mut self, number: u32) -> Result<Duration, Failure> {
        if let Some(checkpoints) = self.checkpoints.as_mut().filter(|_| number > 0) {
            checkpoints.save_if_due(self.renderer, number, self.inherited.as_ref());
        }
        let started = Instant::now();
        self.renderer.begin(&(self.scene.frame)(number))?;
        let time = started.elapsed();
        if let Some(error) = self.check(number)? {
            let flaw = Flaw { frames: 0, ..Flaw::new(number, &error) };
            self.inherited = Flaw::merge(self.inherited.take(), Some(&flaw));
        }
        self.next = number + 1;
        Ok(time)
    }

    /// The first error of the frame so far. After a frame that was given up, the rest would most likely take as
    /// long and be as black.
    fn check(&self, number: u32) -> Result<Option<Error>, Failure> {
        match self.renderer.pixel_error() {
            Some(error) if self.renderer.gave_up() => {
                terminal::warn(format!("the render stops at frame {number}, which is not written:"));
                Err(error.into())
            }
            error => Ok(error),
        }
    }
}
