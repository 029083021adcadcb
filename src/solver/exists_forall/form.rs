//! Linear forms in the universal variables.

use std::collections::BTreeMap;

use crate::arith::{Constraint, Monomial, Poly, Rational};
use crate::solver::formula::Sign;

/// The keys are the universal variables, which are numbered apart from the solver's. A product among
/// them is treated as one more variable, which only makes a clause harder to satisfy.
#[derive(Clone, Debug, Default)]
pub(crate) struct Form {
    pub coefficients: BTreeMap<Monomial, Poly>,
    pub constant: Poly,
}

impl Form {
    /// Adds `factor * universal`, where `factor` is over the solver's variables.
    pub fn add(&mut self, factor: &Poly, universal: &Poly) {
        for (monomial, coefficient) in universal.terms() {
            let sum = self.coefficients.entry(monomial.clone()).or_default();
            *sum = sum.plus_scaled(coefficient, factor);
            if sum.is_zero() {
                self.coefficients.remove(monomial);
            }
        }
        self.constant = self.constant.plus_scaled(universal.constant(), factor);
    }

    /// `self + factor * other`.
    pub fn plus_scaled(mut self, factor: &Rational, other: &Form) -> Form {
        for (monomial, coefficient) in &other.coefficients {
            self.add(coefficient, &Poly::from(monomial.clone()).scaled(factor));
        }
        self.constant = self.constant.plus_scaled(factor, &other.constant);
        self
    }

    pub fn minus(self, other: &Form) -> Form {
        self.plus_scaled(&Rational::MINUS_ONE, other)
    }

    /// Adds a term over the solver's variables.
    pub fn plus(mut self, offset: &Poly) -> Form {
        self.constant = &self.constant + offset;
        self
    }

    /// The form as a polynomial in the universal variables, if it has none of the solver's.
    pub(super) fn as_known(&self) -> Option<Poly> {
        let known = |(m, c): (&Monomial, &Poly)| Some((m.clone(), c.as_constant()?.clone()));
        let terms = self.coefficients.iter().map(known).collect::<Option<_>>()?;
        Some(Poly::from_terms(terms, self.constant.as_constant()?.clone()))
    }
}

impl From<&Poly> for Form {
    fn from(universal: &Poly) -> Form {
        let mut form = Form::default();
        form.add(&Poly::from(1), universal);
        form
    }
}

/// What a row's multiplier may be. A narrower range loses solutions, never soundness.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Multiplier {
    Real,
    /// To be split into cases, where the row's unknown coefficients are reals.
    Integer,
    /// Keeps the formula linear in the row's unknowns.
    One,
}

#[derive(Clone, Debug)]
pub(crate) struct Row {
    pub form: Form,
    pub sign: Sign,
    pub multiplier: Multiplier,
}

impl Row {
    /// The row `form < 0`, for a clause that concludes `form >= 0` from satisfiable premises.
    pub fn refuting(form: &Form) -> Row {
        Row { form: Form::default().minus(form), sign: Sign::Positive, multiplier: Multiplier::One }
    }
}

impl From<&Constraint> for Row {
    fn from(constraint: &Constraint) -> Row {
        let sign = if constraint.is_equation() { Sign::Zero } else { Sign::NonNegative };
        Row { form: constraint.poly().into(), sign, multiplier: Multiplier::Real }
    }
}
