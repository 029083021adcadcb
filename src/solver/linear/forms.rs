//! The simplex in terms of polynomials: a column for each monomial, and one slack for each distinct
//! linear form.

use rustc_hash::FxHashMap;

use super::Delta;
use super::simplex::{Bound, Column, Farkas, Row, Side, Simplex};
use crate::arith::{Constraint, Monomial, Poly, Rational};
use crate::budget::{Budget, Stop};

#[derive(Default)]
pub(crate) struct System {
    pub(super) simplex: Simplex,
    originals: FxHashMap<Monomial, Column>,
    /// By column; `None` for a slack.
    monomials: Vec<Option<Monomial>>,
    slacks: FxHashMap<Row, Column>,
}

impl System {
    fn original(&mut self, monomial: &Monomial) -> Column {
        if let Some(&column) = self.originals.get(monomial) {
            return column;
        }
        let column = self.simplex.add_column(Vec::new());
        self.originals.insert(monomial.clone(), column);
        self.monomials.push(Some(monomial.clone()));
        column
    }

    fn row(&mut self, poly: &Poly, scale: &Rational) -> Row {
        let mut row: Row =
            poly.terms().iter().map(|(m, c)| (self.original(m), c * scale)).collect();
        row.sort_unstable_by_key(|entry| entry.0);
        row
    }

    /// The column and the factor with `poly = factor * column + constant`, for a non-constant
    /// polynomial. A slack has coprime integer coefficients, so over integers it is an integer.
    pub(super) fn column(&mut self, poly: &Poly) -> (Column, Rational) {
        if let [(monomial, coefficient)] = poly.terms() {
            return (self.original(monomial), coefficient.clone());
        }
        let factor = if poly.terms()[0].1.is_negative() { -poly.content() } else { poly.content() };
        let row = self.row(poly, &factor.recip());
        let column = *self.slacks.entry(row).or_insert_with_key(|row| {
            self.monomials.push(None);
            self.simplex.add_column(row.clone())
        });
        (column, factor)
    }

    pub(super) fn find(&self, monomial: &Monomial) -> Option<Column> {
        self.originals.get(monomial).copied()
    }

    pub(super) fn monomial(&self, column: Column) -> Option<&Monomial> {
        self.monomials[column.index()].as_ref()
    }

    /// What a column stands for.
    pub(super) fn poly(&self, column: Column) -> Poly {
        let monomial = |original| self.monomial(original).expect("it is an original").clone();
        match self.simplex.definition(column) {
            [] => monomial(column).into(),
            row => {
                let terms = row.iter().map(|(original, c)| (monomial(*original), c.clone()));
                Poly::from_terms(terms.collect(), Rational::ZERO)
            }
        }
    }

    /// Asserts `poly >= 0` (`Lower`) or `poly <= 0` (`Upper`) of a non-constant polynomial.
    pub fn assert_sign(&mut self, poly: &Poly, side: Side, reason: u32) -> Result<(), Farkas> {
        let (column, factor) = self.column(poly);
        let value = (&-poly.constant() / &factor).into();
        self.simplex.assert(column, side.times(&factor), Bound { value, reason }).map(|_| ())
    }

    /// Asserts a constraint, over the rationals. In a conflict, the tag `2 * index` stands for
    /// `poly >= 0`, and `2 * index + 1` for the other half of an equation.
    pub fn assert(&mut self, constraint: &Constraint, index: usize) -> Result<(), Farkas> {
        let tag = 2 * index as u32;
        if constraint.poly().as_constant().is_some() {
            return if constraint.is_true() { Ok(()) } else { Err(vec![(tag, Rational::ONE)]) };
        }
        self.assert_sign(constraint.poly(), Side::Lower, tag)?;
        if constraint.is_equation() {
            self.assert_sign(constraint.poly(), Side::Upper, tag + 1)?;
        }
        Ok(())
    }

    pub fn check(&mut self, budget: &Budget) -> Result<Option<Farkas>, Stop> {
        self.simplex.check(budget)
    }

    /// The least value of `objective`, if there is one. The last check must have succeeded.
    pub fn minimize(&mut self, objective: &Poly, budget: &Budget) -> Result<Option<Delta>, Stop> {
        let row = self.row(objective, &Rational::ONE);
        let least = self.simplex.minimize(&row, budget)?;
        Ok(least.map(|value| &value + &objective.constant().clone().into()))
    }

    pub fn mark(&self) -> usize {
        self.simplex.mark()
    }

    pub fn retract(&mut self, mark: usize) {
        self.simplex.retract(mark);
    }

    /// Whether any constraint so far had this monomial.
    pub fn knows(&self, monomial: &Monomial) -> bool {
        self.originals.contains_key(monomial)
    }

    /// The current value, with each product read from its own column.
    pub fn value(&self, poly: &Poly) -> Delta {
        let mut value = Delta::from(poly.constant().clone());
        for (monomial, coefficient) in poly.terms() {
            if let Some(column) = self.find(monomial) {
                value.add_scaled(coefficient, &self.simplex.value(column));
            }
        }
        value
    }

    /// Every monomial and its current value, oldest first.
    pub fn values(&self) -> impl Iterator<Item = (&Monomial, Delta)> {
        let entry = |column| Some((self.monomial(column)?, self.simplex.value(column)));
        self.simplex.columns().filter_map(entry)
    }
}
