use std::sync::atomic::Ordering;
use std::sync::mpsc::{Receiver, RecvTimeoutError};
use std::time::{Duration, Instant};

use indicatif::HumanDuration;
use tetra::Progress;

use crate::batch::Remote;
use crate::batch::drawing::Count;
use crate::batch::output::{Destination, Parts};
use crate::terminal::interrupt::{self, TICK};
use crate::terminal::{BAR_STEPS, Failure, new_bar};

/// Shows progress, and stops the drawing after an interruption or a failure to write.
pub struct Watcher<'a> {
    pub destination: &'a Destination,
    pub progress: Progress,
    pub count: &'a Count,
    /// The bar's label, if there is to be a bar.
    pub label: Option<String>,
    pub remote: Option<&'a Remote>,
}

impl Watcher<'_> {
    /// Waits for the writer's result. After an interruption it gives up on a slow writer, unless the output
    /// would then have nothing to play.
    pub fn watch(&self, writer: Receiver<Result<(), Failure>>) -> Result<(), Failure> {
        let bar = self.label.as_deref().map(new_bar);
        let mut fraction = 0.0f64;
        let started = Instant::now();
        let can_leave = || {
            let Destination { request, parts, .. } = self.destination;
            request.is_shard() || parts.as_ref().is_none_or(Parts::has_beginning)
        };
        let result = loop {
            match writer.recv_timeout(TICK) {
                Ok(result) => break result,
                Err(RecvTimeoutError::Disconnected) => {
                    break Err(Failure::Other("the encoder crashed".into()));
                }
                Err(RecvTimeoutError::Timeout) => {}
            }
            if interrupt::is_requested() {
                self.progress.cancel();
            }
            if interrupt::is_overdue() && can_leave() {
                break Ok(());
            }
            fraction = fraction.max(self.fraction());
            if let Some(remote) = self.remote {
                remote.count(fraction * self.total() as f64, self.total());
            }
            if let Some(bar) = &bar {
                bar.set_message(self.status(fraction, started.elapsed()));
                bar.set_position((fraction * BAR_STEPS as f64) as u64);
            }
        };
        if result.is_err() || interrupt::is_requested() {
            self.progress.cancel();
        }
        bar.inspect(|bar| bar.finish_and_clear());
        result
    }

    fn done(&self) -> u64 {
        self.count.done.load(Ordering::Relaxed)
    }

    fn total(&self) -> u64 {
        self.count.total.load(Ordering::Relaxed)
    }

    /// Counts pixels too, so that one long frame shows progress.
    fn fraction(&self) -> f64 {
        let done = self.done() as f64;
        let of_frame = self.progress.pixels() as f64 / self.progress.total().max(1) as f64;
        // Between two frames the pixels are still those of the one just counted.
        ((done + of_frame.min(1.0).fract()) / self.total().max(1) as f64).min(1.0)
    }

    fn status(&self, fraction: f64, elapsed: Duration) -> String {
        let frames = format!("{}/{} frames", self.done(), self.total());
        let per_second = fraction * self.total() as f64 / elapsed.as_secs_f64();
        match Duration::try_from_secs_f64(elapsed.as_secs_f64() * (1.0 - fraction) / fraction) {
            Ok(left) => format!("{frames}, {per_second:.2} fps, {:#} left", HumanDuration(left)),
            Err(_) => frames,
        }
    }
}
