//! Calls into the library.

use std::any::Any;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::thread;
use std::time::Duration;

use pyo3::prelude::*;
use tetra::{Error, ErrorKind, Progress};

use crate::error;

/// How often Python's signal handlers get to run.
const TICK: Duration = Duration::from_millis(50);

/// What the command has on Linux. Python's threads may have far less.
const STACK: usize = 8 << 20;

type Outcome<T> = Result<Result<T, Error>, Box<dyn Any + Send>>;

fn finish<T>(py: Python, outcome: Outcome<T>) -> PyResult<T> {
    match outcome {
        Ok(result) => result.map_err(|error| error::raised(py, &error)),
        Err(panic) => {
            let text = panic.downcast_ref::<String>().map(String::as_str);
            let text = text.or(panic.downcast_ref().copied()).unwrap_or("a panic");
            Err(error::own(py, ErrorKind::Internal, &format!("a fault in tetra itself: {text}")))
        }
    }
}

/// Does work whose length has a limit, such as compiling, without the GIL.
pub fn bounded<T: Send>(py: Python, work: impl FnOnce() -> Result<T, Error> + Send) -> PyResult<T> {
    finish(py, py.detach(|| catch_unwind(AssertUnwindSafe(work))))
}

/// Does work that may never end, without the GIL, and cancels it if a signal's handler raises an exception.
///
/// Only Python's main thread runs those handlers, and only when it asks to. So the work goes to another thread.
pub fn interruptible<T: Send>(
    py: Python,
    progress: &Progress,
    work: impl FnOnce() -> Result<T, Error> + Send,
) -> PyResult<T> {
    let mut signals = Ok(());
    let outcome = py.detach(|| {
        thread::scope(|scope| {
            let (done, outcome) = mpsc::channel();
            let work = move || done.send(catch_unwind(AssertUnwindSafe(work)));
            thread::Builder::new().stack_size(STACK).spawn_scoped(scope, work)?;
            loop {
                match outcome.recv_timeout(TICK) {
                    Ok(outcome) => return Ok(outcome),
                    Err(RecvTimeoutError::Disconnected) => return Err(std::io::Error::other("it vanished")),
                    Err(RecvTimeoutError::Timeout) if signals.is_ok() => {
                        signals = Python::try_attach(|py| py.check_signals()).unwrap_or(Ok(()));
                        if signals.is_err() {
                            progress.cancel();
                        }
                    }
                    Err(RecvTimeoutError::Timeout) => {}
                }
            }
        })
    });
    signals.inspect_err(|_| progress.resume())?;
    finish(
        py,
        outcome
            .map_err(|cause| error::own(py, ErrorKind::System, &format!("cannot use a thread: {cause}")))?,
    )
}
