//! The literals of Presburger arithmetic, which are closed under projection.

use crate::arith::{Constraint, Poly, Rational, Var};

#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) enum Literal {
    Compare(Constraint),
    Remainder(Box<Remainder>),
}

/// `poly mod modulus < limit`. The coefficients are reduced, and `0 < limit < modulus`.
#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct Remainder {
    pub poly: Poly,
    pub modulus: Rational,
    pub limit: Rational,
}

/// From 0 to just below a positive modulus.
pub(crate) fn modulo(value: &Rational, modulus: &Rational) -> Rational {
    value - &(&(value / modulus).floor() * modulus)
}

impl Literal {
    pub fn non_negative(poly: Poly) -> Literal {
        Literal::Compare(Constraint::non_negative(poly))
    }

    /// `poly mod modulus < limit`, all of them integral.
    pub fn remainder(poly: &Poly, modulus: Rational, limit: Rational) -> Literal {
        let terms = poly.terms().iter().map(|(m, c)| (m.clone(), modulo(c, &modulus))).collect();
        let poly = Poly::from_terms(terms, modulo(poly.constant(), &modulus));
        if poly.terms().is_empty() || !limit.is_positive() || limit >= modulus {
            return Literal::Compare(Constraint::truth(*poly.constant() < limit));
        }
        Literal::Remainder(Box::new(Remainder { poly, modulus, limit }))
    }

    /// That `poly / modulus` is an integer. Both may have fractions.
    pub fn multiple(poly: Poly, modulus: &Rational) -> Literal {
        let scale = poly.content().gcd(poly.constant()).gcd(modulus).recip();
        Literal::remainder(&poly.scaled(&scale), &modulus.abs() * &scale, Rational::ONE)
    }

    pub fn poly(&self) -> &Poly {
        match self {
            Literal::Compare(constraint) => constraint.poly(),
            Literal::Remainder(remainder) => &remainder.poly,
        }
    }

    pub fn as_constraint(&self) -> Option<&Constraint> {
        match self {
            Literal::Compare(constraint) => Some(constraint),
            Literal::Remainder(_) => None,
        }
    }

    pub fn is_true(&self) -> bool {
        self.as_constraint().is_some_and(Constraint::is_true)
    }

    /// The negation of anything but an equation.
    pub fn opposite(&self) -> Literal {
        match self {
            Literal::Compare(constraint) => Literal::Compare(constraint.opposite()),
            Literal::Remainder(own) => {
                let shifted = &own.poly - &own.limit.clone().into();
                Literal::remainder(&shifted, own.modulus.clone(), &own.modulus - &own.limit)
            }
        }
    }

    pub fn holds_at(&self, point: &[Rational]) -> bool {
        match self {
            Literal::Compare(constraint) => constraint.holds_at(point),
            Literal::Remainder(own) => modulo(&own.poly.evaluate(point), &own.modulus) < own.limit,
        }
    }

    /// Whether `other` follows by comparing constants alone.
    pub fn subsumes(&self, other: &Literal) -> bool {
        match (self, other) {
            (Literal::Compare(ours), Literal::Compare(theirs)) => ours.subsumes(theirs),
            _ => self == other,
        }
    }

    /// The values must be integral. `None` if the result would be unreasonably large.
    pub fn substitute<'a>(&self, value: impl Fn(Var) -> Option<&'a Poly>) -> Option<Literal> {
        Some(match self {
            Literal::Compare(constraint) => Literal::Compare(constraint.substitute(value)?),
            Literal::Remainder(own) => {
                let poly = own.poly.substitute(value)?;
                Literal::remainder(&poly, own.modulus.clone(), own.limit.clone())
            }
        })
    }
}
