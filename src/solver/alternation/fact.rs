//! What players tell each other about the variables that they share.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::arith::{Monomial, Poly, Rational};
use crate::solver::formula::Formula;
use crate::solver::projection::{Inequality, Literal, Remainder, modulo};

#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(super) enum Fact {
    /// A Boolean variable, or its negation.
    Flag(Formula),
    Bound(Inequality),
    Remainder(Remainder),
}

/// A conjunction.
pub(super) type Cube = Vec<Fact>;

/// Values for a quantifier's free variables. A product of them counts as one more.
pub(super) struct Point {
    pub numbers: FxHashMap<Monomial, Rational>,
    /// Each Boolean variable, negated if it is false.
    pub flags: FxHashSet<Formula>,
}

impl Point {
    fn value(&self, poly: &Poly) -> Rational {
        let add = |sum: Rational, (monomial, factor): &(Monomial, Rational)| {
            sum.plus_product(factor, &self.numbers[monomial])
        };
        poly.terms().iter().fold(poly.constant().clone(), add)
    }

    pub fn satisfies(&self, fact: &Fact) -> bool {
        match fact {
            Fact::Flag(flag) => self.flags.contains(flag),
            Fact::Bound(bound) => bound.accepts(&self.value(&bound.poly)),
            Fact::Remainder(own) => modulo(&self.value(&own.poly), &own.modulus) < own.limit,
        }
    }
}

impl Fact {
    /// The facts whose conjunction the literal is.
    pub fn of(literal: Literal) -> Vec<Fact> {
        match literal {
            Literal::Remainder(own) => vec![Fact::Remainder(*own)],
            Literal::Compare(own) => own
                .inequalities()
                .map(|half| Fact::Bound(Inequality { poly: half.poly().clone(), strict: false }))
                .collect(),
        }
    }

    pub fn opposite(&self) -> Fact {
        match self {
            Fact::Flag(flag) => Fact::Flag(!*flag),
            Fact::Bound(bound) => Fact::Bound(bound.opposite()),
            Fact::Remainder(Remainder { poly, modulus, limit }) => {
                let constant = modulo(&(poly.constant() - limit), modulus);
                Fact::Remainder(Remainder {
                    poly: poly.clone().with_constant(constant),
                    modulus: modulus.clone(),
                    limit: modulus - limit,
                })
            }
        }
    }

    /// The same fact, with other names for its numbers.
    pub fn renamed(&self, name: impl Fn(&Monomial) -> Monomial) -> Fact {
        let rename = |poly: &Poly| {
            let terms = poly.terms().iter().map(|(own, factor)| (name(own), factor.clone()));
            Poly::from_terms(terms.collect(), poly.constant().clone())
        };
        match self {
            Fact::Flag(flag) => Fact::Flag(*flag),
            Fact::Bound(own) => Fact::Bound(Inequality { poly: rename(&own.poly), ..*own }),
            Fact::Remainder(own) => {
                Fact::Remainder(Remainder { poly: rename(&own.poly), ..own.clone() })
            }
        }
    }
}
