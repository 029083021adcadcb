//! What a search may spend: time, memory, and a count of work.
//!
//! Searches are scheduled by work, never by the clock, so that one thread gives the same proof on
//! every run. A unit of work is roughly one arithmetic operation on a tableau entry.

use std::cell::Cell;
use std::fmt;
use std::rc::Rc;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

/// Work between two looks at the clock: well under a millisecond.
const CLOCK_INTERVAL: u64 = 2_000;
/// Work between two looks at the memory in use, which costs a system call.
const MEMORY_INTERVAL: u64 = 500_000;
/// What is done even after a limit has been reached: about a tenth of a second.
const GRACE: u64 = 5_000_000;

/// Why a search ended without an answer.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Stop {
    /// The deadline passed.
    Timeout,
    /// The process grew past the memory limit.
    Memory,
    /// The search was cancelled.
    Interrupted,
    /// The methods in use had nothing left to try.
    Exhausted,
}

impl fmt::Display for Stop {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Stop::Timeout => "the time limit was reached",
            Stop::Memory => "the memory limit was reached",
            Stop::Interrupted => "it was interrupted",
            Stop::Exhausted => "no technique had anything left to try",
        })
    }
}

/// Stops a search from another thread. Clones share one flag.
#[derive(Clone, Debug, Default)]
pub struct Cancel(pub(crate) Arc<AtomicBool>);

impl Cancel {
    /// A flag that is not yet raised.
    pub fn new() -> Self {
        Self::default()
    }

    /// Asks every search that holds this flag to stop.
    pub fn cancel(&self) {
        self.0.store(true, Ordering::Relaxed);
    }

    /// Whether [`cancel`](Self::cancel) was called.
    pub fn is_cancelled(&self) -> bool {
        self.0.load(Ordering::Relaxed)
    }
}

/// The limits that a caller sets, before the search starts.
#[derive(Clone, Debug, Default)]
pub(crate) struct Allowance {
    pub timeout: Option<Duration>,
    pub megabytes: Option<usize>,
    pub cancel: Option<Cancel>,
    pub work: Option<u64>,
}

impl Allowance {
    /// The limits of a search that starts now.
    pub fn start(&self) -> Limits {
        Limits {
            deadline: self.timeout.and_then(|timeout| Instant::now().checked_add(timeout)),
            memory: self.megabytes.map(|megabytes| megabytes.saturating_mul(1 << 20)),
            cancels: self.cancel.iter().cloned().collect(),
            work: self.work,
        }
    }

    /// Runs a long computation within the limits, and a short one whatever they are: the best model
    /// is read after the deadline, or a cancellation.
    pub fn with_grace<T, E>(&self, compute: impl Fn(&Budget) -> Result<T, E>) -> Result<T, E> {
        let grace = Budget::unlimited().portion(GRACE);
        compute(&grace).or_else(|_| compute(&Budget::new(self.start())))
    }
}

/// The limits that come from outside the search. They can be sent to another thread.
#[derive(Clone, Debug, Default)]
pub(crate) struct Limits {
    pub deadline: Option<Instant>,
    /// Resident bytes of the whole process.
    pub memory: Option<usize>,
    pub cancels: Vec<Cancel>,
    /// For each thread.
    pub work: Option<u64>,
}

impl Limits {
    pub fn check_clock(&self) -> Result<(), Stop> {
        if self.cancels.iter().any(Cancel::is_cancelled) {
            return Err(Stop::Interrupted);
        }
        match self.deadline {
            Some(deadline) if Instant::now() >= deadline => Err(Stop::Timeout),
            _ => Ok(()),
        }
    }

    pub fn check_memory(&self) -> Result<(), Stop> {
        let over = |limit| memory_stats::memory_stats().is_some_and(|m| m.physical_mem > limit);
        if self.memory.is_some_and(over) { Err(Stop::Memory) } else { Ok(()) }
    }
}

#[derive(Debug, Default)]
struct Meter {
    limits: Limits,
    spent: Cell<u64>,
    next_clock: Cell<u64>,
    last_memory: Cell<u64>,
    stopped: Cell<Option<Stop>>,
    takes_any_length: bool,
}

/// One thread's allowance. A [`portion`](Self::portion) draws on the same meter as its parent.
#[derive(Clone, Debug)]
pub(crate) struct Budget {
    meter: Rc<Meter>,
    ceiling: u64,
}

impl Budget {
    pub fn new(limits: Limits) -> Self {
        let ceiling = limits.work.unwrap_or(u64::MAX);
        Budget { meter: Rc::new(Meter { limits, ..Meter::default() }), ceiling }
    }

    pub fn unlimited() -> Self {
        Self::new(Limits::default())
    }

    /// Unlimited, and not even exhausted by numbers of millions of digits: nothing fails on it.
    pub fn endless() -> Self {
        let meter = Meter { takes_any_length: true, ..Meter::default() };
        Budget { meter: Rc::new(meter), ceiling: u64::MAX }
    }

    pub fn takes_any_length(&self) -> bool {
        self.meter.takes_any_length
    }

    /// At most `work` more units of this budget.
    pub fn portion(&self, work: u64) -> Self {
        let ceiling = self.ceiling.min(self.spent().saturating_add(work));
        Budget { meter: Rc::clone(&self.meter), ceiling }
    }

    /// `work` more units, even if this budget has fewer left. The outside limits still hold.
    pub fn overdraft(&self, work: u64) -> Self {
        Budget { meter: Rc::clone(&self.meter), ceiling: self.spent().saturating_add(work) }
    }

    pub fn limits(&self) -> &Limits {
        &self.meter.limits
    }

    pub fn spent(&self) -> u64 {
        self.meter.spent.get()
    }

    pub fn remaining(&self) -> u64 {
        self.ceiling.saturating_sub(self.spent())
    }

    /// Records work, and says whether the search may go on.
    #[inline]
    pub fn spend(&self, work: usize) -> Result<(), Stop> {
        let spent = self.spent() + work as u64;
        self.meter.spent.set(spent);
        if spent >= self.meter.next_clock.get() {
            self.check_limits()?;
        }
        if spent >= self.ceiling { Err(Stop::Exhausted) } else { Ok(()) }
    }

    /// Fails once an outside limit is reached, whatever work is left.
    #[cold]
    pub fn check_limits(&self) -> Result<(), Stop> {
        let (meter, spent) = (&*self.meter, self.spent());
        let mut state = meter.stopped.get().map_or_else(|| meter.limits.check_clock(), Err);
        if state.is_ok() && spent >= meter.last_memory.get() + MEMORY_INTERVAL {
            meter.last_memory.set(spent);
            state = meter.limits.check_memory();
        }
        meter.stopped.set(state.err());
        meter.next_clock.set(if state.is_ok() { spent + CLOCK_INTERVAL } else { 0 });
        state
    }

    /// Runs a search on a portion. Using up the portion gives `None`; only the end of this budget
    /// itself is an error.
    pub fn attempt<T>(
        &self,
        work: u64,
        search: impl FnOnce(&Budget) -> Result<T, Stop>,
    ) -> Result<Option<T>, Stop> {
        match search(&self.portion(work)) {
            Ok(found) => Ok(Some(found)),
            Err(Stop::Exhausted) => self.spend(0).map(|()| None),
            Err(stop) => Err(stop),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_portion_ends_before_its_parent_and_charges_it() {
        let parent = Budget::unlimited().portion(100);
        assert_eq!(parent.attempt(10, |part| part.spend(30)), Ok(None));
        assert_eq!(parent.remaining(), 70);
        assert_eq!(parent.attempt(500, |part| part.spend(80)), Err(Stop::Exhausted));
    }

    #[test]
    fn cancelling_stops_every_later_step() {
        let cancel = Cancel::new();
        let budget = Budget::new(Limits { cancels: vec![cancel.clone()], ..Limits::default() });
        cancel.cancel();
        assert_eq!(budget.spend(1), Err(Stop::Interrupted));
        assert_eq!(budget.attempt(5, |part| part.spend(1)), Err(Stop::Interrupted));
    }
}
