//! What a caller can set about a solver.

use std::time::Duration;

use crate::budget::{Allowance, Cancel};

/// How products of integers are handled. Sections are those of Borralleras et al.,
/// "Incomplete SMT techniques for solving non-linear formulas over the integers".
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum NiaStrategy {
    /// Several methods in turns, or side by side.
    #[default]
    Auto,
    /// Weakens the artificial bounds in an unsatisfiable core (section 2.2).
    Cores,
    /// Enlarges domains towards a model that violates the fewest bounds (section 3.1).
    MaxSmt,
    /// Enlarges domains towards a model at the least distance from them (section 3.2).
    Omt,
    /// Moves domains to such a model, and forbids the old combination (section 3.4.1).
    Ninc,
    /// The same, but forbids only the bounds in a core (section 3.4.2).
    NincCores,
    /// Refines products by lemmas on demand: Bigarella et al., "Optimization modulo non-linear
    /// arithmetic via incremental linearization".
    Incremental,
}

/// What leaving a domain costs, in the strategies that minimize it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum DomainCost {
    /// The same for every variable: the number of violated bounds, or of new cases.
    #[default]
    Cases,
    /// That, weighted by the products that are split on the variable: the number of new clauses.
    Clauses,
}

/// The limits and methods of a solver. By default it has one thread, and no limits.
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct Options {
    pub(crate) allowance: Allowance,
    pub(super) threads: usize,
    pub(super) nia_strategy: NiaStrategy,
    pub(super) domain_cost: DomainCost,
}

impl Options {
    /// The defaults.
    pub fn new() -> Self {
        Self::default()
    }

    /// Stops each check this long after it starts.
    pub fn timeout(mut self, timeout: Duration) -> Self {
        self.allowance.timeout = Some(timeout);
        self
    }

    /// Stops a check when the whole process has more than this many megabytes in memory.
    pub fn memory(mut self, megabytes: usize) -> Self {
        self.allowance.megabytes = Some(megabytes);
        self
    }

    /// Stops every check while the flag is raised, which another thread may do.
    pub fn cancel(mut self, cancel: &Cancel) -> Self {
        self.allowance.cancel = Some(cancel.clone());
        self
    }

    /// Runs up to this many strategies side by side. With one, equal calls give equal results.
    pub fn threads(self, threads: usize) -> Self {
        Options { threads, ..self }
    }

    /// Picks the method for products of integers.
    pub fn nia_strategy(self, nia_strategy: NiaStrategy) -> Self {
        Options { nia_strategy, ..self }
    }

    /// Picks the cost function of that method.
    pub fn domain_cost(self, domain_cost: DomainCost) -> Self {
        Options { domain_cost, ..self }
    }
}
