//! Irrational constants. Between the ends of its isolating interval, the sign of a number's
//! polynomial tells the side of it.

use std::sync::Arc;

use super::Lowering;
use crate::arith::algebra::{Algebraic, Real};
use crate::arith::{Monomial, Poly, Rational};
use crate::solver::formula::Formula;

impl Lowering {
    /// A variable that can only be this number.
    pub(super) fn irrational(&mut self, number: &Algebraic) -> Poly {
        let key = (number.polynomial(), number.isolating_interval());
        if let Some(known) = self.irrationals.get(&key) {
            return known.clone();
        }
        let var = Poly::from(self.engine.new_var(false));
        let sides = [
            self.at_most_number(&var, &Real::Algebraic(number.clone())),
            self.at_most_number(&-&var, &Real::Algebraic(-number)),
        ];
        let definition = self.engine.terms().and(sides);
        self.define(var.clone().into(), definition);
        self.irrationals.insert(key, var.clone());
        var
    }

    /// That a linear polynomial is not above a number.
    pub fn at_most_number(&mut self, poly: &Poly, limit: &Real) -> Formula {
        let room = |end| &Poly::from(end) - poly;
        let number = match limit {
            Real::Rational(limit) => return self.engine.terms().non_negative(room(limit.clone())),
            Real::Algebraic(number) => number,
        };
        let [low, high] = number.isolating_interval();
        let var = self.name(Arc::new(poly.clone())).as_var().expect("a name is a variable");
        let coefficients = number.polynomial();
        let powers = (1..).filter_map(|power| Monomial::from_factors([(var, power)]));
        let terms = powers.zip(coefficients[1..].iter().cloned()).collect();
        let defining = Poly::from_terms(terms, coefficients[0].clone());
        let at_low =
            coefficients.iter().rfold(Rational::ZERO, |sum, next| next.plus_product(&sum, &low));
        let falling = at_low.is_positive();
        let terms = self.engine.terms();
        let inside = [
            terms.positive(room(high)),
            terms.non_negative(if falling { defining } else { -defining }),
        ];
        let ways = [terms.non_negative(room(low)), terms.and(inside)];
        terms.or(ways)
    }
}
