//! The second phase: from a feasible point to the best one.

use rustc_hash::FxHashMap;

use super::{Column, Delta, Side, Simplex};
use crate::arith::Rational;
use crate::budget::{Budget, Stop};

/// Pivots in a row that may leave the objective unchanged before Bland's rule takes over.
const STALLED_PIVOTS: usize = 30;

impl Simplex {
    /// Moves a feasible point to where a sum of originals is least, and returns that value. `None`
    /// means that there is no least value.
    pub fn minimize(
        &mut self,
        objective: &[(Column, Rational)],
        budget: &Budget,
    ) -> Result<Option<Delta>, Stop> {
        let mut stalled = 0;
        loop {
            let row = self.expand(objective);
            budget.spend(5 + 2 * row.len() + std::mem::take(&mut self.work))?;
            let Some(entering) = self.entering(&row, Side::Lower, stalled > STALLED_PIVOTS) else {
                return Ok(Some(self.evaluate(objective)));
            };
            let slope = &row.iter().find(|entry| entry.0 == entering).expect("it is in the row").1;
            let Some((distance, blocking, target)) =
                self.ratio_test(entering, Side::Lower.times(slope))
            else {
                return Ok(None);
            };
            stalled = if distance == Delta::default() { stalled + 1 } else { 0 };
            if blocking == entering {
                self.shift(entering, &(&target - &self.value(entering)));
            } else {
                self.pivot(blocking, self.row(blocking), entering, target);
            }
        }
    }

    /// How far `entering` can go towards `side`, the column that stops it, and that column's bound.
    fn ratio_test(&mut self, entering: Column, side: Side) -> Option<(Delta, Column, Delta)> {
        let dependents = self.tableau.dependents(entering).iter();
        let moving: Vec<(Column, Rational)> = dependents
            .map(|&basic| (basic, self.tableau.coefficient(basic, entering).clone()))
            .chain([(entering, Rational::ONE)])
            .collect();
        let mut slacks: FxHashMap<Column, Rational> = FxHashMap::default();
        let mut work = moving.len();
        for (original, rate) in &moving {
            work += self.users(*original).len();
            let watched =
                |slack: &&Column| self.columns[slack.index()].basic && self.is_bounded(**slack);
            for &slack in self.users(*original).iter().filter(watched) {
                let definition = self.definition(slack);
                let at = definition.partition_point(|entry| entry.0 < *original);
                let sum = slacks.entry(slack).or_default();
                *sum = sum.plus_product(rate, &definition[at].1);
            }
        }
        self.work += work + 5 * slacks.len();
        let limit = |(column, rate): (Column, Rational)| {
            let side = side.times(&rate);
            let bound = &self.bound(column, side).filter(|_| !rate.is_zero())?.value;
            let value = self.value(column);
            let room = if side == Side::Upper { bound - &value } else { &value - bound };
            Some((room.scaled(&rate.abs().recip()), column, bound.clone()))
        };
        moving.into_iter().chain(slacks).filter_map(limit).min()
    }
}
