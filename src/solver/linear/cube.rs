//! Reasoning on the lattice of the asserted equations: the GCD test, tightened bounds, and the cube
//! test of Bromberger and Weidenbach, "Fast cube tests for LIA constraint solving".

use super::simplex::{Column, Side};
use super::{Arithmetic, IntegerStep, Lattice, System};
use crate::arith::{Monomial, Poly, Rational, Var};
use crate::budget::{Budget, Stop};
use crate::solver::sat::Lit;

/// The cube test is a gamble; it gets this much work for each inequality.
const CUBE_WORK: u64 = 5_000;

pub(super) struct Rounding<'a> {
    theory: &'a Arithmetic,
    lattice: Lattice,
}

impl<'a> Rounding<'a> {
    pub fn new(theory: &'a Arithmetic) -> Self {
        Rounding { theory, lattice: Lattice::default() }
    }

    pub fn run(mut self, budget: &Budget) -> Result<Option<IntegerStep>, Stop> {
        let (theory, system) = (self.theory, &self.theory.system);
        let simplex = &system.simplex;
        let (integer, real): (Vec<Column>, Vec<Column>) = simplex
            .columns()
            .filter(|&column| simplex.is_bounded(column))
            .partition(|&column| theory.is_integer_column(column));
        let (mut fixed, ranging): (Vec<Column>, Vec<Column>) =
            integer.into_iter().partition(|&column| simplex.is_fixed(column));
        fixed.sort_by_key(|&column| simplex.definition(column).len());
        for column in fixed {
            let equation = system.poly(column).with_constant(-simplex.value(column).real);
            if let Err(sum) = self.lattice.add(&equation, column.index()) {
                return Ok(Some(IntegerStep::Lemma(self.reasons(&sum), Poly::from(-1))));
            }
            budget.spend(20 + std::mem::take(&mut self.lattice.work))?;
        }
        let mut inequalities = Vec::new();
        for (column, side) in ranging.iter().flat_map(|&c| [(c, Side::Lower), (c, Side::Upper)]) {
            let Some(bound) = simplex.bound(column, side) else { continue };
            let above = system.poly(column).with_constant(-&bound.value.real);
            let slack = if side == Side::Lower { above } else { -above };
            let reduced = self.lattice.reduce(&slack);
            budget.spend(20 + 5 * reduced.poly.terms().len())?;
            let step = reduced.poly.content();
            if step.is_zero() {
                continue;
            }
            // On the lattice, the slack is at least this remainder.
            let whole = &(reduced.poly.constant() / &step).floor() * &step;
            let tightened = &slack - &(reduced.poly.constant() - &whole).into();
            if system.value(&tightened).real.is_negative() {
                let mut reasons = self.reasons(&reduced.equations);
                reasons.push(Lit::from_code(bound.reason));
                return Ok(Some(IntegerStep::Lemma(reasons, tightened)));
            }
            inequalities.push(reduced.poly.with_constant(whole));
        }
        let work = CUBE_WORK * (1 + inequalities.len() as u64);
        if real.is_empty()
            && let Some(Some(point)) =
                budget.attempt(work, |part| self.cube(&inequalities, part))?
        {
            return Ok(Some(IntegerStep::Point(point)));
        }
        let fractional =
            self.lattice.free_parameters().find(|form| !system.value(form).is_integer());
        Ok(fractional.map(|form| IntegerStep::branch(form.clone(), system.value(form).floor())))
    }

    /// The bounds that fix the columns in a sum of equations.
    fn reasons(&self, equations: &Poly) -> Vec<Lit> {
        let simplex = &self.theory.system.simplex;
        let bounds =
            |var: Var| [Side::Lower, Side::Upper].map(|side| simplex.bound(Column(var.0), side));
        equations
            .vars()
            .flat_map(bounds)
            .flatten()
            .map(|bound| Lit::from_code(bound.reason))
            .collect()
    }

    /// If a unit cube fits inside the inequalities, its centre rounds to a solution.
    fn cube(
        &self,
        inequalities: &[Poly],
        budget: &Budget,
    ) -> Result<Option<Vec<(Monomial, Rational)>>, Stop> {
        let mut shrunk = System::default();
        let half = Rational::from(2).recip();
        for poly in inequalities {
            let norm = poly.terms().iter().fold(Rational::ZERO, |sum, term| &sum + &term.1.abs());
            // A bound on one variable survives rounding as it is.
            let margin = if poly.terms().len() == 1 { Rational::ZERO } else { &norm * &half };
            if shrunk.assert_sign(&(poly - &margin.into()), Side::Lower, 0).is_err() {
                return Ok(None);
            }
        }
        if shrunk.check(budget)?.is_some() {
            return Ok(None);
        }
        let value = |original: &Monomial| {
            let form = self.lattice.reduce(&original.clone().into()).poly;
            form.terms().iter().fold(form.constant().clone(), |sum, (monomial, coefficient)| {
                sum.plus_product(coefficient, &shrunk.value(&monomial.clone().into()).real.round())
            })
        };
        Ok(Some(
            self.theory
                .system
                .values()
                .map(|(original, _)| (original.clone(), value(original)))
                .collect(),
        ))
    }
}
