//! Ctrl-C, and a scheduler's SIGTERM. SIGHUP is left alone so that `nohup` works.

use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::sync::{Arc, LazyLock, OnceLock};
use std::thread;
use std::time::{Duration, Instant};

use signal_hook::consts::{SIGINT, SIGTERM};
use signal_hook::flag;
use tetra::Progress;

use super::Failure;

/// The exit status after an interruption, as shells give it.
pub const STATUS: u8 = 130;

/// How long finished frames have to reach the disk. The rest of the second is for joining them.
const GRACE: Duration = Duration::from_millis(600);

/// How often to look for a signal.
pub const TICK: Duration = Duration::from_millis(40);

struct Flags {
    requested: Arc<AtomicBool>,
    exit_at_once: Arc<AtomicBool>,
}

static FLAGS: LazyLock<Flags> = LazyLock::new(|| {
    let flags = Flags { requested: Arc::default(), exit_at_once: Arc::new(AtomicBool::new(true)) };
    for signal in [SIGINT, SIGTERM] {
        // Where this fails the signal kills the process, which `--resume` also recovers from.
        let _ = flag::register_conditional_shutdown(signal, STATUS.into(), Arc::clone(&flags.exit_at_once))
            .and_then(|_| flag::register(signal, Arc::clone(&flags.requested)));
    }
    // A second Ctrl-C does not wait. A second SIGTERM does: `timeout` and schedulers send it twice.
    let _ = flag::register(SIGINT, Arc::clone(&flags.exit_at_once));
    flags
});

static DEFERRALS: AtomicUsize = AtomicUsize::new(0);

/// While any of these lives, a signal asks for an orderly stop. At other times it ends the process.
pub struct Deferral(());

impl Deferral {
    pub fn new() -> Self {
        DEFERRALS.fetch_add(1, Ordering::SeqCst);
        FLAGS.exit_at_once.store(false, Ordering::SeqCst);
        Self(())
    }
}

impl Drop for Deferral {
    fn drop(&mut self) {
        if DEFERRALS.fetch_sub(1, Ordering::SeqCst) == 1 {
            FLAGS.exit_at_once.store(true, Ordering::SeqCst);
        }
    }
}

/// Does some work that a signal stops in an orderly way, by cancelling `progress`.
pub fn cancelling<T>(progress: Progress, work: impl FnOnce() -> Result<T, Failure>) -> Result<T, Failure> {
    let _deferral = Deferral::new();
    let (_working, ended) = mpsc::channel::<()>();
    thread::spawn(move || {
        while ended.recv_timeout(TICK) == Err(RecvTimeoutError::Timeout) {
            if is_requested() {
                progress.cancel();
            }
        }
    });
    let result = work();
    if is_requested() { Err(Failure::Interrupted) } else { result }
}

pub fn is_requested() -> bool {
    FLAGS.requested.load(Ordering::SeqCst)
}

/// Whether a stop was asked for so long ago that unfinished work must be dropped.
pub fn is_overdue() -> bool {
    static FIRST_SEEN: OnceLock<Instant> = OnceLock::new();
    is_requested() && FIRST_SEEN.get_or_init(Instant::now).elapsed() > GRACE
}
