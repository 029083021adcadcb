//! Steps that make the program smaller and keep its runs.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::logic::Context;
use super::proof::Proof;
use crate::budget::{Budget, Stop};
use crate::certificate::{Id, State, Step};
use crate::program::{Location, Transition};

/// Chaining may add this many transitions at a location: longer steps make fewer and more precise
/// conditions.
pub(super) const CHAIN_GROWTH: usize = 4;
/// Steps longer than this cost more than they save.
const MAX_CHAINED_SIZE: usize = 600;
const MAX_CHAINED_DEGREE: u32 = 4;
/// What it may take to find out that a transition is impossible.
const FEASIBILITY_WORK: u64 = 200_000;
/// Each transition is compared with this many that have the same effect.
const MAX_RIVALS: usize = 40;

pub(super) fn simplify(proof: &mut Proof, budget: &Budget) -> Result<(), Stop> {
    simplify_around(proof, |_| false, budget)
}

/// The same, but the locations that are `kept` are not chained away.
pub(super) fn simplify_around(
    proof: &mut Proof,
    kept: impl Fn(Location) -> bool,
    budget: &Budget,
) -> Result<(), Stop> {
    if proof.state().keeps_states {
        return clean(proof, Id(0), budget).and_then(|()| separate(proof, budget));
    }
    for step in [Step::Separate, Step::Prune, Step::Forget] {
        proof.apply(step, budget)?;
    }
    clean(proof, Id(0), budget)?;
    chain(proof, proof.state().locations().filter(|&at| !kept(at)), CHAIN_GROWTH, budget)?;
    proof.apply(Step::Forget, budget)?;
    absorb(proof, all(proof.state(), Id(0)), budget)?;
    separate(proof, budget)
}

pub(super) fn separate(proof: &mut Proof, budget: &Budget) -> Result<(), Stop> {
    proof.apply(Step::Separate, budget)?;
    proof.apply(Step::Prune, budget)?;
    budget.spend(20 * proof.state().next_id().index())
}

fn all(state: &State, first: Id) -> Vec<Id> {
    (first.0..state.next_id().0).map(Id).filter(|&id| state.has(id)).collect()
}

/// Removes the impossible and the redundant transitions from `first` on.
pub(super) fn clean(proof: &mut Proof, first: Id, budget: &Budget) -> Result<(), Stop> {
    drop_impossible(proof, all(proof.state(), first), budget)?;
    absorb(proof, all(proof.state(), first), budget)
}

/// Returns whether there was one.
pub(super) fn drop_impossible(
    proof: &mut Proof,
    mut ids: Vec<Id>,
    budget: &Budget,
) -> Result<bool, Stop> {
    let state = proof.state();
    ids.retain(|&id| {
        let premises = state.premises(state[id].source, &state[id].guard);
        // The normal form has compared all bounds on single variables.
        let plain = premises.facts.is_empty()
            && premises.all().all(|c| c.poly().terms().len() == 1 && c.poly().is_linear());
        !plain
            && Context::new(premises.all()).is_contradictory(&budget.portion(FEASIBILITY_WORK))
                == Ok(true)
    });
    budget.spend(0)?;
    Ok(!ids.is_empty() && proof.apply(Step::Drop(ids), budget)?)
}

fn absorb(proof: &mut Proof, ids: Vec<Id>, budget: &Budget) -> Result<(), Stop> {
    let covers = |whole: &Transition, part: &Transition| {
        (whole.exact || !part.exact)
            && whole.guard.iter().all(|wanted| part.guard.iter().any(|c| c.subsumes(wanted)))
    };
    for id in ids {
        let state = proof.state();
        let Ok(new) = state.get(id) else { continue };
        let alike = |&other: &Id| {
            other != id && state[other].target == new.target && state[other].updates == new.updates
        };
        let rivals: Vec<Id> =
            state.outgoing(new.source).iter().copied().filter(alike).take(MAX_RIVALS).collect();
        budget.spend(state.outgoing(new.source).len() + rivals.len() * new.guard.len().pow(2))?;
        for (transition, into) in rivals.into_iter().flat_map(|other| [(id, other), (other, id)]) {
            let state = proof.state();
            let same_mark = state.is_marked(transition) == state.is_marked(into);
            if state.has(transition)
                && state.has(into)
                && same_mark
                && covers(&state[into], &state[transition])
            {
                proof.apply(Step::Absorb { transition, into }, budget)?;
            }
        }
    }
    Ok(())
}

/// How many transitions chaining a location away makes, if that is allowed and worth it.
fn chain_cost(state: &State, location: Location, growth: usize) -> Option<usize> {
    let (incoming, outgoing) = (state.incoming(location), state.outgoing(location));
    let cost = incoming.len() * outgoing.len();
    if cost == 0
        || cost > incoming.len() + outgoing.len() + growth
        || incoming.iter().any(|&id| state[id].source == location)
    {
        return None;
    }
    let most = |ids: &[Id], measure: &dyn Fn(&Transition) -> usize| {
        ids.iter().map(|&id| measure(&state[id])).max().unwrap_or(0)
    };
    let size = |t: &Transition| {
        t.lines.len() / 4 + t.polys().map(|poly| poly.terms().len()).sum::<usize>()
    };
    let degree = |t: &Transition| t.polys().map(|poly| poly.degree() as usize).max().unwrap_or(1);
    let inner = |t: &Transition| {
        t.updates.iter().map(|update| update.1.degree() as usize).fold(1, usize::max)
    };
    let degrees = [most(incoming, &inner), most(outgoing, &degree)];
    let mild = degrees.contains(&1) || degrees[0] * degrees[1] <= MAX_CHAINED_DEGREE as usize;
    (mild && most(incoming, &size) + most(outgoing, &size) <= MAX_CHAINED_SIZE).then_some(cost)
}

/// Chains away the cheapest of the locations first. Returns whether any went.
pub(super) fn chain(
    proof: &mut Proof,
    locations: impl IntoIterator<Item = Location>,
    growth: usize,
    budget: &Budget,
) -> Result<bool, Stop> {
    let mut allowed = vec![false; proof.state().location_count()];
    let mut queue: BinaryHeap<(Reverse<usize>, Location)> =
        locations.into_iter().map(|l| (Reverse(0), l)).collect();
    queue.iter().for_each(|entry| allowed[entry.1.index()] = true);
    let mut changed = false;
    while let Some((Reverse(expected), location)) = queue.pop() {
        let state = proof.state();
        let Some(cost) = chain_cost(state, location, growth) else { continue };
        budget.spend(50)?;
        if cost > expected {
            queue.push((Reverse(cost), location));
            continue;
        }
        let sources = state.incoming(location).iter().map(|&id| state[id].source);
        let neighbours = sources.chain(state.outgoing(location).iter().map(|&id| state[id].target));
        let neighbours: Vec<Location> = neighbours.filter(|l| allowed[l.index()]).collect();
        let first = state.next_id();
        if proof.apply(Step::Chain(location), budget)? {
            budget.spend(500 * cost)?;
            clean(proof, first, budget)?;
            queue.extend(neighbours.into_iter().map(|neighbour| (Reverse(cost), neighbour)));
            changed = true;
        }
    }
    Ok(changed)
}
