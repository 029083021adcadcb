//! Minimizing terms, one or many at once: the range of each optimum narrows as the engine is asked
//! for ever better models (Sebastiani and Trentin, sections 2.2 and 3.2; Bigarella et al., 3.1 and 3.2).
//!
//! The bounds are assumptions, so all that the search learns stays valid after them.

use std::cmp::Ordering;

use crate::arith::{Poly, Rational};
use crate::budget::{Budget, Stop};
use crate::solver::engine::{Engine, Outcome};
use crate::solver::formula::{Assignment, Formula};
use crate::solver::term::{Extended, Range, SearchMode, Settings};

/// The adaptive search tries a pivot after this many linear steps in a row have found a model.
const LINEAR_PATIENCE: u32 = 3;

pub(crate) struct Target {
    pub cost: Poly,
    pub range: Range,
    /// A model that has lowered `high`.
    pub witness: Option<Assignment>,
    /// For reports: its place among the objectives, and whether the user maximizes its negation.
    pub number: usize,
    pub negated: bool,
}

impl Target {
    fn report(&self) {
        let Range { low, high } = self.range.clone();
        let [low, high] = if self.negated { [-high, -low] } else { [low, high] };
        log::info!("objective {} lies in [{low}, {high}]", self.number + 1);
    }

    /// Figure 6 of Bigarella et al. `None` if no number is left between the ends.
    fn pivot(&self, integer: bool) -> Option<Rational> {
        let high = self.range.high.finite()?;
        let pivot = match self.range.low.finite() {
            Some(low) => &(low + high) / &2.into(),
            None if high.is_positive() => Rational::ZERO,
            None => (high * &2.into()).min(Rational::MINUS_ONE),
        };
        let rounded =
            Some(pivot.ceil()).filter(|rounded| integer || rounded < high).unwrap_or(pivot);
        Some(rounded).filter(|pivot| Some(pivot) > self.range.low.finite() && pivot < high)
    }
}

impl Engine {
    /// Like [`narrow`](Self::narrow), by coverings, and only one step for one of the targets.
    pub fn narrow_by_coverings(
        &mut self,
        target: &mut Target,
        assumptions: &[Formula],
        budget: &Budget,
    ) -> Result<Option<Vec<Formula>>, Stop> {
        match self.cover(assumptions, Some((&target.cost, &target.range)), budget)? {
            Ok((model, reach)) => {
                let here = model.real_value(&target.cost, &budget.overdraft(u64::MAX))?;
                target.range.high = reach.min(Extended::near(here, Ordering::Equal));
                target.witness = Some(model);
                target.report();
            }
            Err(core) if target.range.high == Extended::PositiveInfinity => return Ok(Some(core)),
            Err(_) => target.range.low = target.range.high.clone(),
        }
        Ok(None)
    }

    /// Narrows all the ranges in one search. Returns a core if the assumptions have no model at all.
    /// `streak` counts the models since the last failure, from call to call.
    pub fn narrow(
        &mut self,
        targets: &mut [Target],
        assumptions: &[Formula],
        (settings, streak): (&Settings, &mut u32),
        budget: &Budget,
    ) -> Result<Option<Vec<Formula>>, Stop> {
        loop {
            let mut open: Vec<&mut Target> =
                targets.iter_mut().filter(|target| !target.range.is_narrow(settings)).collect();
            if open.is_empty() {
                return Ok(None);
            }
            // Rational models can come ever closer to such a bound, and prove nothing about it.
            open.retain(|target| !matches!(target.range.high, Extended::Irrational(..)));
            let first = open.first().ok_or(Stop::Exhausted)?;
            let integer =
                first.cost.is_integral() && first.cost.vars().all(|var| self.is_integer(var));
            let binary = match settings.search {
                SearchMode::Linear => false,
                SearchMode::Binary => integer || *streak > 0 || settings.precision.is_some(),
                SearchMode::Adaptive => *streak > LINEAR_PATIENCE,
            };
            let pivot = first.pivot(integer).filter(|_| binary).map(Extended::Exactly);
            let ways: Vec<Formula> = match &pivot {
                Some(pivot) => vec![self.below(&first.cost, pivot)],
                None => {
                    open.iter().map(|target| self.below(&target.cost, &target.range.high)).collect()
                }
            };
            let asked = [assumptions, &[self.terms().or(ways)]].concat();
            let (start, found) = (budget.spent(), self.optimize(&[], &asked, budget));
            match (found.best, found.outcome, pivot) {
                (Some((model, _)), ..) => {
                    *streak += 1;
                    let effort = budget.spent() - start;
                    for target in open {
                        let (value, witness) = self.descend(
                            &target.cost,
                            &target.range.high,
                            &model,
                            assumptions,
                            (settings.branching, effort),
                            budget,
                        );
                        if value < target.range.high {
                            (target.range.high, target.witness) =
                                (value, witness.or_else(|| Some(model.clone())));
                            target.report();
                        }
                    }
                }
                (_, Outcome::Unsat(core), _) if first.range.high == Extended::PositiveInfinity => {
                    return Ok(Some(core));
                }
                (_, Outcome::Unsat(_), Some(pivot)) => {
                    (open[0].range.low, *streak) = (
                        pivot,
                        if settings.search == SearchMode::Adaptive { LINEAR_PATIENCE } else { 0 },
                    );
                    open[0].report();
                }
                (_, Outcome::Unsat(_), None) => {
                    open.iter_mut().for_each(|target| target.range.low = target.range.high.clone())
                }
                (_, Outcome::Unknown(stop), _) => return Err(stop),
                (None, Outcome::Optimal, _) => return Err(Stop::Exhausted),
            }
        }
    }
}
