//! Motzkin's transposition theorem (section 5.1 of Borralleras et al.): rows have no real solution
//! exactly if some weighted sum of them is a false statement about constants.

use std::collections::BTreeMap;

use super::{Multiplier, Row};
use crate::arith::{Monomial, Poly};
use crate::solver::engine::Engine;
use crate::solver::formula::{Formula, Sign};

impl Engine {
    /// A formula that can be made true exactly where the rows have no common solution. It has fresh
    /// existential multipliers, so it must not be negated.
    pub fn infeasible(&mut self, mut rows: Vec<Row>) -> Formula {
        eliminate_equalities(&mut rows);
        drop_one_sided(&mut rows);
        let mut sums: BTreeMap<&Monomial, Vec<Poly>> = BTreeMap::new();
        let (mut constants, mut strict_weight) = (Vec::new(), Poly::ZERO);
        for row in &rows {
            let multiplier = match row.multiplier {
                Multiplier::One => Poly::from(1),
                kind => self.new_var(kind == Multiplier::Integer).into(),
            };
            if row.sign != Sign::Zero {
                let non_negative = self.terms().non_negative(multiplier.clone());
                self.assert(non_negative);
            }
            if row.sign == Sign::Positive {
                strict_weight = &strict_weight + &multiplier;
            }
            for (universal, coefficient) in &row.form.coefficients {
                sums.entry(universal).or_default().push(&multiplier * coefficient);
            }
            constants.push(&multiplier * &row.form.constant);
        }
        let total = |parts: &[Poly]| Poly::combination(parts.iter().map(|part| (1.into(), part)));
        let terms = self.terms();
        let mut conditions: Vec<Formula> =
            sums.values().map(|parts| terms.zero(total(parts))).collect();
        // With `constant <= 0` and `weight >= 0`, this says that one of them is not 0.
        let constant = total(&constants);
        if strict_weight.as_constant().is_none_or(|weight| weight.is_zero()) {
            conditions.push(terms.positive(&strict_weight - &constant));
        }
        conditions.push(terms.non_negative(-constant));
        terms.and(conditions)
    }
}

/// Solves each equation without unknowns for a universal variable: one multiplier and one equation
/// fewer in the result.
fn eliminate_equalities(rows: &mut Vec<Row>) {
    let solvable = |row: &Row| match row.sign {
        Sign::Zero => row.form.as_known().filter(|known| known.as_constant().is_none()),
        _ => None,
    };
    while let Some((at, equation)) =
        rows.iter().enumerate().find_map(|(i, r)| Some((i, solvable(r)?)))
    {
        rows.remove(at);
        let (universal, pivot) = equation.terms().last().expect("it is not constant").clone();
        let equation = equation.scaled(&-pivot.recip());
        for row in rows.iter_mut() {
            if let Some(coefficient) = row.form.coefficients.get(&universal).cloned() {
                row.form.add(&coefficient, &equation);
            }
        }
    }
}

/// Where a universal variable has known coefficients of one sign only, nothing can cancel it: the
/// rows that have it would get the multiplier 0.
fn drop_one_sided(rows: &mut Vec<Row>) {
    loop {
        let mut signs: BTreeMap<Monomial, [bool; 2]> = BTreeMap::new();
        for row in rows.iter() {
            for (universal, coefficient) in &row.form.coefficients {
                let seen = signs.entry(universal.clone()).or_default();
                match coefficient.as_constant() {
                    Some(known) if row.sign != Sign::Zero && row.multiplier != Multiplier::One => {
                        seen[usize::from(known.is_positive())] = true;
                    }
                    _ => *seen = [true; 2],
                }
            }
        }
        let before = rows.len();
        rows.retain(|row| {
            row.form.coefficients.keys().all(|universal| signs[universal] == [true; 2])
        });
        if rows.len() == before {
            return;
        }
    }
}
