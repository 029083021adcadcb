//! Keeps the limits even where the work does not look at them, as while a file is being read.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::{Duration, Instant};

use signal_hook::consts::{SIGINT, SIGTERM};
use synth::{Cancel, Stop};

use super::arguments::Limits;

const POLL: Duration = Duration::from_millis(10);
/// How long the work gets to stop by itself, and to say how far it came.
const GRACE: Duration = Duration::from_millis(250);

/// A flag that SIGINT and SIGTERM raise from now on.
pub fn signal_flag() -> Arc<AtomicBool> {
    let signalled = Arc::new(AtomicBool::new(false));
    for signal in [SIGINT, SIGTERM] {
        // Without the handler a signal still ends the process, only without an answer.
        let _ = signal_hook::flag::register(signal, Arc::clone(&signalled));
    }
    signalled
}

/// As JSON has it.
pub fn reason(stop: Stop) -> &'static str {
    match stop {
        Stop::Timeout => "timeout",
        Stop::Memory => "memory",
        Stop::Interrupted => "interrupted",
        _ => "exhausted",
    }
}

/// The resident megabytes of this process.
pub fn megabytes() -> usize {
    memory_stats::memory_stats().map_or(0, |stats| stats.physical_mem >> 20)
}

/// Runs the work on another thread. The error is the limit at which it had to be left behind.
pub fn supervise<T: Send + 'static>(
    limits: Limits,
    started: Instant,
    work: impl FnOnce(&Cancel) -> T + Send + 'static,
) -> Result<T, Stop> {
    let (signalled, cancel) = (signal_flag(), Cancel::new());
    let ((sender, receiver), flag) = (mpsc::channel(), cancel.clone());
    let worker = std::thread::spawn(move || sender.send(work(&flag)).is_ok());
    let too_large = || megabytes() >= limits.memory.get();
    let mut stopped: Option<(Stop, Instant)> = None;
    loop {
        match receiver.recv_timeout(POLL) {
            Ok(result) => return Ok(result),
            Err(RecvTimeoutError::Timeout) => {}
            Err(RecvTimeoutError::Disconnected) => std::panic::resume_unwind(
                worker.join().expect_err("only a panic ends it without a result"),
            ),
        }
        match stopped {
            Some((stop, since)) if since.elapsed() >= GRACE => return Err(stop),
            Some(_) => {}
            None if signalled.load(Ordering::Relaxed) => {
                cancel.cancel();
                stopped = Some((Stop::Interrupted, Instant::now()));
            }
            None if limits.timeout.is_some_and(|timeout| started.elapsed() >= timeout) => {
                stopped = Some((Stop::Timeout, Instant::now()))
            }
            None => stopped = too_large().then(|| (Stop::Memory, Instant::now())),
        }
    }
}
