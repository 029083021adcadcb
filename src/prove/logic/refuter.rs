//! Writes the refutations of a certificate: the simplex, lemmas, and case splits.

use super::Context;
use super::trim::trim;
use crate::arith::{Constraint, Monomial, Poly, Rational};
use crate::budget::{Budget, Stop};
use crate::certificate::{Claim, Inference, Refutation};

/// How deep the splits on values go: in the search, which asks often, and when certifying.
const QUICK_DEPTH: usize = 3;
const FULL_DEPTH: usize = 14;
/// Splits on the claim's own disjunction are never wasted, but the recursion needs an end.
const MAX_EXCLUSIONS: usize = 200;

/// A refutation, and the positions of the hypotheses that it uses.
pub(in crate::prove) fn refute(
    claim: &Claim,
    budget: &Budget,
) -> Result<Option<(Refutation, Vec<usize>)>, Stop> {
    let hypotheses = claim.hypotheses();
    for depth in [QUICK_DEPTH, FULL_DEPTH] {
        let mut context = Context::new(&hypotheses);
        if context.search(claim.excluded, [depth, MAX_EXCLUSIONS], true, budget)? {
            return Ok(Some(trim(context.log, hypotheses.len())));
        }
    }
    Ok(None)
}

/// Whether every integer point of the constraints is shown to lie in one of the cases.
pub(in crate::prove) fn covers(
    constraints: &[Constraint],
    cases: &[Vec<Constraint>],
    budget: &Budget,
) -> Result<bool, Stop> {
    Context::new(constraints).search(cases, [QUICK_DEPTH, MAX_EXCLUSIONS], true, budget)
}

impl Context {
    /// Whether the goal follows, with lemmas and a few case splits.
    pub fn proves(&mut self, goal: &Constraint, budget: &Budget) -> Result<bool, Stop> {
        self.follows(goal, budget, |context| context.search(&[], [QUICK_DEPTH, 0], true, budget))
    }

    pub fn is_contradictory(&mut self, budget: &Budget) -> Result<bool, Stop> {
        self.proves(&Constraint::truth(false), budget)
    }

    /// Tries to close the current case. `room` is the splits left: on values, and on `excluded`.
    fn search(
        &mut self,
        excluded: &[Vec<Constraint>],
        room: [usize; 2],
        enrich: bool,
        budget: &Budget,
    ) -> Result<bool, Stop> {
        if !self.is_feasible(budget)? {
            return Ok(true);
        }
        let holds = |constraint: &Constraint| {
            constraint.accepts(&self.system.value(constraint.poly()).real)
        };
        if let Some(index) =
            excluded.iter().position(|case| case.iter().all(holds)).filter(|_| room[1] > 0)
        {
            for wanted in &excluded[index] {
                if !self.split(wanted.opposite(), |context| {
                    context.search(excluded, [room[0], room[1] - 1], true, budget)
                })? {
                    return Ok(false);
                } else if self.closed {
                    return Ok(true);
                }
            }
            self.close(Inference::Excluded(index));
            return Ok(true);
        }
        let Some((case, for_product)) = self.flaw() else { return Ok(false) };
        if enrich {
            self.enrich(Default::default(), budget)?;
            return self.search(excluded, room, false, budget);
        }
        // Lemmas make a split on a factor dear.
        let Some(depth) = room[0].checked_sub(if for_product { 2 } else { 1 }) else {
            return Ok(false);
        };
        let deeper =
            |context: &mut Context| context.search(excluded, [depth, room[1]], for_product, budget);
        Ok(self.split(case, deeper)? && deeper(self)?)
    }

    /// Closes a case, and assumes its negation.
    fn split(
        &mut self,
        case: Constraint,
        close: impl FnOnce(&mut Context) -> Result<bool, Stop>,
    ) -> Result<bool, Stop> {
        let (mark, negation) = (self.mark(), case.opposite());
        self.log.push((Inference::Split(case.clone()), false));
        self.assume(case);
        let closed = close(self)?;
        self.retract(mark);
        self.assume(negation);
        Ok(closed)
    }

    /// Why the simplex's point is no solution: a case to split on, and whether it is for a product.
    fn flaw(&self) -> Option<(Constraint, bool)> {
        let value = |poly: Poly| self.system.value(&poly).real;
        let at_least =
            |poly: Poly, bound: Rational| Constraint::non_negative(poly.with_constant(-bound));
        let monomials = || {
            self.stack.iter().flat_map(|constraint| constraint.poly().terms()).map(|term| &term.0)
        };
        if let Some(var) =
            monomials().filter_map(Monomial::as_var).find(|&var| !value(var.into()).is_integer())
        {
            return Some((at_least(var.into(), value(var.into()).ceil()), false));
        }
        let exact = |product: &Monomial| {
            product
                .factors()
                .fold(Rational::ONE, |p, (var, e)| &p * &value(var.into()).pow(e.min(64)))
        };
        let wrong = || {
            monomials()
                .filter(|&product| value(product.clone().into()) != exact(product))
                .flat_map(Monomial::vars)
        };
        let decided = |case: &Constraint| {
            self.stack.iter().any(|known| known.subsumes(case) || known.subsumes(&case.opposite()))
        };
        let signs = wrong().flat_map(|var| {
            [Rational::ONE, Rational::ZERO].map(|bound| at_least(var.into(), bound))
        });
        let values = wrong().flat_map(|var| {
            [0, 1].map(|step| at_least(var.into(), &value(var.into()) + &step.into()))
        });
        signs.chain(values).find(|case| !decided(case)).map(|case| (case, true))
    }
}
