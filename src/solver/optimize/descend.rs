//! Lowering a linear cost by the simplex, where the products allow it.

use crate::arith::{Poly, Rational};
use crate::budget::{Budget, Stop};
use crate::solver::engine::Engine;
use crate::solver::formula::{Assignment, Formula};
use crate::solver::linear::{Delta, Minimum};
use crate::solver::nonlinear::{Goal, along_lines};
use crate::solver::smt::{self, Optimum};
use crate::solver::term::{Branching, Extended};

/// What descending from a model may take at least.
const DESCENT_WORK: u64 = 2_000_000;

impl Engine {
    /// From the model that the last search has just found, goes as far down a linear cost as it can
    /// with the same atoms, for about the `effort` that the model took. Returns the cost that is
    /// reached or approached, and a model for it unless that is the given one.
    pub(super) fn descend(
        &mut self,
        cost: &Poly,
        known: &Extended,
        model: &Assignment,
        assumptions: &[Formula],
        (branching, effort): (Branching, u64),
        budget: &Budget,
    ) -> (Extended, Option<Assignment>) {
        // A turn that ends here would lose the model, so this may overdraw it.
        let (here, budget) =
            (Extended::Exactly(model.value(cost)), budget.overdraft(DESCENT_WORK + 4 * effort));
        let mut point = model.point().to_vec();
        let value = if self.is_linear() {
            let ceiling = known.min(&here);
            let ceiling = ceiling.finite().map(|real| Delta {
                real: real.clone(),
                epsilon: i64::from(ceiling.as_rational().is_none()).into(),
            });
            match self.smt.arithmetic().minimize_integers(cost, ceiling, branching, &budget) {
                None => return (here, None),
                Some(Minimum::Unbounded) => return (Extended::NegativeInfinity, None),
                Some(Minimum::At(value, values)) => {
                    values.into_iter().for_each(|(monomial, value)| {
                        monomial
                            .as_var()
                            .into_iter()
                            .for_each(|var| point[var.index()] = value.clone())
                    });
                    Extended::from(value)
                }
            }
        } else {
            let Ok(Some(value)) =
                self.descend_along_lines(cost, model, assumptions, &mut point, &budget)
            else {
                return (here, None);
            };
            value
        };
        let lower = self.smt.terms.evaluate(point, |node| model.choice(node));
        if value < here && self.hard.iter().chain(assumptions).all(|&formula| lower.holds(formula))
        {
            (value, Some(lower))
        } else {
            (here, None)
        }
    }

    /// `OMT-CHECK-REFINE` (Bigarella et al., figure 5). Every point on the lines is a true model.
    fn descend_along_lines(
        &self,
        cost: &Poly,
        model: &Assignment,
        assumptions: &[Formula],
        point: &mut Vec<Rational>,
        budget: &Budget,
    ) -> Result<Option<Extended>, Stop> {
        let atoms =
            self.smt.terms.implicant(self.hard.iter().chain(assumptions).copied(), |formula| {
                model.holds(formula)
            });
        let (mut lines, work) = along_lines(&self.smt, model.point(), &atoms, budget)?;
        let optimum = smt::minimize(&mut lines, &[], cost, &budget.portion(work), &mut |smt| {
            *point = smt.point().to_vec()
        });
        Ok(match optimum {
            Ok(Optimum::Infeasible) => None,
            Ok(Optimum::Unbounded) => Some(Extended::NegativeInfinity),
            Ok(Optimum::Least(value)) => Some(Extended::from(value)),
            Err(_) => Some(Extended::Exactly(cost.evaluate(point))),
        })
    }

    /// Minimizes a linear objective under the hard formulas and the assumptions, inside the current
    /// domains. Returns the best model found, even if the budget ends first.
    pub fn minimize(
        &mut self,
        objective: &Poly,
        assumptions: &[Formula],
        budget: &Budget,
    ) -> (Result<Optimum, Stop>, Option<Assignment>) {
        let mut best = None;
        let optimum = self.encode(assumptions, budget).and_then(|mut lits| {
            lits.extend(self.products.confine(&mut self.smt, budget)?);
            let hard = [&self.hard, assumptions].concat();
            let goal = Goal { hard: &hard, soft: &[], best: None };
            smt::minimize(&mut self.smt, &lits, objective, budget, &mut |smt| {
                best = goal.evaluate(smt.model()).map(|found| found.0).or(best.take());
            })
        });
        (optimum, best)
    }
}
