//! Max-SMT for callers that cannot wait for the optimum.

use crate::budget::{Budget, Stop};
use crate::solver::engine::Engine;
use crate::solver::formula::{Assignment, Formula};

/// What improving a first model may take, as a multiple of finding it, and at least.
const PATIENCE: u64 = 3;
const LEAST_PATIENCE: u64 = 100_000;

impl Engine {
    /// Like [`solve`](Self::solve), for callers that need a good model more than the best one: once
    /// there is a model, improving it gets a few times the work that it took, and no enlargements.
    /// `None` means that the search ended without one before the budget did.
    pub fn solve_promptly(
        &mut self,
        assumptions: &[Formula],
        budget: &Budget,
    ) -> Result<Option<Assignment>, Stop> {
        let start = budget.spent();
        let first = self.optimize(&[], assumptions, budget).model();
        let Some(first) = first else { return budget.spend(0).map(|()| None) };
        let cost = first.cost(&self.soft);
        if cost == 0 {
            return Ok(Some(first));
        }
        let work =
            (PATIENCE * (budget.spent() - start) + LEAST_PATIENCE).min(budget.remaining() / 2);
        let limit = self.max_enlargements.replace(0);
        let better =
            self.solve(assumptions, &budget.portion(work)).best.filter(|best| best.1 < cost);
        self.max_enlargements = limit;
        Ok(Some(better.map_or(first, |best| best.0)))
    }
}
