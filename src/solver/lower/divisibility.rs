//! Lemmas about remainders of products, and about variable divisors. No search over values finds
//! them, since they hold for infinitely many.
//!
//! A dividend is rewritten by the equations at hand, which may or may not hold, until what is left
//! beside the multiples of the divisor is a constant or another dividend.

use rustc_hash::FxHashMap;

use super::Lowering;
use super::applications::Division;
use super::congruence::{Equations, Form};
use super::residues::MAX_EQUATIONS;
use crate::arith::{Poly, Rational};
use crate::budget::{Budget, Stop};
use crate::solver::formula::{Formula, Node};
use crate::solver::term::Symbol;

/// What the search for lemmas may take, each time that there are new terms.
const WORK: u64 = 400_000;
const MAX_LEMMAS_FOR_ONE: usize = 24;

impl Lowering {
    /// Asserts the lemmas for the divisions and equations so far.
    pub fn relate_divisions(&mut self, budget: &Budget) -> Result<(), Stop> {
        let functions = &mut self.functions;
        let size = functions.integer_divisions.len() + functions.equations.len();
        let is_promising = functions.has_products
            && (!functions.integer_divisions.is_empty() || size <= MAX_EQUATIONS);
        if is_promising && std::mem::replace(&mut functions.related, size) != size {
            self.engine.charge(budget)?;
            budget.attempt(WORK, |part| self.relate(part))?;
        }
        Ok(())
    }

    /// The equations over the integers that the terms mention, each with its formula.
    fn integer_equations(&mut self) -> Vec<(Poly, Formula)> {
        let mut found = Vec::new();
        for formula in self.functions.equations.clone() {
            let terms = &*self.engine.terms();
            let Node::And(halves) = terms.node(formula.node()) else { continue };
            let Some(zero) = halves.first().map(|&half| terms.atom(half).0) else { continue };
            found.extend(self.is_integer(&zero).then_some((zero, formula)));
        }
        found.sort_by_key(|own| own.1);
        found.dedup_by_key(|own| own.1);
        found
    }

    fn relate(&mut self, budget: &Budget) -> Result<(), Stop> {
        let (divisions, written) =
            (self.functions.integer_divisions.clone(), self.integer_equations());
        self.tabulate_equations(&written, budget)?;
        if divisions.is_empty() {
            return Ok(());
        }
        let mut equations = Equations::default();
        for (zero, formula) in written {
            equations.add(zero, formula, None);
        }
        for [case, atom] in self.functions.branches.clone() {
            let (zero, _) = self.engine.terms().atom(atom);
            if self.is_integer(&zero) {
                equations.add(zero, case, None);
            }
        }
        let (mut starts, mut by_rest) = (Vec::new(), FxHashMap::default());
        for (at, own) in divisions.iter().enumerate() {
            budget.spend(40 * (1 + own.dividend.terms().len() + own.divisor.terms().len()))?;
            let excess = &own.dividend - &(&own.divisor * &own.quotient);
            let terms = self.engine.terms();
            let (proper, exact) =
                (!terms.zero(own.divisor.clone()), terms.zero(own.remainder.clone()));
            equations.add(&excess - &own.remainder, proper, Some(at));
            equations.add(excess, terms.and([proper, exact]), Some(at));
            let start = Form::new(&own.dividend, &own.divisor);
            let first = *by_rest.entry((&own.divisor, start.rest.clone())).or_insert(at);
            starts.push(start);
            if first != at {
                self.same_remainder((own, &starts[at]), (&divisions[first], &starts[first]));
            }
            self.small_rest(own, &starts[at]);
            self.tabulate(&starts[at].rest, &own.divisor, budget)?;
        }
        for (at, own) in divisions.iter().enumerate() {
            let other = |form: &Form| by_rest.get(&(&own.divisor, form.rest.clone())).copied();
            let (mut telling, mut near) = (Vec::new(), Vec::new());
            let share = (budget.remaining() / (divisions.len() - at) as u64).max(WORK / 64);
            let visit = |form: &Form| match other(form).filter(|_| form.rest != starts[at].rest) {
                _ if form.is_linear => {}
                None if form.rest.as_constant().is_none() => {
                    let is_near = form.conditions.len() == 1 && starts[at].is_linear;
                    near.extend(is_near.then(|| form.rest.clone()))
                }
                other => telling.push((form.clone(), other)),
            };
            let rewrite =
                |part: &Budget| equations.rewrite((at, &starts[at]), &own.divisor, part, visit);
            let outcome = budget.attempt(share, rewrite);
            telling.sort_by_key(|own| own.0.conditions.len());
            for (form, other) in telling.into_iter().take(MAX_LEMMAS_FOR_ONE) {
                match other {
                    Some(at) => self.same_remainder((own, &form), (&divisions[at], &starts[at])),
                    None => self.small_rest(own, &form),
                }
            }
            outcome?;
            near.iter().try_for_each(|rest| self.tabulate(rest, &own.divisor, budget))?;
        }
        Ok(())
    }

    fn same_remainder(&mut self, ours: (&Division, &Form), theirs: (&Division, &Form)) {
        if !(ours.1.is_linear && theirs.1.is_linear) {
            let quotient = &(&theirs.0.quotient - &theirs.1.cofactor) + &ours.1.cofactor;
            let proper = !self.engine.terms().zero(ours.0.divisor.clone());
            self.conclude(ours, &[proper], [quotient, theirs.0.remainder.clone()]);
        }
    }

    /// A rest between zero and the divisor is the remainder.
    fn small_rest(&mut self, division: &Division, form: &Form) {
        let rest = form.rest.as_constant();
        if form.is_linear || rest.is_none() && division.divisor.as_constant().is_some() {
            return;
        }
        let borrows = Rational::from(i64::from(rest.is_some_and(Rational::is_negative)));
        for sign in [Rational::ONE, Rational::MINUS_ONE] {
            let size = division.divisor.clone().scaled(&sign);
            let (remainder, terms) = (form.rest.plus_scaled(&borrows, &size), self.engine.terms());
            let within =
                [terms.non_negative(remainder.clone()), terms.positive(&size - &remainder)];
            let quotient = &form.cofactor - &(&borrows * &sign).into();
            self.conclude((division, form), &within, [quotient, remainder]);
        }
    }

    fn conclude(
        &mut self,
        (division, form): (&Division, &Form),
        premises: &[Formula],
        [quotient, remainder]: [Poly; 2],
    ) {
        // New products are worth their cost only where a quotient is asked for.
        let is_wanted =
            quotient.is_linear() || self.functions.applications.contains_key(&Symbol::Div);
        let terms = self.engine.terms();
        let mut results = vec![terms.zero(&division.remainder - &remainder)];
        results.extend(is_wanted.then(|| terms.zero(&division.quotient - &quotient)));
        let (premise, conclusion) =
            (terms.and(form.conditions.iter().chain(premises).copied()), terms.and(results));
        let lemma = terms.or([!premise, conclusion]);
        if self.functions.lemmas.insert(lemma) {
            self.engine.assert(lemma);
        }
    }
}
