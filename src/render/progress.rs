use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::Relaxed};

/// Watches or cancels a [`Renderer`](super::Renderer) from another thread.
#[derive(Clone, Debug, Default)]
pub struct Progress(Arc<Counters>);

#[derive(Debug, Default)]
struct Counters {
    cancelled: AtomicBool,
    pixels: AtomicU64,
    total: AtomicU64,
}

impl Progress {
    /// Makes the running call, and later ones, return an error until [`resume`](Self::resume).
    pub fn cancel(&self) {
        self.0.cancelled.store(true, Relaxed);
    }

    /// Undoes [`cancel`](Self::cancel).
    pub fn resume(&self) {
        self.0.cancelled.store(false, Relaxed);
    }

    /// Whether rendering has been cancelled.
    pub fn is_cancelled(&self) -> bool {
        self.0.cancelled.load(Relaxed)
    }

    /// How many pixels of the current frame have been drawn, in all passes.
    pub fn pixels(&self) -> u64 {
        self.0.pixels.load(Relaxed)
    }

    /// How many pixels the current frame has, in all passes.
    pub fn total(&self) -> u64 {
        self.0.total.load(Relaxed)
    }

    pub(super) fn cancel_flag(&self) -> &AtomicBool {
        &self.0.cancelled
    }

    pub(super) fn start(&self, total: u64) {
        self.0.pixels.store(0, Relaxed);
        self.0.total.store(total, Relaxed);
    }

    pub(super) fn advance(&self, pixels: u64) {
        self.0.pixels.fetch_add(pixels, Relaxed);
    }
}
