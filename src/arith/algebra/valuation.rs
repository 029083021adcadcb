//! The exact values of sparse polynomials where some variables are irrational.

use std::cmp::Ordering;

use super::{Algebraic, MAX_VARIABLES, Multi, Point, Real};
use crate::arith::{Poly, Rational, Var};
use crate::budget::{Budget, Stop};

/// So many of the known numbers are tried, the last first, before a value is computed.
const GUESSES: usize = 12;

#[derive(Clone, Debug)]
pub(crate) struct Valuation {
    /// By variable, and all [reduced](Real::reduced). Variables past the end are 0.
    pub values: Vec<Real>,
    /// At least the degree of the field that they generate. The lower, the sooner a zero is proved.
    pub degree: u64,
}

impl Default for Valuation {
    fn default() -> Valuation {
        Valuation { values: Vec::new(), degree: 1 }
    }
}

impl Valuation {
    /// A variable with this value, which may be a new one.
    pub fn variable(
        &mut self,
        number: &Algebraic,
        in_field: bool,
        budget: &Budget,
    ) -> Result<Poly, Stop> {
        let value = Real::Algebraic(number.clone());
        let orders = self.values.iter().map(|own| own.compare(&value, budget));
        let known = itertools::process_results(orders, |mut all| all.position(Ordering::is_eq))?;
        let index = known.unwrap_or_else(|| {
            let step = if in_field { 1 } else { number.poly.coefficients.len() as u64 - 1 };
            self.degree = self.degree.saturating_mul(step);
            self.values.push(value);
            self.values.len() - 1
        });
        Ok(Var::new(index).into())
    }

    fn without_rationals(&self, poly: &Poly) -> Result<Poly, Stop> {
        let rational = |var: Var| match self.values.get(var.index()) {
            Some(value) => Some((var, value.as_rational()?.clone().into())),
            None => Some((var, Poly::ZERO)),
        };
        let known: rustc_hash::FxHashMap<Var, Poly> = poly.vars().filter_map(rational).collect();
        poly.substitute(|var| known.get(&var)).ok_or(Stop::Exhausted)
    }

    /// The point of the polynomial's variables, and a positive multiple of it over that point. A
    /// variable past the end becomes the main one.
    fn restricted(&self, poly: &Poly, budget: &Budget) -> Result<(Point, Multi), Stop> {
        let mut vars: Vec<Var> = poly.vars().collect();
        vars.sort_unstable();
        vars.dedup();
        if vars.len() > MAX_VARIABLES {
            return Err(Stop::Exhausted);
        }
        let values = vars.iter().filter_map(|var| self.values.get(var.index()).cloned());
        let multi = Multi::from_poly(poly, |var| vars.partition_point(|&own| own < var), budget)?;
        Ok((Point::within(values, self.degree), multi))
    }

    pub fn sign(&self, poly: &Poly, budget: &Budget) -> Result<Ordering, Stop> {
        let poly = self.without_rationals(poly)?;
        if let Some(constant) = poly.as_constant() {
            return Ok(constant.cmp(&Rational::ZERO));
        }
        let (point, multi) = self.restricted(&poly, budget)?;
        point.sign(&multi, budget)
    }

    pub fn value(&self, poly: &Poly, budget: &Budget) -> Result<Real, Stop> {
        let poly = self.without_rationals(poly)?;
        if let Some(constant) = poly.as_constant() {
            return Ok(constant.clone().into());
        } else if let Some(var) = poly.as_var() {
            return Ok(self.values[var.index()].clone());
        }
        // An objective has a variable of its own, whose value is far cheaper to confirm than to find.
        for (index, known) in self.values.iter().enumerate().rev().take(GUESSES) {
            let var = Poly::from(Var::new(index));
            if self.sign(&(&poly - &var), budget)?.is_eq() {
                return Ok(known.clone());
            } else if self.sign(&(&poly + &var), budget)?.is_eq() {
                return Ok(-known);
            }
        }
        self.ratio(&poly, &Poly::from(1), budget)
    }

    /// The divisor must not be zero here.
    pub fn ratio(&self, dividend: &Poly, divisor: &Poly, budget: &Budget) -> Result<Real, Stop> {
        let unknown = Poly::from(Var::new(self.values.len()));
        let multiple = &self.without_rationals(divisor)? * &unknown;
        let (point, equation) =
            self.restricted(&(&multiple - &self.without_rationals(dividend)?), budget)?;
        let roots = point.roots(&equation, budget)?.unwrap_or_default();
        roots.first().expect("a linear equation has a root").reduced(budget)
    }
}
