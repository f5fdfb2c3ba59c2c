use std::sync::atomic::{AtomicU64, Ordering};
use std::time::Instant;

use tetra::{Error, Renderer};

use crate::batch::encode::Outgoing;
use crate::batch::output::Destination;
use crate::batch::stats::Stats;
use crate::cli::options::FrameOptions;

/// Draws the frames that a destination needs into the queue.
pub struct Drawing<'a> {
    pub renderer: &'a mut Renderer,
    pub frames: &'a FrameOptions,
    pub stats: Option<&'a mut Stats>,
    /// The first frame in which a pixel raised an error, that error, and how many frames had one.
    pub pixel_errors: Option<(u32, Error, u32)>,
}

impl Drawing<'_> {
    /// Begins every frame in `numbers`, draws those that are needed, and counts them all in `done`.
    pub fn draw(
        &mut self,
        numbers: impl Iterator<Item = u32>,
        destination: &Destination,
        mut queue: Outgoing,
        done: &AtomicU64,
    ) -> Result<(), Error> {
        for number in numbers {
            let started = Instant::now();
            self.renderer.begin(&self.frames.frame(number))?;
            let mut time = started.elapsed();
            if destination.needs(number) {
                for rows in queue.strips() {
                    let Some(mut strip) = queue.spare(rows.clone()) else { return Ok(()) };
                    let started = Instant::now();
                    match strip.floats.is_empty() {
                        true => self.renderer.draw(rows, &mut strip.bytes)?,
                        false => self.renderer.draw_float(rows, &mut strip.floats)?,
                    }
                    time += started.elapsed();
                    queue.send(strip);
                }
                self.stats.iter_mut().for_each(|stats| stats.add_frame(time));
            }
            if let Some(error) = self.renderer.pixel_error() {
                self.pixel_errors.get_or_insert((number, error, 0)).2 += 1;
            }
            done.fetch_add(1, Ordering::Relaxed);
        }
        Ok(())
    }
}
