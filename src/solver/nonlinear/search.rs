//! `solve_Max_SMT_QF_NIA` (algorithm 12), with domains enlarged from minimal models (section 3.1).
//! Without soft formulas it is `solve_SMT_QF_NIA_min_models` (algorithm 6).

use super::Linearization;
use crate::arith::Rational;
use crate::budget::{Budget, Stop};
use crate::solver::Counters;
use crate::solver::optimize::MaxSmt;
use crate::solver::sat::Lit;
use crate::solver::smt::Smt;
use crate::solver::term::{Formula, Model};

/// A nearly minimal model guides as well as a minimal one. Improving it may take this much work,
/// and as much again as finding it took.
const MINIMIZATION_WORK: u64 = 100_000;

/// The original formulas, on which every model is evaluated before it counts.
pub(crate) struct Goal<'a> {
    pub hard: &'a [Formula],
    pub soft: &'a [(Formula, u64)],
    pub best: Option<(Model, u64)>,
}

impl Goal<'_> {
    /// The cost of the solver's current point, if it is a model.
    pub fn evaluate(&self, smt: &Smt) -> Option<(Model, u64)> {
        let model = smt.model();
        let cost = self.soft.iter().filter(|soft| !model.holds(soft.0)).map(|soft| soft.1).sum();
        self.hard.iter().all(|&formula| model.holds(formula)).then_some((model, cost))
    }

    fn offer(&mut self, smt: &Smt) -> Option<u64> {
        let (model, cost) = self.evaluate(smt)?;
        if self.cost().is_none_or(|best| cost < best) {
            self.best = Some((model, cost));
        }
        Some(cost)
    }

    fn cost(&self) -> Option<u64> {
        self.best.as_ref().map(|best| best.1)
    }
}

pub(crate) struct Search<'a> {
    pub smt: &'a mut Smt,
    pub linearization: &'a mut Linearization,
    pub counters: &'a mut Counters,
    pub goal: Goal<'a>,
    pub assumptions: &'a [Lit],
    pub max_enlargements: u64,
}

impl Search<'_> {
    /// Leaves the best model in `goal`. Returns the assumptions that rule out a better one.
    pub fn run(&mut self, budget: &Budget) -> Result<Vec<Lit>, Stop> {
        let soft =
            self.goal.soft.iter().map(|&(formula, weight)| (self.smt.literal(formula), weight));
        let mut costs = MaxSmt::new(soft.collect());
        let outcome = self.descend(&mut costs, budget);
        costs.release(self.smt);
        // A product of reals has no cases, so the abstraction can promise more than a model gives.
        if costs.best() == self.goal.cost() { outcome } else { outcome.and(Err(Stop::Exhausted)) }
    }

    fn descend(&mut self, costs: &mut MaxSmt, budget: &Budget) -> Result<Vec<Lit>, Stop> {
        for enlargements in 0.. {
            self.linearization.linearize(self.smt, budget)?;
            let bounds = self.linearization.artificial_bounds(self.smt);
            let inside = [self.assumptions, &bounds].concat();
            let mut on_model = |smt: &Smt, cost| self.goal.offer(smt).unwrap_or(cost);
            let core = costs.minimize(self.smt, &inside, budget, &mut on_model)?;
            if core.iter().all(|lit| self.assumptions.contains(lit)) {
                return Ok(core);
            }
            if enlargements == self.max_enlargements {
                break;
            }
            self.linearization.describe_outside(self.smt, budget)?;
            match self.minimal_model(&bounds, costs.guard(), budget)? {
                Ok(point) => self.linearization.enlarge_domains(self.smt, &point),
                Err(core) => return Ok(core),
            }
            self.counters.enlargements += 1;
            if let Some(cost) = self.goal.cost() {
                costs.record(self.smt, cost);
            }
            if self.goal.cost() == Some(0) {
                return Ok(Vec::new());
            }
        }
        Err(Stop::Exhausted)
    }

    /// `optimize_QF_LIA_Max_SMT_threshold` (algorithm 13): a point of the linearization that beats
    /// the best model and leaves few domains, or else the assumptions that rule one out.
    fn minimal_model(
        &mut self,
        bounds: &[Lit],
        threshold: Option<Lit>,
        budget: &Budget,
    ) -> Result<Result<Vec<Rational>, Vec<Lit>>, Stop> {
        let assumptions: Vec<Lit> = self.assumptions.iter().copied().chain(threshold).collect();
        let mut violations = MaxSmt::new(bounds.iter().map(|&bound| (bound, 1)).collect());
        let (mut point, before) = (Vec::new(), budget.spent());
        let mut on_model = |smt: &Smt, violated| {
            point = smt.point().to_vec();
            // By luck it may be a true model, and then no other is of interest.
            if self.goal.offer(smt).is_some() { 0 } else { violated }
        };
        if let Some(mut core) = violations.start(self.smt, &assumptions, budget, &mut on_model)? {
            core.retain(|&lit| Some(lit) != threshold);
            return Ok(Err(core));
        }
        let improved = budget.attempt(MINIMIZATION_WORK + budget.spent() - before, |part| {
            violations.improve(self.smt, &assumptions, part, &mut on_model)
        });
        violations.release(self.smt);
        improved.map(|_| Ok(point))
    }
}
