//! Polynomial and exponential loops, whose guards follow a linear recurrence (after Hark, Frohn and
//! Giesl, "Termination of triangular polynomial loops").
//!
//! Such a guard is a sum of terms `c * n^k * rate^n`. Taking the rates away one by one, the smallest
//! first, leaves the term that outgrows the others. Where that is negative, the guard fails in the end.

use super::ranking::contexts;
use crate::arith::{Constraint, Poly, Rational, Var};
use crate::budget::{Budget, Stop};
use crate::certificate::{Id, Ranking, State, Step};
use crate::program::Transition;
use crate::prove::component::Component;
use crate::prove::invariants::Facts;
use crate::prove::logic::Context;
use crate::prove::proof::Proof;

/// Beyond these, a guard is taken to follow no recurrence.
const MAX_ORDER: usize = 16;
const MAX_DEGREE: u32 = 12;
const MAX_TERMS: usize = 400;
const MAX_RATE: i64 = 4096;
const MAX_TRANSITIONS: usize = 12;

/// Each function, after a step, is its rate times itself, plus the function before it. The last is
/// the guard.
#[derive(PartialEq)]
struct Chain {
    functions: Vec<Poly>,
    rates: Vec<Rational>,
}

/// The step with each choice at one of its bounds, where it has one over the state.
fn deterministic(step: &Transition, width: usize) -> Option<Transition> {
    let mut step = step.clone();
    for choice in (width..width + step.choices).map(Var::new) {
        let bound = step.guard.iter().find_map(|constraint| {
            let unit = constraint.poly().linear_coefficient(choice).filter(|c| c.is_unit())?;
            Some(Poly::from(choice).plus_scaled(&-unit, constraint.poly()))
                .filter(|value| value.vars().all(|var| var.index() < width))
        });
        for (_, value) in &mut step.updates {
            *value = value.replace(choice, bound.as_ref().unwrap_or(&Poly::ZERO))?;
        }
    }
    Some(step)
}

/// The least recurrence that the guard follows from step to step, as a polynomial in `Var(0)`.
fn recurrence(guard: &Poly, step: &Transition, budget: &Budget) -> Result<Option<Poly>, Stop> {
    let leading = |poly: &Poly| poly.terms().last().map(|term| term.0.clone());
    // In echelon form, each with the combination of rounds that it is.
    let mut rows: Vec<(Poly, Poly)> = Vec::new();
    let (mut value, mut rounds) = (guard.clone(), Poly::from(1));
    for _ in 0..=MAX_ORDER {
        budget.spend(40 * (1 + rows.len()) * (1 + value.terms().len()))?;
        let (mut rest, mut combination) = (value.clone(), rounds.clone());
        for (row, own) in &rows {
            let at = |poly: &Poly| match leading(row) {
                Some(monomial) => poly.coefficient(&monomial).cloned().unwrap_or_default(),
                None => poly.constant().clone(),
            };
            let factor = -(&at(&rest) / &at(row));
            (rest, combination) =
                (rest.plus_scaled(&factor, row), combination.plus_scaled(&factor, own));
        }
        if rest.is_zero() {
            return Ok(Some(combination));
        }
        rows.push((rest, combination));
        let tame = |poly: &Poly| poly.degree() <= MAX_DEGREE && poly.terms().len() <= MAX_TERMS;
        let Some(next) = step.after(&value).filter(tame) else { break };
        (value, rounds) = (next, &rounds * &Var(0).into());
    }
    Ok(None)
}

/// The roots in rising order, each as often as it counts, if they are all positive integers.
fn rates(recurrence: &Poly) -> Option<Vec<Rational>> {
    let mut rest: Vec<Rational> =
        recurrence.by_powers_of(Var(0)).iter().rev().map(|c| c.constant().clone()).collect();
    let (mut rates, mut rate) = (Vec::new(), 1);
    while rest.len() > 1 {
        let mut carried = Rational::ZERO;
        let mut quotient = rest.clone();
        for coefficient in &mut quotient {
            carried = coefficient.plus_product(&carried, &rate.into());
            *coefficient = carried.clone();
        }
        if quotient.pop()?.is_zero() {
            rates.push(rate.into());
            rest = quotient;
        } else if rate < MAX_RATE && Rational::from(rate) < -&rest[1] {
            // The second coefficient is minus the sum of the roots that are left.
            rate += 1;
        } else {
            return None;
        }
    }
    Some(rates)
}

fn chains(state: &State, component: &Component, budget: &Budget) -> Result<Vec<Chain>, Stop> {
    let mut chains = Vec::new();
    if component.locations.len() > 1 || component.transitions.len() > MAX_TRANSITIONS {
        return Ok(chains);
    }
    for step in component.steps(state).into_iter().filter_map(|t| deterministic(t, state.width)) {
        let over_state = |guard: &Constraint| guard.vars().all(|var| var.index() < state.width);
        for guard in step.guard.iter().flat_map(Constraint::inequalities).filter(over_state) {
            let found = recurrence(guard.poly(), &step, budget)?;
            let Some(mut rates) = found.as_ref().and_then(rates) else { continue };
            let mut functions = vec![guard.poly().clone()];
            for (index, rate) in rates[..rates.len() - 1].iter().enumerate() {
                let later = step.after(&functions[index]).ok_or(Stop::Exhausted)?;
                functions.push(later.plus_scaled(&-rate, &functions[index]));
            }
            functions.reverse();
            rates.reverse();
            let chain = Chain { functions, rates };
            chains.extend((!chains.contains(&chain)).then_some(chain));
        }
    }
    Ok(chains)
}

fn negative(function: &Poly) -> Constraint {
    Constraint::non_negative((-function).plus(-1))
}

/// Which transitions imply a constraint.
fn implying(
    component: &Component,
    contexts: &mut [Context],
    goal: &Constraint,
    budget: &Budget,
) -> Result<Vec<Id>, Stop> {
    let mut ids = Vec::new();
    for (&id, context) in component.transitions.iter().zip(contexts) {
        ids.extend(context.proves(goal, budget)?.then_some(id));
    }
    Ok(ids)
}

/// Without the leading functions that are 0 wherever the loop runs. `None` unless every transition
/// keeps to the chain.
fn dominant(
    mut chain: Chain,
    state: &State,
    component: &Component,
    contexts: &mut [Context],
    budget: &Budget,
) -> Result<Option<Ranking>, Stop> {
    let all = component.transitions.len();
    while chain.functions.len() > 1
        && implying(component, contexts, &Constraint::zero(chain.functions[0].clone()), budget)?
            .len()
            == all
    {
        chain.functions.remove(0);
        chain.rates.remove(0);
    }
    let mut ranking = Ranking { rates: chain.rates, ..Ranking::default() };
    for (&id, context) in component.transitions.iter().zip(contexts.iter_mut()) {
        let conditions = ranking.conditions(&state[id], [&chain.functions; 2], false);
        for condition in conditions.ok_or(Stop::Exhausted)? {
            if !context.proves(&condition, budget)? {
                return Ok(None);
            }
        }
    }
    let guard = Constraint::non_negative(chain.functions[chain.functions.len() - 1].clone());
    ranking.decreasing = implying(component, contexts, &negative(&chain.functions[0]), budget)?;
    ranking.bounded = implying(component, contexts, &guard, budget)?;
    ranking.functions = vec![(component.locations[0], chain.functions)];
    Ok(Some(ranking))
}

/// Ranks by a guard whose dominant term is known to be negative.
pub(super) fn by_dominant_term(
    proof: &mut Proof,
    component: &Component,
    budget: &Budget,
) -> Result<bool, Stop> {
    let state = proof.state();
    let chains = chains(state, component, budget)?;
    if chains.is_empty() {
        return Ok(false);
    }
    let mut contexts = contexts(state, component, &component.relevant(state), budget)?;
    for chain in chains {
        if let Some(ranking) = dominant(chain, state, component, &mut contexts, budget)?
            && state.recurring(&ranking, &component.transitions).len() < component.transitions.len()
        {
            return proof.apply(Step::Rank(ranking), budget);
        }
    }
    Ok(false)
}

/// Sets the states apart by the sign of a dominant term, which the loop does not change.
pub(super) fn split_by_dominant_term(
    proof: &mut Proof,
    component: &Component,
    budget: &Budget,
) -> Result<bool, Stop> {
    let state = proof.state();
    let mut contexts = contexts(state, component, &component.relevant(state), budget)?;
    for chain in chains(state, component, budget)? {
        let Some(ranking) = dominant(chain, state, component, &mut contexts, budget)? else {
            continue;
        };
        let (location, term) = (component.locations[0], &ranking.functions[0].1[0]);
        for sign in [negative(term), negative(&-term)] {
            let mut decided = |case: &Constraint| {
                Ok(implying(component, &mut contexts, case, budget)?.len()
                    == component.transitions.len())
            };
            if !decided(&sign)? && !decided(&sign.opposite())? {
                let facts: Facts = vec![(location, vec![sign])];
                return super::split_locations(proof, &facts, budget);
            }
        }
    }
    Ok(false)
}
