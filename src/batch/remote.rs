use std::sync::{Mutex, MutexGuard, PoisonError};

use tetra::Progress;

/// Lets another thread follow a job and cancel it, where there is no terminal to do that from.
#[derive(Default)]
pub struct Remote(Mutex<State>);

#[derive(Default)]
struct State {
    is_cancelled: bool,
    running: Vec<Progress>,
    frames: Option<(f64, u64)>,
}

#[cfg_attr(not(feature = "view"), expect(dead_code, reason = "only the viewer holds the other end"))]
impl Remote {
    fn lock(&self) -> MutexGuard<'_, State> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub fn cancel(&self) {
        let mut state = self.lock();
        state.is_cancelled = true;
        state.running.iter().for_each(Progress::cancel);
    }

    pub fn is_cancelled(&self) -> bool {
        self.lock().is_cancelled
    }

    /// How many frames are drawn, and of how many, if there is news of that.
    pub fn take_count(&self) -> Option<(f64, u64)> {
        self.lock().frames.take()
    }

    pub(super) fn count(&self, done: f64, total: u64) {
        self.lock().frames = Some((done, total));
    }

    /// Makes cancelling stop this work too.
    pub fn govern(&self, progress: Progress) {
        let mut state = self.lock();
        if state.is_cancelled {
            progress.cancel();
        }
        state.running.push(progress);
    }
}
