//! Conjunctions of literals over the arguments of a predicate.

use std::ops::Deref;
use std::sync::Arc;

use crate::arith::{Constraint, Poly, Rational, Var};
use crate::solver::Literal;

/// Sorted, with no equation and at most one bound on each form.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(super) struct Cube(Arc<[Literal]>);

impl Deref for Cube {
    type Target = [Literal];
    fn deref(&self) -> &[Literal] {
        &self.0
    }
}

impl FromIterator<Literal> for Cube {
    fn from_iter<I: IntoIterator<Item = Literal>>(literals: I) -> Cube {
        let mut all = Vec::new();
        for literal in literals.into_iter().filter(|literal| !literal.is_true()) {
            match literal {
                Literal::Compare(equation) if equation.is_equation() => {
                    all.extend(equation.inequalities().map(Literal::Compare));
                }
                literal => all.push(literal),
            }
        }
        all.sort_unstable();
        all.dedup_by(|later, earlier| earlier.subsumes(later));
        Cube(all.into())
    }
}

impl Cube {
    pub fn point(point: &[Rational]) -> Cube {
        let offset =
            |(at, value): (usize, &Rational)| Poly::from(Var::new(at)).with_constant(-value);
        point.iter().enumerate().map(offset).map(Constraint::zero).map(Literal::Compare).collect()
    }

    pub fn contains(&self, point: &[Rational]) -> bool {
        self.iter().all(|literal| literal.holds_at(point))
    }

    /// Whether it includes `other`, by a comparison of constants.
    pub fn covers(&self, other: &Cube) -> bool {
        let mut theirs = other.iter();
        self.len() <= other.len() && self.iter().all(|own| theirs.any(|their| their.subsumes(own)))
    }

    /// The literals at the places that pass the test.
    pub fn select(&self, keep: impl Fn(usize) -> bool) -> Cube {
        Cube(self.iter().enumerate().filter(|own| keep(own.0)).map(|own| own.1.clone()).collect())
    }

    pub fn with(&self, literal: Literal) -> Cube {
        self.iter().cloned().chain([literal]).collect()
    }
}

/// The polynomial of a bound that is not just about one Boolean argument.
pub(super) fn numeric<'a>(literal: &'a Literal, booleans: &[bool]) -> Option<&'a Poly> {
    let poly = literal.as_constraint()?.poly();
    poly.vars().any(|var| !booleans[var.index()]).then_some(poly)
}
