//! Weighted Max-SMT by branch and bound: each model tightens a limit on the cost. Disjoint cores
//! give the first model and a lower bound.

use super::Smt;
use crate::budget::{Budget, Stop};
use crate::solver::sat::{Answer, Lit};

/// Asking for all goals at once is a gamble, which gets this fraction of the budget.
const GAMBLE_SHARE: u64 = 6;

/// Hears of a model and of the weight of its false goals. Returns its cost, which may be less.
pub(crate) type OnModel<'a> = &'a mut dyn FnMut(&Smt, u64) -> u64;

pub(crate) struct MaxSmt {
    goals: Vec<(Lit, u64)>,
    best: Option<u64>,
    /// Demands a cost below `best`.
    guard: Option<Lit>,
    /// Under the assumptions in `floor_core`, no model costs less.
    floor: u64,
    floor_core: Vec<Lit>,
}

impl MaxSmt {
    /// The total weight must fit in 64 bits.
    pub fn new(goals: Vec<(Lit, u64)>) -> Self {
        MaxSmt { goals, best: None, guard: None, floor: 0, floor_core: Vec::new() }
    }

    pub fn best(&self) -> Option<u64> {
        self.best
    }

    /// The assumption that only admits better models, once there is a model.
    pub fn guard(&self) -> Option<Lit> {
        self.guard
    }

    pub fn prefer_goals(&self, smt: &mut Smt) {
        self.goals.iter().for_each(|goal| smt.prefer(goal.0));
    }

    /// Takes note of a model.
    pub fn record(&mut self, smt: &mut Smt, cost: u64) {
        if self.best.is_none_or(|best| cost < best) {
            self.release(smt);
            self.best = Some(cost);
            self.guard = cost.checked_sub(1).map(|limit| smt.limit_violations(&self.goals, limit));
        }
    }

    /// Lets the solver forget the limit, and all that it learnt from it.
    pub fn release(&mut self, smt: &mut Smt) {
        if let Some(guard) = self.guard.take() {
            smt.add_clause(&[!guard]);
        }
    }

    /// Finds ever better models. Returns the assumptions that rule out any still better one.
    pub fn minimize(
        &mut self,
        smt: &mut Smt,
        assumptions: &[Lit],
        budget: &Budget,
        on_model: OnModel,
    ) -> Result<Vec<Lit>, Stop> {
        match self.start(smt, assumptions, budget, on_model)? {
            Some(core) => Ok(core),
            None => self.improve(smt, assumptions, budget, on_model),
        }
    }

    /// Finds one better model, or returns the assumptions that rule it out.
    pub fn start(
        &mut self,
        smt: &mut Smt,
        assumptions: &[Lit],
        budget: &Budget,
        on_model: OnModel,
    ) -> Result<Option<Vec<Lit>>, Stop> {
        (self.floor, self.floor_core) = (0, Vec::new());
        let mut wanted = if self.best.is_none() { self.goals.clone() } else { Vec::new() };
        wanted.sort_by_key(|&(_, weight)| std::cmp::Reverse(weight));
        let gamble = budget.portion(budget.remaining() / GAMBLE_SHARE);
        while !wanted.is_empty() {
            let all: Vec<Lit> =
                assumptions.iter().copied().chain(wanted.iter().map(|g| g.0)).collect();
            let mut core = match smt.check(&all, &gamble) {
                Ok(Answer::Sat) => {
                    self.accept(smt, on_model);
                    return Ok(None);
                }
                Ok(Answer::Unsat(core)) => core,
                Err(_) => break,
            };
            core.sort_unstable();
            let blamed = wanted.extract_if(.., |goal| core.binary_search(&goal.0).is_ok());
            let lightest = blamed.map(|goal| goal.1).min();
            core.retain(|lit| assumptions.contains(lit));
            match lightest {
                Some(weight) => self.floor += weight,
                None => return Ok(Some(core)),
            }
            self.floor_core.extend(core);
        }
        self.step(smt, assumptions, budget, on_model)
    }

    /// Goes on after [`start`](Self::start), under the same assumptions.
    pub fn improve(
        &mut self,
        smt: &mut Smt,
        assumptions: &[Lit],
        budget: &Budget,
        on_model: OnModel,
    ) -> Result<Vec<Lit>, Stop> {
        loop {
            if let Some(core) = self.step(smt, assumptions, budget, on_model)? {
                return Ok(core);
            }
        }
    }

    fn step(
        &mut self,
        smt: &mut Smt,
        assumptions: &[Lit],
        budget: &Budget,
        on_model: OnModel,
    ) -> Result<Option<Vec<Lit>>, Stop> {
        if self.best.is_some_and(|best| best <= self.floor) {
            return Ok(Some(self.floor_core.clone()));
        }
        let all: Vec<Lit> = self.guard.into_iter().chain(assumptions.iter().copied()).collect();
        self.prefer_goals(smt);
        match smt.check(&all, budget)? {
            Answer::Sat => self.accept(smt, on_model),
            Answer::Unsat(mut core) => {
                core.retain(|&lit| Some(lit) != self.guard);
                return Ok(Some(core));
            }
        }
        Ok(None)
    }

    fn accept(&mut self, smt: &mut Smt, on_model: OnModel) {
        let violated =
            self.goals.iter().filter(|goal| !smt.is_true(goal.0)).map(|goal| goal.1).sum();
        let cost = on_model(smt, violated).min(violated);
        self.record(smt, cost);
    }
}
