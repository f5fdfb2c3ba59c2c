use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::mpsc::{Receiver, RecvTimeoutError};
use std::time::{Duration, Instant};

use indicatif::{HumanDuration, ProgressBar, ProgressStyle};
use tetra::Progress;

use crate::batch::output::{Destination, Parts};
use crate::terminal::Failure;
use crate::terminal::interrupt;

const TICK: Duration = Duration::from_millis(40);

/// The bar's length.
const STEPS: u64 = 10_000;

/// Shows progress, and stops the drawing after an interruption or a failure to write.
pub struct Watcher<'a> {
    pub destination: &'a Destination,
    pub progress: Progress,
    /// How many frames are done, of `total`.
    pub done: &'a AtomicU64,
    pub total: u64,
    /// The bar's label, if there is to be a bar.
    pub label: Option<String>,
}

impl Watcher<'_> {
    /// Waits for the writer's result. After an interruption it gives up on a slow writer, unless the output
    /// would then have nothing to play.
    pub fn watch(&self, writer: Receiver<Result<(), Failure>>) -> Result<(), Failure> {
        let bar = self.label.clone().map(new_bar);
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
            if let Some(bar) = &bar {
                fraction = fraction.max(self.fraction());
                bar.set_message(self.status(fraction, started.elapsed()));
                bar.set_position((fraction * STEPS as f64) as u64);
            }
        };
        if result.is_err() || interrupt::is_requested() {
            self.progress.cancel();
        }
        bar.inspect(|bar| bar.finish_and_clear());
        result
    }

    /// Counts pixels too, so that one long frame shows progress.
    fn fraction(&self) -> f64 {
        let done = self.done.load(Ordering::Relaxed) as f64;
        let of_frame = self.progress.pixels() as f64 / self.progress.total().max(1) as f64;
        // Between two frames the pixels are still those of the one just counted.
        ((done + of_frame.min(1.0).fract()) / self.total.max(1) as f64).min(1.0)
    }

    fn status(&self, fraction: f64, elapsed: Duration) -> String {
        let frames = format!("{}/{} frames", self.done.load(Ordering::Relaxed), self.total);
        let per_second = fraction * self.total as f64 / elapsed.as_secs_f64();
        match Duration::try_from_secs_f64(elapsed.as_secs_f64() * (1.0 - fraction) / fraction) {
            Ok(left) => format!("{frames}, {per_second:.2} fps, {:#} left", HumanDuration(left)),
            Err(_) => frames,
        }
    }
}

fn new_bar(label: String) -> ProgressBar {
    let style = ProgressStyle::with_template("{prefix} [{bar:24}] {percent:>3}%  {msg}");
    let style = style.expect("the template is valid").progress_chars("=> ");
    ProgressBar::new(STEPS).with_style(style).with_prefix(label.replace(char::is_control, "\u{fffd}"))
}
