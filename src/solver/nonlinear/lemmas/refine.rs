//! The loop that refines the abstraction until it has a true model, or none.

use super::{Refinement, lines};
use crate::budget::{Budget, Stop};
use crate::solver::nonlinear::search::Search;
use crate::solver::nonlinear::splitting::Linearization;
use crate::solver::sat::{Answer, Lit};
use crate::solver::smt::MaxSmt;

impl Search<'_> {
    /// Figure 1, under a limit on the cost that falls with each model.
    pub fn by_lemmas(
        &mut self,
        linearization: &mut Linearization,
        refinement: &mut Refinement,
        costs: &mut MaxSmt,
        budget: &Budget,
    ) -> Result<Vec<Lit>, Stop> {
        while self.goal.cost() != Some(0) {
            let start = budget.spent();
            linearization.linearize(self.smt, budget)?;
            refinement.extend(linearization.unsplit.drain(..));
            let given: Vec<Lit> = self.assumptions.iter().copied().chain(costs.guard()).collect();
            costs.prefer_goals(self.smt);
            if let Answer::Unsat(core) = self.smt.check(&given, budget)? {
                return Ok(core);
            }
            let before = self.goal.cost();
            self.goal.offer(self.smt.model());
            budget.spend(4 * self.smt.terms.len())?;
            let atoms = self.goal.implicant(self.smt);
            refinement.spent[0] += budget.spent() - start;
            if self.goal.cost() == before && refinement.spent[1] <= refinement.spent[0] / 2 {
                let start = budget.spent();
                let point = lines::search(self.smt, &atoms, budget)?;
                point.into_iter().for_each(|point| _ = self.goal.offer(self.smt.model_at(point)));
                refinement.spent[1] += budget.spent() - start;
            }
            match self.goal.cost() {
                Some(cost) if Some(cost) != before => costs.record(self.smt, cost),
                _ if refinement.rule_out(self.smt, &atoms, budget)? => {
                    self.counters.refinements += 1
                }
                _ => return Err(Stop::Exhausted),
            }
        }
        Ok(Vec::new())
    }
}
