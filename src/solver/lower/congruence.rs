//! Rewrites a dividend by equations, and takes out the multiples of its divisor.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::arith::{Monomial, Poly, Rational, Var};
use crate::budget::{Budget, Stop};
use crate::solver::formula::Formula;

/// Longer equations are not used, and longer results not kept.
const MAX_TERMS: usize = 12;
const MAX_DEGREE: u32 = 8;
/// For one dividend: the equations used in a row, and the results that are rewritten further.
const MAX_DEPTH: usize = 6;
const MAX_FORMS: usize = 64;
/// The steps of one long division.
const MAX_STEPS: usize = 32;
const TERM_WORK: usize = 10;

/// Where the conditions hold, the dividend is `cofactor * divisor + rest`.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Form {
    pub rest: Poly,
    pub cofactor: Poly,
    pub conditions: Vec<Formula>,
    /// Whether linear arithmetic could have found that out.
    pub is_linear: bool,
}

/// The term that a long division by the polynomial removes.
pub(super) fn leading(poly: &Poly) -> Option<&(Monomial, Rational)> {
    poly.terms().iter().max_by_key(|term| term.0.degree())
}

/// `whole / part`, if that is a monomial or 1.
fn cancel(whole: &Monomial, part: &Monomial) -> Option<Poly> {
    let power = |of: &Monomial, var| of.factors().find(|own| own.0 == var).map_or(0, |own| own.1);
    part.factors().all(|(var, exponent)| power(whole, var) >= exponent).then(|| {
        let left = whole.factors().map(|(var, exponent)| (var, exponent - power(part, var)));
        Monomial::from_factors(left).map_or_else(|| Poly::from(1), Poly::from)
    })
}

/// A quotient with integral coefficients, and the rest, which lacks the multiples of `pivot`.
fn divide(dividend: &Poly, divisor: &Poly, (pivot, lead): &(Monomial, Rational)) -> [Poly; 2] {
    let (mut quotient, mut rest) = (Poly::ZERO, dividend.clone());
    for _ in 0..MAX_STEPS {
        let part = |(monomial, factor): &(Monomial, Rational)| {
            Some(cancel(monomial, pivot)?.scaled(&(factor / lead).floor())).filter(|p| !p.is_zero())
        };
        let Some(step) = rest.terms().iter().rev().find_map(part) else { break };
        let Some(multiple) = step.checked_mul(divisor) else { break };
        (quotient, rest) = (&quotient + &step, &rest - &multiple);
    }
    [quotient, rest]
}

impl Form {
    pub fn new(dividend: &Poly, divisor: &Poly) -> Form {
        let [cofactor, rest] = match leading(divisor) {
            Some(pivot) => divide(dividend, divisor, pivot),
            None => {
                let whole = |factor: &Rational| (factor / divisor.constant()).floor();
                let terms =
                    dividend.terms().iter().map(|(own, factor)| (own.clone(), whole(factor)));
                let cofactor = Poly::from_terms(terms.collect(), whole(dividend.constant()));
                let rest = dividend.plus_scaled(&-divisor.constant(), &cofactor);
                [cofactor, rest]
            }
        };
        let is_linear = dividend.is_linear() && divisor.as_constant().is_some();
        Form { rest, cofactor, conditions: Vec::new(), is_linear }
    }
}

struct Equation {
    zero: Poly,
    condition: Formula,
    /// The division that it comes from.
    source: Option<usize>,
}

#[derive(Default)]
pub(super) struct Equations {
    all: Vec<Equation>,
    /// By a term's first variable: the equations that can be solved for it, with its position.
    by_var: FxHashMap<Var, Vec<(usize, usize)>>,
}

impl Equations {
    /// That an integral polynomial is zero where the condition holds.
    pub fn add(&mut self, zero: Poly, condition: Formula, source: Option<usize>) {
        if zero.terms().is_empty() || zero.terms().len() > MAX_TERMS {
            return;
        }
        let scale = zero.content().gcd(zero.constant()).recip();
        let zero = zero.scaled(&scale);
        for (at, (pivot, factor)) in zero.terms().iter().enumerate() {
            let multiples = zero.terms().iter().filter(|term| cancel(&term.0, pivot).is_some());
            if let Some(var) = pivot.vars().next()
                && factor.is_unit()
                && multiples.count() == 1
            {
                self.by_var.entry(var).or_default().push((self.all.len(), at));
            }
        }
        self.all.push(Equation { zero, condition, source });
    }

    /// Visits other forms of the dividend of a division. The shortest are rewritten first.
    pub fn rewrite(
        &self,
        (division, start): (usize, &Form),
        divisor: &Poly,
        budget: &Budget,
        mut visit: impl FnMut(&Form),
    ) -> Result<(), Stop> {
        let size = |form: &Form| form.rest.terms().len() + form.conditions.len();
        let mut pending = BinaryHeap::from([Reverse((0, start.clone()))]);
        let mut seen = FxHashSet::from_iter([start.rest.clone()]);
        for _ in 0..MAX_FORMS {
            let Some(Reverse((_, form))) = pending.pop() else { break };
            let mut vars: Vec<Var> = form.rest.vars().collect();
            vars.sort_unstable();
            vars.dedup();
            for &(number, at) in vars.iter().filter_map(|var| self.by_var.get(var)).flatten() {
                let Equation { zero, condition, source } = &self.all[number];
                let length = form.rest.terms().len() * zero.terms().len();
                budget.spend(TERM_WORK * length * form.rest.constant().cost())?;
                if *source == Some(division) {
                    continue;
                }
                let [used, rewritten] = divide(&form.rest, zero, &zero.terms()[at]);
                if used.is_zero() || rewritten.degree() > MAX_DEGREE {
                    continue;
                }
                let next = Form::new(&rewritten, divisor);
                let next = Form {
                    cofactor: &form.cofactor + &next.cofactor,
                    conditions: [&form.conditions[..], &[*condition]].concat(),
                    is_linear: form.is_linear && next.is_linear,
                    rest: next.rest,
                };
                visit(&next);
                if (1..=MAX_TERMS).contains(&next.rest.terms().len())
                    && next.conditions.len() < MAX_DEPTH
                    && seen.insert(next.rest.clone())
                {
                    pending.push(Reverse((size(&next), next)));
                }
            }
        }
        Ok(())
    }
}
