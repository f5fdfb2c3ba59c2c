//! A running viewer and a browser to look at it. The viewer's benchmark uses them too.

mod browser;
mod viewer;

use std::fmt::Debug;
use std::time::{Duration, Instant};

pub use browser::Browser;
pub use viewer::Viewer;

/// Only a failing test waits this long.
pub const DEADLINE: Duration = Duration::from_secs(60);

/// Looks again and again until what it sees is good.
#[track_caller]
pub fn eventually<T: Debug>(mut look: impl FnMut() -> T, is_good: impl Fn(&T) -> bool) -> T {
    let started = Instant::now();
    loop {
        let seen = look();
        if is_good(&seen) {
            return seen;
        }
        assert!(started.elapsed() < DEADLINE, "gave up waiting; last saw {seen:?}");
        std::thread::sleep(Duration::from_millis(30));
    }
}
