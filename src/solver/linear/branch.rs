//! The best integer point under the asserted bounds, by the three kinds of branch and bound in
//! Sebastiani and Trentin, "Pushing the envelope of optimization modulo theories with
//! linear-arithmetic cost functions", section 3.1.

use std::collections::BTreeSet;

use super::simplex::{Bound, Column, Side};
use super::{Arithmetic, Delta};
use crate::arith::{Monomial, Poly, Rational};
use crate::budget::{Budget, Stop};
use crate::solver::term::Branching;

/// The truncated search gives up after this many branches, and the others below this depth.
const TRUNCATED_BRANCHES: usize = 50;
const MAX_DEPTH: usize = 200;
/// A branch's bound is tagged with this plus its depth, clear of every literal's code.
const FIRST_TAG: u32 = u32::MAX - MAX_DEPTH as u32 - 1;

pub(crate) enum Minimum {
    Unbounded,
    At(Delta, Vec<(Monomial, Rational)>),
}

enum Subtree {
    /// Nothing better is there, given the branches at these depths.
    Empty(BTreeSet<usize>),
    /// The search ends here, or starts again.
    Left,
}

struct Search<'a> {
    theory: &'a mut Arithmetic,
    objective: &'a Poly,
    branching: Branching,
    ceiling: Option<Delta>,
    best: Option<Minimum>,
    branches: usize,
}

impl Arithmetic {
    /// A point that costs less than `ceiling`, if one is found. The bounds must have an integer
    /// point: then an unbounded relaxation is an unbounded problem.
    pub fn minimize_integers(
        &mut self,
        objective: &Poly,
        ceiling: Option<Delta>,
        branching: Branching,
        budget: &Budget,
    ) -> Option<Minimum> {
        let mark = self.system.mark();
        let mut search =
            Search { theory: self, objective, branching, ceiling, best: None, branches: 0 };
        loop {
            let before = search.ceiling.clone();
            let explored = search.explore(0, budget);
            search.theory.system.retract(mark);
            if explored.is_err() || branching != Branching::Advanced || search.ceiling == before {
                return search.best;
            }
        }
    }

    fn fractional(&self) -> Option<Column> {
        let (system, simplex) = (&self.system, &self.system.simplex);
        simplex.columns().find(|&column| {
            system.monomial(column).is_some()
                && self.is_integer_column(column)
                && !simplex.value(column).is_integer()
        })
    }
}

impl Search<'_> {
    fn empty(reasons: impl IntoIterator<Item = (u32, Rational)>) -> Subtree {
        Subtree::Empty(
            reasons
                .into_iter()
                .filter_map(|reason| reason.0.checked_sub(FIRST_TAG))
                .map(|depth| depth as usize)
                .collect(),
        )
    }

    fn explore(&mut self, depth: usize, budget: &Budget) -> Result<Subtree, Stop> {
        if let Some(conflict) = self.theory.system.check(budget)? {
            return Ok(Self::empty(conflict));
        }
        let Some(least) = self.theory.minimize(self.objective, budget)? else {
            self.best = Some(Minimum::Unbounded);
            return Ok(Subtree::Left);
        };
        if self.ceiling.as_ref().is_some_and(|ceiling| least >= *ceiling) {
            return Ok(Subtree::Empty((0..depth).collect()));
        }
        budget.spend(self.theory.ladders.len())?;
        let Some(column) = self.theory.fractional() else {
            (self.best, self.ceiling) =
                (Some(Minimum::At(least.clone(), self.theory.point())), Some(least));
            return Ok(if self.branching == Branching::Basic {
                Subtree::Empty((0..depth).collect())
            } else {
                Subtree::Left
            });
        };
        self.branches += 1;
        if depth == MAX_DEPTH
            || self.branching == Branching::Truncated && self.branches > TRUNCATED_BRANCHES
        {
            return Ok(Subtree::Left);
        }
        let value = self.theory.system.simplex.value(column);
        if let Some(ceiling) = self.ceiling.clone().filter(|_| {
            depth == 0 && self.branching != Branching::Basic && !self.objective.terms().is_empty()
        }) && self.theory.demand_below(self.objective, &ceiling).is_err()
        {
            return Ok(Subtree::Left);
        }
        let mut sides =
            [(Side::Upper, value.floor()), (Side::Lower, &value.floor() + &Rational::ONE)];
        if value.real.round() != value.floor() {
            sides.reverse();
        }
        let mut needed = BTreeSet::new();
        for (side, limit) in sides {
            let (mark, bound) = (
                self.theory.system.mark(),
                Bound { value: limit.into(), reason: FIRST_TAG + depth as u32 },
            );
            let subtree = match self.theory.system.simplex.assert(column, side, bound) {
                Ok(_) => self.explore(depth + 1, budget)?,
                Err(conflict) => Self::empty(conflict),
            };
            self.theory.system.retract(mark);
            match subtree {
                Subtree::Empty(depths)
                    if depths.contains(&depth) || self.branching == Branching::Basic =>
                {
                    needed.extend(depths.range(..depth))
                }
                other => return Ok(other),
            }
        }
        Ok(Subtree::Empty(needed))
    }
}
