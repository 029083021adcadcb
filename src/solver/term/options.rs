//! What a caller can set about a solver.

use std::time::Duration;

use crate::arith::Rational;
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

/// How products of reals are handled, unless a [`NiaStrategy`] is picked, which handles all products.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum NraStrategy {
    /// Several methods in turns, or side by side.
    #[default]
    Auto,
    /// Only lemmas on demand.
    Incremental,
    /// Only cylindrical algebraic coverings, which are complete over the reals and find irrational
    /// optima: Jia et al., "A complete algorithm for optimization modulo nonlinear real arithmetic".
    Coverings,
}

/// How several objectives combine.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Priority {
    /// Each is optimized among the best models of those before it. If no model reaches an optimum,
    /// the models at least as good as the one found count as its best.
    #[default]
    Lexicographic,
    /// Each is optimized as if it were alone, all in one search.
    Box,
    /// Each check gives a new model that no other beats in every objective. After the last, one
    /// answers `Unsat`.
    Pareto,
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

/// Which bound on the cost is asked for next.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum SearchMode {
    /// Any improvement.
    Linear,
    /// The middle of the open range, or twice as far if it has no lower end. A linear step follows
    /// each failure over the reals, which would otherwise never end, unless a precision ends it.
    Binary,
    /// Linear steps, and binary ones while those keep finding models.
    #[default]
    Adaptive,
}

/// How the best integer point of one truth assignment is sought.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Branching {
    /// Explores both sides of each branch, and prunes by the best cost so far.
    Basic,
    /// Asserts that the cost must fall, jumps back over branches that a conflict does not need, and
    /// restarts at each solution.
    Advanced,
    /// The same, but stops at the first solution or after a few branches, and leaves the rest to the
    /// clause-learning search.
    #[default]
    Truncated,
}

/// How an optimum is sought.
#[derive(Clone, Debug, Default)]
pub(crate) struct Settings {
    pub search: SearchMode,
    pub branching: Branching,
    /// A range that is no wider than this share of its larger end is left open.
    pub precision: Option<Rational>,
}

/// The limits and methods of a solver. By default it has one thread, and no limits.
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct Options {
    pub(crate) allowance: Allowance,
    pub(crate) threads: usize,
    pub(crate) nia_strategy: NiaStrategy,
    pub(crate) nra_strategy: NraStrategy,
    pub(crate) domain_cost: DomainCost,
    pub(crate) priority: Priority,
    pub(crate) minimal_cores: bool,
    pub(crate) objectives: Settings,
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

    /// Picks the method for products of reals.
    pub fn nra_strategy(self, nra_strategy: NraStrategy) -> Self {
        Options { nra_strategy, ..self }
    }

    /// Says how several objectives combine.
    pub fn priority(self, priority: Priority) -> Self {
        Options { priority, ..self }
    }

    /// Makes each [core](crate::solver::Solution::core) minimal, at the price of one more search for
    /// each of its members. A member stays if a limit ends its search, or the answer is unknown.
    pub fn minimal_cores(self, minimal_cores: bool) -> Self {
        Options { minimal_cores, ..self }
    }

    /// Picks the search for an optimum.
    pub fn search(mut self, search: SearchMode) -> Self {
        self.objectives.search = search;
        self
    }

    /// Picks the branch and bound for integers.
    pub fn branching(mut self, branching: Branching) -> Self {
        self.objectives.branching = branching;
        self
    }

    /// Leaves an optimum open, and the status unknown, once its interval is no wider than this
    /// share of its larger end.
    pub fn precision(mut self, share: Rational) -> Self {
        self.objectives.precision = Some(share);
        self
    }

    /// Picks the cost function of the strategies that minimize one.
    pub fn domain_cost(self, domain_cost: DomainCost) -> Self {
        Options { domain_cost, ..self }
    }
}
