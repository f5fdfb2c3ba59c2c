//! The progress bar, which follows the reference: the other engines take next to no time.

use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::{Duration, Instant};

use indicatif::HumanDuration;
use tetra::Progress;

use crate::terminal;

const TICK: Duration = Duration::from_millis(100);

/// Does `work`, with a bar if standard error is a terminal. `work` counts the frames that it has done.
pub fn with_bar<T>(reference: &Progress, frames: u64, work: impl FnOnce(&AtomicU64) -> T) -> T {
    let (done, started) = (&AtomicU64::new(0), Instant::now());
    std::thread::scope(|scope| {
        // The sender is dropped however the work ends, which wakes the watcher.
        let (_working, ended) = mpsc::channel::<()>();
        scope.spawn(move || {
            let (bar, mut fraction) = (terminal::new_bar("comparing"), 0.0f64);
            while ended.recv_timeout(TICK) == Err(RecvTimeoutError::Timeout) {
                let done = done.load(Relaxed);
                let of_frame = reference.pixels() as f64 / reference.total().max(1) as f64;
                // Between two frames the pixels are still those of the one just counted.
                fraction = fraction.max((done as f64 + of_frame.min(1.0).fract()) / frames as f64).min(1.0);
                let mut status = format!("{done}/{frames} frames");
                let left = started.elapsed().as_secs_f64() * (1.0 - fraction) / fraction;
                if let Ok(left) = Duration::try_from_secs_f64(left) {
                    status += &format!(", {:#} left", HumanDuration(left));
                }
                bar.set_message(status);
                bar.set_position((fraction * terminal::BAR_STEPS as f64) as u64);
            }
            bar.finish_and_clear();
        });
        work(done)
    })
}
