//! Bound propagation: in `slack = sum`, bounds on all columns but one give a bound on that one.

use super::simplex::{Column, Side};
use super::{Arithmetic, Delta};
use crate::arith::Rational;
use crate::solver::sat::{Lit, Trail};

/// Longer sums rarely imply anything, and their explanations make poor clauses.
const MAX_TERMS: usize = 12;

impl Arithmetic {
    /// Implies the atoms that follow from the newly tightened bounds. Returns the work done.
    pub(super) fn propagate_bounds(&mut self, trail: &mut Trail) -> usize {
        let mut slacks = std::mem::take(&mut self.tightened);
        let simplex = &self.system.simplex;
        for at in 0..slacks.len() {
            // Implying an atom of a sum that nothing bounds yet was measured to cost more than it saves.
            slacks.extend(
                simplex.users(slacks[at]).iter().filter(|&&slack| simplex.is_bounded(slack)),
            );
        }
        let mut work = slacks.len();
        slacks.retain(|&slack| (1..=MAX_TERMS).contains(&simplex.definition(slack).len()));
        slacks.sort_unstable();
        slacks.dedup();
        for slack in slacks.drain(..) {
            work += 2;
            for side in [Side::Lower, Side::Upper] {
                work += self.propagate_sum(slack, side, trail);
            }
        }
        self.tightened = slacks;
        work
    }

    /// Works on `sum - slack = 0`, with each term at its bound on `side`.
    fn propagate_sum(&self, slack: Column, side: Side, trail: &mut Trail) -> usize {
        let simplex = &self.system.simplex;
        let own = (slack, Rational::MINUS_ONE);
        let terms = || std::iter::once(&own).chain(simplex.definition(slack));
        let bound = |term: &(Column, Rational)| simplex.bound(term.0, side.times(&term.1));
        let mut unbounded = terms().filter(|term| bound(term).is_none());
        let (only, None) = (unbounded.next(), unbounded.next()) else { return 0 };
        let mut total = Delta::default();
        for term in terms() {
            if let Some(bound) = bound(term) {
                total.add_scaled(&term.1, &bound.value);
            }
        }
        let mut work = simplex.definition(slack).len();
        for term @ (column, coefficient) in terms() {
            if only.is_some_and(|only| only.0 != *column) || simplex.is_fixed(*column) {
                continue;
            }
            work += 3;
            let mut limit = total.scaled(&-coefficient.recip());
            if let Some(bound) = bound(term) {
                limit.add_scaled(&Rational::ONE, &bound.value);
            }
            let implied = self.strongest_atom(*column, side.opposite().times(coefficient), &limit);
            if let Some(lit) = implied.filter(|&lit| !trail.is_assigned(lit)) {
                let others = terms().filter(|other| other.0 != *column).filter_map(bound);
                let why = trail.explain(others.map(|bound| Lit::from_code(bound.reason)));
                trail.imply(lit, why);
            }
        }
        work
    }

    /// The strongest literal that a bound implies. The ladder's clauses give the weaker ones.
    fn strongest_atom(&self, column: Column, side: Side, limit: &Delta) -> Option<Lit> {
        let ladder = &self.ladders[column.index()];
        match side {
            Side::Upper => {
                let at = ladder.partition_point(|rung| self.beyond(column, &rung.0) <= *limit);
                ladder.get(at).map(|rung| rung.1.lit(true))
            }
            Side::Lower => {
                let at = ladder.partition_point(|rung| rung.0 < *limit);
                at.checked_sub(1).map(|below| ladder[below].1.lit(false))
            }
        }
    }
}
