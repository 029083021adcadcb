//! Judges loops on several threads, and keeps the limits even where a search does not look at them.

use std::collections::BTreeMap;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex, mpsc};
use std::time::{Duration, Instant};

use synth::{Cancel, CodeBase, Judgement, Options, Stop};

use crate::cli::arguments::Scan;
use crate::cli::{Failure, watchdog};

const POLL: Duration = Duration::from_millis(20);
/// How long a search gets to stop by itself, before it is cancelled, and again before it is left behind.
const GRACE: Duration = Duration::from_millis(500);

/// The error is the limit at which the search had to be stopped from outside.
pub type Judged = Result<Judgement, Stop>;

struct Running {
    cancel: Cancel,
    started: Instant,
    /// The megabytes of the whole process at which it stops.
    ceiling: usize,
    stopped: Option<(Stop, Instant)>,
}

pub struct Pool<'a> {
    pub code: &'a Arc<CodeBase>,
    pub arguments: &'a Scan,
    pub signalled: &'a AtomicBool,
}

impl Pool<'_> {
    /// Hands over each of the loops with these numbers as it is judged. After a signal the rest are
    /// left out, with those that were under way.
    pub fn judge(
        &self,
        numbers: &[usize],
        mut take: impl FnMut(usize, Judged) -> Result<(), Failure>,
    ) -> Result<(), Failure> {
        let (threads, mut crowded) =
            (self.arguments.limits.threads().min(numbers.len()), Vec::new());
        self.run(numbers, threads, &mut |number, judged| {
            let stop = judged.as_ref().map_or_else(|&stop| Some(stop), Judgement::stop);
            if stop == Some(Stop::Memory) && threads > 1 {
                crowded.push(number);
                return Ok(());
            }
            take(number, judged)
        })?;
        // The memory may have been another loop's.
        self.run(&crowded, 1, &mut take)
    }

    fn run(
        &self,
        numbers: &[usize],
        threads: usize,
        take: &mut dyn FnMut(usize, Judged) -> Result<(), Failure>,
    ) -> Result<(), Failure> {
        let ((jobs, queue), (done, results)) =
            (mpsc::channel::<(usize, Options)>(), mpsc::channel());
        let queue = Arc::new(Mutex::new(queue));
        let hire = || {
            let (code, queue, done) = (Arc::clone(self.code), Arc::clone(&queue), done.clone());
            let next = move || queue.lock().ok()?.recv().ok();
            let work = move || {
                while let Some((number, options)) = next() {
                    _ = done.send((number, code.judge(&code.loops()[number], &options)));
                }
            };
            let started = std::thread::Builder::new().spawn(work);
            started
                .map(drop)
                .map_err(|error| Failure(format!("a thread cannot be started: {error}")))
        };
        (0..threads).try_for_each(|_| hire())?;
        let options = Options::new().timeout(self.arguments.timeout());
        let (mut waiting, mut running) = (numbers.iter(), BTreeMap::new());
        while !self.signalled.load(Ordering::Relaxed) {
            let megabytes = watchdog::megabytes();
            for &number in waiting.by_ref().take(threads - running.len()) {
                let (cancel, ceiling) = (Cancel::new(), self.ceiling(megabytes));
                _ = jobs.send((number, options.clone().memory(ceiling).cancel(&cancel)));
                running.insert(
                    number,
                    Running { cancel, started: Instant::now(), ceiling, stopped: None },
                );
            }
            if running.is_empty() {
                break;
            }
            if let Ok((number, judgement)) = results.recv_timeout(POLL)
                && let Some(Running { stopped, started, .. }) = running.remove(&number)
            {
                let found = &self.code.loops()[number];
                let seconds = started.elapsed().as_secs_f64();
                log::info!(
                    "{:?}:{}: {} in {seconds:.3} s",
                    found.file,
                    found.line,
                    judgement.verdict()
                );
                let stopped = stopped.filter(|_| judgement.stop().is_some());
                take(number, stopped.map_or(Ok(judgement), |(stop, _)| Err(stop)))?;
            }
            let overdue = |(&number, own): (&usize, &mut Running)| {
                Some((number, self.watch(own, megabytes)?))
            };
            for (number, stop) in running.iter_mut().filter_map(overdue).collect::<Vec<_>>() {
                running.remove(&number);
                hire()?;
                take(number, Err(stop))?;
            }
        }
        running.values().for_each(|own| own.cancel.cancel());
        Ok(())
    }

    /// The allocator may keep what a loop at the limit has freed. Later ones reuse that, and must not be
    /// stopped for it, so they get a little room above what is in use.
    fn ceiling(&self, megabytes: usize) -> usize {
        let limit = self.arguments.limits.memory.get();
        (megabytes + limit.div_ceil(16)).clamp(limit, limit.saturating_add(limit / 4))
    }

    /// Cancels a search that is past a limit. Gives the limit once it has to be left behind.
    fn watch(&self, search: &mut Running, megabytes: usize) -> Option<Stop> {
        if let Some((stop, since)) = search.stopped {
            return (since.elapsed() >= GRACE).then_some(stop);
        }
        let overrun = search.started.elapsed().checked_sub(GRACE)?;
        let stop = if overrun >= self.arguments.timeout() {
            Stop::Timeout
        } else if megabytes > search.ceiling {
            Stop::Memory
        } else {
            return None;
        };
        search.cancel.cancel();
        search.stopped = Some((stop, Instant::now()));
        None
    }
}
