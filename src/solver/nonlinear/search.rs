//! What splitting and lemmas are asked, and where they leave their models.

use crate::arith::Poly;
use crate::solver::formula::{Assignment, Formula};
use crate::solver::sat::Lit;
use crate::solver::smt::Smt;

/// What an engine has done so far.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Counters {
    pub enlargements: u64,
    pub refinements: u64,
}

/// The original formulas, on which every model is evaluated before it counts.
pub(crate) struct Goal<'a> {
    pub hard: &'a [Formula],
    pub soft: &'a [(Formula, u64)],
    pub best: Option<(Assignment, u64)>,
}

impl Goal<'_> {
    /// The cost of an assignment, if it is a model.
    pub fn evaluate(&self, model: Assignment) -> Option<(Assignment, u64)> {
        let cost = model.cost(self.soft);
        self.hard.iter().all(|&formula| model.holds(formula)).then_some((model, cost))
    }

    pub(super) fn offer(&mut self, model: Assignment) -> Option<u64> {
        let (model, cost) = self.evaluate(model)?;
        if self.cost().is_none_or(|best| cost < best) {
            self.best = Some((model, cost));
        }
        Some(cost)
    }

    pub(super) fn cost(&self) -> Option<u64> {
        self.best.as_ref().map(|best| best.1)
    }

    /// Atoms that make the solver's current assignment a model, at its current cost.
    pub(super) fn implicant(&self, smt: &Smt) -> Vec<(Poly, bool)> {
        let met = self.soft.iter().map(|soft| soft.0).filter(|&soft| smt.has_made_true(soft));
        smt.terms
            .implicant(self.hard.iter().copied().chain(met), |formula| smt.has_made_true(formula))
    }
}

pub(crate) struct Search<'a> {
    pub smt: &'a mut Smt,
    pub counters: &'a mut Counters,
    pub goal: Goal<'a>,
    pub assumptions: &'a [Lit],
    pub max_enlargements: u64,
}
