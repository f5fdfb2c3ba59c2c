//! The threads that compile and draw.

use std::panic::AssertUnwindSafe;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::sync::{Arc, OnceLock};
use std::{fmt, process};

use rayon::{ThreadPool, ThreadPoolBuilder};

use crate::{Error, ErrorKind, Options};

/// Threads that any number of renderers can share, through [`Options::pool`]. Clones are the same threads.
///
/// Frames that are drawn at the same time take turns. In the child of a `fork`, it starts its threads again.
#[derive(Clone)]
pub struct Pool(Arc<AssertUnwindSafe<Threads>>);

struct Threads {
    process: u32,
    /// `None` only while it is dropped.
    pool: Option<ThreadPool>,
    /// How many calls are running or waiting.
    callers: AtomicUsize,
    /// What has taken its place, since `fork` copies no threads. A lock could be copied while it is held.
    successor: OnceLock<Box<Threads>>,
}

impl Threads {
    fn start(count: usize) -> Result<Self, Error> {
        let builder = ThreadPoolBuilder::new().num_threads(count);
        let pool = builder.thread_name(|number| format!("tetra {number}")).build().map_err(|error| {
            Error::new(ErrorKind::System, format!("cannot start the rendering threads: {error}"))
        })?;
        let (callers, successor) = Default::default();
        Ok(Self { process: process::id(), pool: Some(pool), callers, successor })
    }

    fn pool(&self) -> &ThreadPool {
        self.pool.as_ref().expect("it is not being dropped")
    }

    fn newest(&self) -> &Self {
        self.successor.get().map_or(self, |successor| successor.newest())
    }
}

impl Drop for Threads {
    fn drop(&mut self) {
        if self.process != process::id() {
            // Stopping them takes locks that the parent's threads may have held.
            std::mem::forget(self.pool.take());
        }
    }
}

/// Counts as a caller until it is dropped.
struct Caller<'a>(&'a AtomicUsize);

impl Drop for Caller<'_> {
    fn drop(&mut self) {
        self.0.fetch_sub(1, Relaxed);
    }
}

impl Pool {
    /// Starts that many threads, or one for each core. They end when the last clone is dropped.
    pub fn new(threads: Option<usize>) -> Result<Self, Error> {
        Options { threads, ..Options::default() }.check_limits()?;
        Ok(Self(Arc::new(AssertUnwindSafe(Threads::start(threads.unwrap_or(0))?))))
    }

    /// How many threads it has.
    pub fn threads(&self) -> usize {
        self.0.pool().current_num_threads()
    }

    /// Does `work` on one of the threads, so that its parallel iterators use the others.
    pub(crate) fn install<T: Send>(
        &self,
        work: impl FnOnce() -> Result<T, Error> + Send,
    ) -> Result<T, Error> {
        let mut threads = self.0.newest();
        if threads.process != process::id() {
            let successor = Box::new(Threads::start(self.threads())?);
            threads = threads.successor.get_or_init(|| successor);
        }
        if threads.pool().current_thread_index().is_some() {
            return work();
        }
        threads.callers.fetch_add(1, Relaxed);
        let _caller = Caller(&threads.callers);
        threads.pool().install(work)
    }

    /// Whether more than one call of [`install`](Self::install) wants the threads.
    pub(crate) fn is_contended(&self) -> bool {
        self.0.newest().callers.load(Relaxed) > 1
    }
}

impl fmt::Debug for Pool {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Pool({} threads)", self.threads())
    }
}
