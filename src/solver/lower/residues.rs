//! Multiplication tables: modulo a small number, the factors' remainders fix that of a product.

use super::Lowering;
use crate::arith::{Monomial, Poly, Rational};
use crate::budget::{Budget, Stop};
use crate::solver::formula::Formula;

/// The entries of one table, and the tables of one engine.
const MAX_ENTRIES: i64 = 256;
const MAX_TABLES: usize = 32;
/// Equations are read modulo their coefficients up to this one, if there are so few of them.
const MAX_COEFFICIENT: i64 = 16;
pub(super) const MAX_EQUATIONS: usize = 16;

impl Lowering {
    /// An equation such as `x * x = 4 * k + 2` asks for a remainder without naming one.
    pub(super) fn tabulate_equations(
        &mut self,
        equations: &[(Poly, Formula)],
        budget: &Budget,
    ) -> Result<(), Stop> {
        let has_power = |zero: &Poly| zero.products().any(|own| own.factors().any(|f| f.1 > 1));
        for (zero, _) in equations.iter().filter(|_| equations.len() <= MAX_EQUATIONS) {
            let in_product = |var| zero.products().any(|own| own.vars().any(|other| other == var));
            let alone =
                zero.terms().iter().filter(|t| t.0.as_var().is_some_and(|v| !in_product(v)));
            let modulus = alone.fold(Rational::ZERO, |gcd, term| gcd.gcd(&term.1));
            if has_power(zero) && modulus <= MAX_COEFFICIENT.into() {
                self.tabulate(zero, &modulus.into(), budget)?;
            }
        }
        Ok(())
    }

    /// Asserts the tables of the polynomial's products, if the modulus is a small constant.
    pub(super) fn tabulate(
        &mut self,
        poly: &Poly,
        modulus: &Poly,
        budget: &Budget,
    ) -> Result<(), Stop> {
        let small = modulus.as_constant().and_then(Rational::to_i64);
        let Some(modulus) = small.filter(|own| (2..=MAX_ENTRIES).contains(own)) else {
            return Ok(());
        };
        let mut pending: Vec<Monomial> = poly.products().cloned().collect();
        while let Some(product) = pending.pop() {
            let Some((var, exponent)) = product.factors().next() else { continue };
            let other = product.split_off(var).1;
            let tables = &mut self.functions.tables;
            if product.as_var().is_some()
                || other.is_some() && modulus * modulus > MAX_ENTRIES
                || tables.len() >= MAX_TABLES
                || !tables.insert((product.clone(), modulus))
            {
                continue;
            }
            let (whole, first) =
                (self.residues(product, modulus), self.residues(Monomial::Var(var), modulus));
            let second = other.clone().map(|other| self.residues(other, modulus));
            let others: Vec<(i64, Formula)> =
                second.map_or(vec![(1, Formula::TRUE)], |cases| (0..).zip(cases).collect());
            for (residue, &case) in (0..).zip(&first) {
                let power = (0..exponent).fold(1, |power, _| power * residue % modulus);
                for &(factor, other) in &others {
                    let result = whole[(power * factor % modulus) as usize];
                    let entry = self.engine.terms().or([!case, !other, result]);
                    self.engine.assert(entry);
                }
            }
            pending.extend(other);
            self.engine.charge(budget)?;
        }
        Ok(())
    }

    /// For each remainder, that the monomial leaves it.
    fn residues(&mut self, monomial: Monomial, modulus: i64) -> Vec<Formula> {
        let (value, size) = (Poly::from(monomial), Rational::from(modulus));
        let quotient = self.floor(&value.clone().scaled(&size.recip()));
        let (remainder, terms) = (value.plus_scaled(&-size, &quotient), self.engine.terms());
        let cases: Vec<Formula> =
            (0..modulus).map(|own| terms.zero(remainder.clone().plus(-own))).collect();
        let some = terms.or(cases.iter().copied());
        if self.functions.lemmas.insert(some) {
            self.engine.assert(some);
        }
        cases
    }
}
