//! What a check finds.

use crate::budget::Stop;
use crate::solver::term::{Error, Extended, Identity, Model};

/// The answer of a check.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Status {
    /// There is a model, and every objective is proved to be at its optimum.
    Sat,
    /// The assertions and the assumptions have no model.
    Unsat,
    /// The search stopped for this reason. It may still have found a model.
    Unknown(Stop),
}

/// Something to optimize: a term, or a group of soft assertions.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Objective {
    pub(crate) identity: Identity,
}

/// Where the optimum of an objective is known to lie.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Interval {
    /// The optimum is at least this.
    pub low: Extended,
    /// The optimum is at most this.
    pub high: Extended,
}

/// The result of [`Solver::check`](crate::solver::Solver::check). It stays valid whatever the solver does next.
#[derive(Clone, Debug)]
#[must_use]
pub struct Solution {
    pub(super) status: Status,
    pub(super) model: Option<Model>,
    pub(crate) core: Vec<usize>,
    pub(super) optima: Vec<(Objective, Interval, Option<Model>)>,
    pub(crate) enlargements: u64,
}

impl Solution {
    /// Satisfiable, unsatisfiable or unknown.
    pub fn status(&self) -> Status {
        self.status
    }

    /// The best model found. It satisfies every hard assertion, even where the status is unknown.
    pub fn model(&self) -> Option<&Model> {
        self.model.as_ref()
    }

    /// After `Unsat`, the positions of assumptions that together contradict the assertions.
    pub fn core(&self) -> &[usize] {
        &self.core
    }

    /// What is known of an objective's optimum. After `Sat`, both ends are that optimum.
    pub fn optimum(&self, objective: Objective) -> Result<&Interval, Error> {
        self.optima
            .iter()
            .find(|entry| entry.0 == objective)
            .map(|entry| &entry.1)
            .ok_or(Error::UnknownObjective)
    }

    /// The best model for one objective. Only with [`Priority::Box`](crate::solver::Priority::Box) do they differ.
    pub fn model_for(&self, objective: Objective) -> Option<&Model> {
        self.optima.iter().find(|entry| entry.0 == objective)?.2.as_ref().or(self.model())
    }

    /// The optimum of the first objective, if there is one.
    pub fn cost(&self) -> Option<&Interval> {
        self.optima.first().map(|entry| &entry.1)
    }
}
