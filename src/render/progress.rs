use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::Relaxed};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::sync::{Arc, Mutex, PoisonError};
use std::thread;
use std::time::Instant;

use crate::program::diagnostic::{Error, ErrorKind};

/// Watches or cancels a [`Renderer`](super::Renderer), or cancels other work, from another thread.
#[derive(Clone, Debug, Default)]
pub struct Progress(Arc<Counters>);

#[derive(Debug, Default)]
struct Counters {
    /// Whether there is any reason to stop. Running code looks only at this.
    stop: AtomicBool,
    reasons: Mutex<Reasons>,
    pixels: AtomicU64,
    total: AtomicU64,
}

#[derive(Clone, Copy, Debug, Default)]
struct Reasons {
    is_cancelled: bool,
    is_overdue: bool,
}

impl Progress {
    /// Makes the running call, and later ones, return an error until [`resume`](Self::resume).
    pub fn cancel(&self) {
        self.update(|reasons| reasons.is_cancelled = true);
    }

    /// Undoes [`cancel`](Self::cancel).
    pub fn resume(&self) {
        self.update(|reasons| reasons.is_cancelled = false);
    }

    /// Whether rendering has been cancelled, or the current frame has been stopped at its deadline.
    pub fn is_cancelled(&self) -> bool {
        self.0.stop.load(Relaxed)
    }

    /// How many pixels of the current frame have been drawn, in all passes.
    pub fn pixels(&self) -> u64 {
        self.0.pixels.load(Relaxed)
    }

    /// How many pixels the current frame has, in all passes.
    pub fn total(&self) -> u64 {
        self.0.total.load(Relaxed)
    }

    pub(crate) fn cancel_flag(&self) -> &AtomicBool {
        &self.0.stop
    }

    fn update(&self, change: impl FnOnce(&mut Reasons)) -> Reasons {
        let mut reasons = self.0.reasons.lock().unwrap_or_else(PoisonError::into_inner);
        change(&mut reasons);
        self.0.stop.store(reasons.is_cancelled || reasons.is_overdue, Relaxed);
        *reasons
    }

    pub(super) fn forget_deadline(&self) {
        self.update(|reasons| reasons.is_overdue = false);
    }

    /// Does `work`, and stops it at the deadline as if it were cancelled.
    pub(super) fn until<T>(
        &self,
        deadline: Option<Instant>,
        work: impl FnOnce() -> Result<T, Error>,
    ) -> Result<T, Error> {
        let Some(deadline) = deadline else { return work() };
        let overdue = || Error::new(ErrorKind::Deadline, "the frame was not finished by its deadline");
        let left = deadline.checked_duration_since(Instant::now()).ok_or_else(overdue)?;
        let outcome = thread::scope(|scope| {
            // The sender is dropped however the work ends, which wakes the timer.
            let (_working, ended) = mpsc::channel::<()>();
            let timer = move || {
                if ended.recv_timeout(left) == Err(RecvTimeoutError::Timeout) {
                    self.update(|reasons| reasons.is_overdue = true);
                }
            };
            thread::Builder::new().spawn_scoped(scope, timer).map_err(|error| {
                Error::new(ErrorKind::System, format!("cannot start the deadline's timer: {error}"))
            })?;
            work()
        });
        let Reasons { is_cancelled, is_overdue } = self.update(|_| {});
        outcome.map_err(|error| match error.kind() {
            ErrorKind::Cancelled if is_overdue && !is_cancelled => overdue(),
            _ => error,
        })
    }

    pub(super) fn start(&self, total: u64) {
        self.0.pixels.store(0, Relaxed);
        self.0.total.store(total, Relaxed);
    }

    pub(super) fn advance(&self, pixels: u64) {
        self.0.pixels.fetch_add(pixels, Relaxed);
    }
}
