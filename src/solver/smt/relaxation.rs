//! Counting arguments. Clause learning takes exponential time to see that pigeons outnumber holes,
//! which the simplex sees at once if each literal may be any number from 0 to 1. So a search over
//! pseudo-Boolean constraints that lasts is interrupted, ever more seldom, to solve that relaxation
//! on the side. It refutes the assumptions, or its point gives the first guesses.

use std::collections::BTreeMap;

use super::Smt;
use crate::arith::{Poly, Rational, Var};
use crate::budget::{Budget, Stop};
use crate::solver::sat::{Answer, BoolVar, Lit};

/// The work before the first interruption. Each later one comes when the work has doubled.
const FIRST_PAUSE: u64 = 100_000;

/// While the reasons hold, the weights of the true literals sum to no more than the room.
struct Row {
    reasons: Vec<Lit>,
    weights: Vec<(Lit, u64)>,
    room: Rational,
}

fn whole(number: u64) -> Rational {
    Rational::from_integer(number.into())
}

impl Smt {
    /// The search of the SAT core, under assumptions that have this many levels.
    pub(super) fn search(&mut self, levels: usize, budget: &Budget) -> Result<Answer, Stop> {
        if !self.terms.has_counts() {
            return self.sat.search(budget);
        }
        loop {
            let (before, pause) = (budget.spent(), FIRST_PAUSE.max(2 * self.relaxed_at));
            let outcome =
                budget.attempt(pause.saturating_sub(self.searched), |part| self.sat.search(part));
            self.searched += budget.spent() - before;
            if let Some(answer) = outcome? {
                return Ok(answer);
            }
            self.relaxed_at = self.searched;
            self.sat.backtrack(levels);
            // It cannot be resumed, so it may outlast the turn.
            match self.relax(&budget.overdraft(self.searched)) {
                Ok(()) | Err(Stop::Exhausted) => {}
                Err(stop) => return Err(stop),
            }
        }
    }

    /// What is left of a limit at this point of the search, unless it cannot be exceeded.
    fn row(
        &self,
        guard: Option<Lit>,
        weights: impl Iterator<Item = (Lit, u64)>,
        limit: u64,
    ) -> Option<Row> {
        let trail = self.sat.trail();
        let (certain, open): (Vec<_>, Vec<_>) = weights
            .filter(|entry| !trail.is_true(!entry.0))
            .partition(|entry| trail.is_true(entry.0));
        let [used, most] =
            [&certain, &open].map(|part| part.iter().map(|entry| entry.1).sum::<u64>());
        let reasons = certain.iter().map(|entry| entry.0).chain(guard);
        (used + most > limit).then(|| Row {
            reasons: reasons.filter(|&lit| trail.level_of(lit) > 0).collect(),
            weights: open,
            room: &whole(limit) - &whole(used),
        })
    }

    fn relax(&mut self, budget: &Budget) -> Result<(), Stop> {
        let limits = self.sat.theory.0.limits().filter(|limit| self.is_true(limit.0));
        let mut rows: Vec<Row> = limits
            .filter_map(|(guard, weights, limit)| {
                self.row(Some(guard), weights.iter().copied(), limit)
            })
            .collect();
        let (mut side, mut columns) = (Smt::default(), BTreeMap::<BoolVar, Var>::new());
        for (lit, _) in rows.iter().flat_map(|row| &row.weights) {
            budget.spend(10)?;
            columns.entry(lit.var()).or_insert_with(|| {
                let column = side.arithmetic().new_var(false);
                for bound in [Poly::from(column), (-Poly::from(column)).plus(1)] {
                    let bound = side.non_negative(&bound);
                    side.add_clause(&[bound]);
                }
                column
            });
        }
        for clause in self.sat.given_clauses() {
            budget.spend(clause.len())?;
            let row = self.row(None, clause.iter().map(|&lit| (!lit, 1)), clause.len() as u64 - 1);
            rows.extend(
                row.filter(|row| row.weights.iter().all(|own| columns.contains_key(&own.0.var()))),
            );
        }
        let mut assumed = Vec::new();
        for row in &rows {
            budget.spend(10 * row.weights.len())?;
            let values: Vec<Poly> = (row.weights.iter())
                .map(|&(lit, _)| (lit, Poly::from(columns[&lit.var()])))
                .map(|(lit, column)| if lit.is_positive() { column } else { (-column).plus(1) })
                .collect();
            let load = Poly::combination(row.weights.iter().map(|own| whole(own.1)).zip(&values));
            let holds = side.non_negative(&(&Poly::from(row.room.clone()) - &load));
            match row.reasons.is_empty() {
                true => side.add_clause(&[holds]),
                false => assumed.push((holds, &row.reasons)),
            }
        }
        match side.check(&assumed.iter().map(|own| own.0).collect::<Vec<_>>(), budget)? {
            Answer::Unsat(mut core) => {
                core.sort_unstable();
                let blamed = assumed.iter().filter(|own| core.binary_search(&own.0).is_ok());
                let lemma: Vec<Lit> = blamed.flat_map(|own| own.1).map(|&lit| !lit).collect();
                self.add_clause(&lemma);
            }
            Answer::Sat => {
                for (var, column) in columns {
                    let value = &side.point[column.index()];
                    self.prefer(var.lit(value + value > Rational::ONE));
                }
            }
        }
        Ok(())
    }
}
