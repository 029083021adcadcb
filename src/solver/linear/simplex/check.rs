//! The search for values within all bounds.

use std::cmp::Reverse;

use super::{Column, Farkas, Row, Side, Simplex};
use crate::arith::Rational;
use crate::budget::{Budget, Stop};

/// The sparsest column is the cheapest to pivot on, but may cycle. After this many pivots beyond
/// one for each column, Bland's rule takes over.
const HEURISTIC_PIVOTS: usize = 200;

impl Simplex {
    /// Repairs every violated bound, or explains why that cannot be done.
    pub fn check(&mut self, budget: &Budget) -> Result<Option<Farkas>, Stop> {
        let mut pivots = 0;
        loop {
            budget.spend(std::mem::take(&mut self.work))?;
            let Some((basic, side)) = self.next_violation() else { return Ok(None) };
            let row = self.row(basic);
            let bland = pivots > HEURISTIC_PIVOTS + self.columns.len();
            let Some(entering) = self.entering(&row, side.opposite(), bland) else {
                self.work += 2 * row.len();
                return Ok(Some(self.explain(basic, side, row)));
            };
            let target = self.bound(basic, side).expect("it is violated").value.clone();
            self.pivot(basic, row, entering, target);
            pivots += 1;
        }
    }

    /// The first column outside its bounds. It stays a suspect until it is repaired.
    fn next_violation(&mut self) -> Option<(Column, Side)> {
        while let Some(&Reverse(column)) = self.suspects.peek() {
            if self.columns[column.index()].basic && self.is_bounded(column) {
                self.work += 2 + self.definition(column).len();
                let value = self.value(column);
                for side in [Side::Lower, Side::Upper] {
                    if self.bound(column, side).is_some_and(|b| side.excludes(&b.value, &value)) {
                        return Some((column, side));
                    }
                }
            }
            self.suspects.pop();
            self.columns[column.index()].suspected = false;
        }
        None
    }

    /// A column of the row that can move the row's value towards `direction`.
    pub(super) fn entering(&self, row: &Row, direction: Side, bland: bool) -> Option<Column> {
        let mut movable =
            row.iter().filter(|(column, rate)| self.can_move(*column, direction.times(rate)));
        let burden = |(column, rate): &&(Column, Rational)| {
            let state = &self.columns[column.index()];
            let affected = 4 * self.tableau.dependents(*column).len() + state.users.len();
            (self.is_bounded(*column), affected, !rate.is_unit())
        };
        let chosen = if bland { movable.next() } else { movable.min_by_key(burden) };
        chosen.map(|entry| entry.0)
    }

    fn explain(&self, basic: Column, violated: Side, row: Row) -> Farkas {
        let reason = |column, side| self.bound(column, side).expect("it is at a bound").reason;
        let blocking = |(column, rate): (Column, Rational)| {
            (reason(column, violated.opposite().times(&rate)), rate.abs())
        };
        row.into_iter().map(blocking).chain([(reason(basic, violated), Rational::ONE)]).collect()
    }
}
