//! Candidate invariants that grow weaker with each point that they must include.

use super::cube::Cube;
use crate::arith::{Constraint, Poly, Rational, Var};
use crate::solver::Literal;

/// A form, and the values that it may prove to stay at or above, in rising order.
pub(super) type Ladder = (Poly, Vec<Rational>);

/// What is guessed of the points in one cube. Until it has met one, that there are none.
#[derive(Clone, Default)]
pub(super) struct Guess {
    context: Cube,
    met: bool,
    /// A basis of the affine hull (Karr).
    equations: Vec<Poly>,
    bounds: Vec<Ladder>,
    /// Forms that are multiples of a number, which is 0 while they have only been 0.
    periods: Vec<(Poly, Rational)>,
}

impl Guess {
    pub fn empty(context: Cube) -> Guess {
        Guess { context, ..Guess::default() }
    }

    /// Affine relations among some arguments, bounds on some forms, and remainders of others.
    pub fn new(context: Cube, related: &[Var], bounds: Vec<Ladder>, periodic: &[Poly]) -> Guess {
        let equations = related.iter().map(|&var| var.into()).collect();
        let periods = periodic.iter().map(|form| (form.clone(), Rational::ZERO)).collect();
        Guess { context, met: false, equations, bounds, periods }
    }

    pub fn size(&self) -> usize {
        1 + self.equations.len() + self.bounds.len() + self.periods.len()
    }

    /// The cubes that it excludes, the most valuable first.
    pub fn cubes(&self) -> Vec<Cube> {
        if !self.met {
            return vec![self.context.clone()];
        }
        let constants = self.periods.iter().filter(|own| own.1.is_zero()).map(|own| &own.0);
        let equations = self.equations.iter().chain(constants);
        let equations = equations.flat_map(|poly| Constraint::zero(poly.clone()).negation());
        let bounds = self.bounds.iter().filter_map(|(form, ladder)| {
            Some(Constraint::positive(&Poly::from(ladder.last()?.clone()) - form))
        });
        let periods = self.periods.iter().filter(|own| own.1.is_positive());
        let periods =
            periods.map(|(form, period)| Literal::multiple(form.clone(), period).opposite());
        let all = equations.chain(bounds).map(Literal::Compare).chain(periods);
        all.map(|literal| self.context.with(literal)).collect()
    }

    /// Returns whether that took a change.
    pub fn include(&mut self, point: &[Rational]) -> bool {
        if !self.context.contains(point) {
            return false;
        }
        if !std::mem::replace(&mut self.met, true) {
            let periodic = self.periods.iter_mut().map(|own| &mut own.0);
            for form in self.equations.iter_mut().chain(periodic) {
                *form = &*form - &form.evaluate(point).into();
            }
            for (form, ladder) in &mut self.bounds {
                let value = form.evaluate(point);
                ladder.retain(|rung| *rung < value);
                ladder.push(value);
            }
            return true;
        }
        let mut changed = self.widen_hull(point);
        self.bounds.retain_mut(|(form, ladder)| {
            let value = form.evaluate(point);
            while ladder.pop_if(|rung| *rung > value).is_some() {
                changed = true;
            }
            !ladder.is_empty()
        });
        self.periods.retain_mut(|(form, period)| {
            let common = period.gcd(&form.evaluate(point));
            changed |= common != std::mem::replace(period, common.clone());
            !period.is_one()
        });
        changed
    }

    fn widen_hull(&mut self, point: &[Rational]) -> bool {
        let broken =
            (0..self.equations.len()).filter(|&at| !self.equations[at].evaluate(point).is_zero());
        let Some(at) = broken.min_by_key(|&at| self.equations[at].terms().len()) else {
            return false;
        };
        let pivot = self.equations.remove(at);
        let pivot = pivot.clone().scaled(&pivot.evaluate(point).recip());
        for equation in &mut self.equations {
            *equation = equation.plus_scaled(&-equation.evaluate(point), &pivot);
        }
        // One half of the lost equation still holds.
        if pivot.terms().len() > 1 {
            self.bounds.push((pivot, vec![Rational::ZERO]));
        }
        true
    }
}
