//! Joins and widenings of polyhedra, with bounds from the simplex.

use std::collections::BTreeSet;

use fixedbitset::FixedBitSet;

use super::hull::common_equations;
use crate::arith::{Constraint, Poly, Rational, Var};
use crate::budget::{Budget, Stop};
use crate::program::{Transition, merge_parallel};
use crate::prove::logic::{Context, image};

/// Inequalities with more variables or longer coefficients are rarely invariant, and slow.
const MAX_TERMS: usize = 6;
const MAX_COEFFICIENT_BITS: u64 = 12;
const MAX_RELATIONS: usize = 80;
const THRESHOLDS: [i64; 3] = [1, 0, -1];

/// What the facts at the end of a transition may speak of.
pub(in crate::prove) struct Target<'a> {
    pub width: usize,
    pub live: &'a FixedBitSet,
    /// Forms without a constant that a join tries to bound.
    pub hints: &'a BTreeSet<Poly>,
}

pub(super) fn form(constraint: &Constraint) -> Poly {
    constraint.poly().clone().with_constant(Rational::ZERO)
}

fn at_least(form: Poly, bound: &Rational) -> Constraint {
    Constraint::non_negative(form.with_constant(-bound))
}

pub(super) fn is_plain(constraint: &Constraint) -> bool {
    let terms = constraint.poly().terms();
    !terms.is_empty()
        && (constraint.is_equation()
            || terms.len() <= MAX_TERMS
                && terms.iter().all(|term| term.1.bits() <= MAX_COEFFICIENT_BITS))
}

/// Those that follow neither from shorter ones nor from what is known.
pub(in crate::prove) fn independent(
    mut found: Vec<Constraint>,
    known: &[Constraint],
    budget: &Budget,
) -> Result<Vec<Constraint>, Stop> {
    found.sort_by_key(|fact| (!fact.is_equation(), fact.poly().terms().len()));
    let (mut context, mut news) = (Context::new(known), Vec::new());
    for fact in found {
        let mut implied = true;
        for half in fact.inequalities() {
            implied = implied
                && context.least(half.poly(), budget)?.is_some_and(|least| !least.is_negative());
        }
        if !implied {
            context.assume(fact.clone());
            news.push(fact);
        }
    }
    Ok(news)
}

impl Target<'_> {
    /// The old facts, weakened to hold after the transition, unless they do already. There are none
    /// at a place that was not reached before. The context must be feasible.
    pub fn admit(
        &self,
        old: Option<&[Constraint]>,
        transition: &Transition,
        context: &mut Context,
        widens: bool,
        budget: &Budget,
    ) -> Result<Option<Vec<Constraint>>, Stop> {
        let Some(old) = old else {
            return self.outcome(transition, context, budget).map(Some);
        };
        let (mut kept, mut broken) = (Vec::new(), Vec::new());
        for half in old.iter().flat_map(Constraint::inequalities) {
            let holds = transition
                .before(&half)
                .map_or(Ok(false), |goal| context.entails(&goal, budget))?;
            (if holds { &mut kept } else { &mut broken }).push(half);
        }
        if broken.is_empty() {
            return Ok(None);
        }
        kept.extend(match widens {
            true => widen(transition, &broken, context, budget)?,
            false => self.join(transition, old, &broken, context, budget)?,
        });
        merge_parallel(&mut kept);
        kept.sort_by_key(|fact| if fact.is_equation() { 0 } else { fact.poly().terms().len() });
        let simple =
            kept.partition_point(|fact| fact.is_equation() || fact.poly().terms().len() == 1);
        kept.truncate(simple + MAX_RELATIONS);
        Ok(Some(kept))
    }

    /// Facts that hold after the transition.
    fn outcome(
        &self,
        transition: &Transition,
        context: &mut Context,
        budget: &Budget,
    ) -> Result<Vec<Constraint>, Stop> {
        let live = |var: Var| self.live.contains(var.index());
        let (mut facts, mut forms) = (Vec::new(), BTreeSet::new());
        for candidate in image(transition, context.constraints(), self.width, live, budget)?
            .into_iter()
            .filter(is_plain)
        {
            match transition.before(&candidate) {
                Some(goal) if goal.is_true() || context.constraints().contains(&goal) => {
                    facts.push(candidate)
                }
                _ => forms.extend(candidate.inequalities().map(|half| form(&half))),
            }
        }
        let changed = transition.updates.iter().map(|update| update.0).filter(|&var| live(var));
        forms.extend(changed.flat_map(|var| [Poly::from(var), -Poly::from(var)]));
        for form in forms {
            facts.extend(
                least_after(transition, &form, context, budget)?
                    .map(|least| at_least(form, &least)),
            );
        }
        merge_parallel(&mut facts);
        Ok(facts)
    }

    /// Bounds that hold both before and after this transition's contribution.
    fn join(
        &self,
        transition: &Transition,
        old: &[Constraint],
        broken: &[Constraint],
        context: &mut Context,
        budget: &Budget,
    ) -> Result<Vec<Constraint>, Stop> {
        let new = self.outcome(transition, context, budget)?;
        let hull = common_equations(old, &new);
        budget.spend(10 * old.len() * hull.len())?;
        let fresh = new.iter().chain(&hull).filter(|fact| !old.contains(fact));
        let halves = fresh.flat_map(Constraint::inequalities).chain(broken.iter().cloned());
        let live = |hint: &&Poly| hint.vars().all(|var| self.live.contains(var.index()));
        let forms: BTreeSet<Poly> =
            halves.map(|half| form(&half)).chain(self.hints.iter().filter(live).cloned()).collect();
        let (mut before, mut joined) = (Context::new(old), Vec::new());
        for form in forms {
            if let Some(first) = before.least(&form, budget)?
                && let Some(second) = least_after(transition, &form, context, budget)?
            {
                joined.push(at_least(form, &first.min(second)));
            }
        }
        merge_parallel(&mut joined);
        joined.retain(is_plain);
        Ok(joined)
    }
}

fn least_after(
    transition: &Transition,
    form: &Poly,
    context: &mut Context,
    budget: &Budget,
) -> Result<Option<Rational>, Stop> {
    budget.spend(20)?;
    transition.after(form).map_or(Ok(None), |value| context.least(&value, budget))
}

/// Lowers each broken bound to a threshold, or to what the guard alone ensures. There are finitely
/// many of both.
fn widen(
    transition: &Transition,
    broken: &[Constraint],
    context: &mut Context,
    budget: &Budget,
) -> Result<Vec<Constraint>, Stop> {
    let (mut guard, mut widened) = (Context::new(&transition.guard), Vec::new());
    for form in broken.iter().map(form) {
        let Some(least) = least_after(transition, &form, context, budget)? else { continue };
        let threshold = THRESHOLDS
            .map(Rational::from)
            .into_iter()
            .find(|t| *t <= least && form.terms().len() <= 2);
        let bound = threshold.max(least_after(transition, &form, &mut guard, budget)?);
        widened.extend(bound.map(|bound| at_least(form, &bound)));
    }
    Ok(widened)
}
