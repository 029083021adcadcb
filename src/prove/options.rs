//! What a caller can set about a search.

use std::time::Duration;

use crate::budget::{Allowance, Cancel};

/// A part of the prover that can be switched off, to see what it is worth.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Technique {
    /// Ranking functions found together with their invariants, and conditional invariants.
    MaxSmt,
    /// Invariants by abstract interpretation.
    CheapInvariants,
    /// Loops taken many times in one step, on the way to an endless run.
    Acceleration,
    /// Ranking functions with several phases.
    Multiphase,
    /// Copies of locations that remember how they were reached.
    Refinement,
    /// Quadratic ranking functions, and the term of a guard that outgrows the others.
    PolynomialLoops,
    /// Recurrent sets over several transitions, guessed from the guards and signs along a run.
    Closures,
    /// Property-directed reachability, for assertions and Horn clauses.
    Pdr,
}

/// The limits and the techniques of a search. By default it has one thread, and no limits.
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct Options {
    pub(crate) allowance: Allowance,
    pub(super) threads: usize,
    without: Vec<Technique>,
    /// The program has only real runs, so YES is not looked for.
    pub(crate) only_runs: bool,
}

impl Options {
    /// The defaults.
    pub fn new() -> Self {
        Self::default()
    }

    /// Stops the search this long after it starts.
    pub fn timeout(mut self, timeout: Duration) -> Self {
        self.allowance.timeout = Some(timeout);
        self
    }

    /// Stops the search when the whole process has more than this many megabytes in memory.
    pub fn memory(mut self, megabytes: usize) -> Self {
        self.allowance.megabytes = Some(megabytes);
        self
    }

    /// Stops the search when the flag is raised.
    pub fn cancel(mut self, cancel: &Cancel) -> Self {
        self.allowance.cancel = Some(cancel.clone());
        self
    }

    /// Uses up to this many threads. With one, the same program always gets the same proof.
    pub fn threads(self, threads: usize) -> Self {
        Options { threads, ..self }
    }

    /// Switches a technique off.
    pub fn without(mut self, technique: Technique) -> Self {
        self.without.push(technique);
        self
    }

    pub(super) fn uses(&self, technique: Technique) -> bool {
        !self.without.contains(&technique)
    }
}
