//! The solver as the rest of the crate uses it.

use super::Counters;
use super::nonlinear::{Goal, Linearization, Search};
use super::optimize::{self, Optimum};
use super::sat::Lit;
use super::smt::Smt;
use super::term::{Formula, Model, Terms};
use crate::arith::{Poly, Var};
use crate::budget::{Budget, Stop};

/// The work charged for encoding a node of a formula.
const NODE_WORK: usize = 40;
/// What improving a first model may take, as a multiple of finding it, and at least.
const PATIENCE: u64 = 3;
const LEAST_PATIENCE: u64 = 100_000;

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Status {
    /// No model costs less than the one found.
    Optimal,
    /// These assumptions contradict the hard formulas.
    Unsat(Vec<Formula>),
    Unknown(Stop),
}

pub(crate) struct Solution {
    pub status: Status,
    /// The best model found, and the weight of the soft formulas that it violates.
    pub best: Option<(Model, u64)>,
}

impl Solution {
    pub fn model(self) -> Option<Model> {
        self.best.map(|best| best.0)
    }
}

#[derive(Default)]
pub(crate) struct Engine {
    smt: Smt,
    linearization: Linearization,
    hard: Vec<Formula>,
    soft: Vec<(Formula, u64)>,
    /// How many of the hard formulas are in clause form, and how many nodes have been paid for.
    encoded: usize,
    charged: usize,
    /// After this many enlargements of the domains, a search gives up.
    pub max_enlargements: Option<u64>,
    pub counters: Counters,
}

impl Engine {
    pub fn terms(&mut self) -> &mut Terms {
        &mut self.smt.terms
    }

    pub fn new_var(&mut self, integer: bool) -> Var {
        self.smt.arithmetic().new_var(integer)
    }

    pub fn assert(&mut self, formula: Formula) {
        self.hard.push(formula);
    }

    /// The total weight must fit in 64 bits.
    pub fn assert_soft(&mut self, formula: Formula, weight: u64) {
        self.soft.push((formula, weight));
    }

    /// Pays for the formulas built since the last time.
    pub fn charge(&mut self, budget: &Budget) -> Result<(), Stop> {
        let nodes = self.smt.terms.len();
        budget.spend(NODE_WORK * (nodes - std::mem::replace(&mut self.charged, nodes)))
    }

    fn encode(&mut self, assumptions: &[Formula], budget: &Budget) -> Result<Vec<Lit>, Stop> {
        self.charge(budget)?;
        while let Some(&formula) = self.hard.get(self.encoded) {
            self.smt.assert(None, formula);
            self.encoded += 1;
            budget.spend(NODE_WORK)?;
        }
        Ok(assumptions.iter().map(|&formula| self.smt.literal(formula)).collect())
    }

    /// Looks for the model of the hard formulas and the assumptions that violates the least weight
    /// of soft ones. Every model has been evaluated on those formulas, products and all.
    pub fn solve(&mut self, assumptions: &[Formula], budget: &Budget) -> Solution {
        let lits = match self.encode(assumptions, budget) {
            Ok(lits) => lits,
            Err(stop) => return Solution { status: Status::Unknown(stop), best: None },
        };
        let hard = [&self.hard, assumptions].concat();
        let mut search = Search {
            smt: &mut self.smt,
            linearization: &mut self.linearization,
            counters: &mut self.counters,
            goal: Goal { hard: &hard, soft: &self.soft, best: None },
            assumptions: &lits,
            max_enlargements: self.max_enlargements.unwrap_or(u64::MAX),
        };
        let status = match search.run(budget) {
            Ok(_) if search.goal.best.is_some() => Status::Optimal,
            Ok(core) => {
                let blamed = assumptions.iter().zip(&lits).filter(|(_, lit)| core.contains(lit));
                Status::Unsat(blamed.map(|(&formula, _)| formula).collect())
            }
            Err(stop) => Status::Unknown(stop),
        };
        Solution { status, best: search.goal.best }
    }

    /// Like [`solve`](Self::solve), for callers that need a good model more than the best one: once
    /// there is a model, improving it gets a few times the work that it took, and no enlargements.
    /// `None` means that the search ended without one before the budget did.
    pub fn solve_promptly(
        &mut self,
        assumptions: &[Formula],
        budget: &Budget,
    ) -> Result<Option<Model>, Stop> {
        let (start, soft) = (budget.spent(), std::mem::take(&mut self.soft));
        let first = self.solve(assumptions, budget).model();
        self.soft = soft;
        let Some(first) = first else { return budget.spend(0).map(|()| None) };
        let cost: u64 =
            self.soft.iter().filter(|soft| !first.holds(soft.0)).map(|soft| soft.1).sum();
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

    /// Minimizes a linear objective under the hard formulas and the assumptions, inside the current
    /// domains. Returns the best model found, even if the budget ends first.
    pub fn minimize(
        &mut self,
        objective: &Poly,
        assumptions: &[Formula],
        budget: &Budget,
    ) -> (Result<Optimum, Stop>, Option<Model>) {
        let mut best = None;
        let optimum = self.encode(assumptions, budget).and_then(|mut lits| {
            self.linearization.linearize(&mut self.smt, budget)?;
            lits.extend(self.linearization.artificial_bounds(&mut self.smt));
            let hard = [&self.hard, assumptions].concat();
            let goal = Goal { hard: &hard, soft: &[], best: None };
            optimize::minimize(&mut self.smt, &lits, objective, budget, &mut |smt| {
                best = goal.evaluate(smt).map(|found| found.0).or(best.take());
            })
        });
        (optimum, best)
    }
}
