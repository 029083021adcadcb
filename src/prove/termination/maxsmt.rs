//! Ranking functions together with the invariants that support them, by Max-SMT (Larraz et al.,
//! "Proving termination of imperative programs using Max-SMT"; Borralleras et al., "Proving
//! termination through conditional termination").

use rustc_hash::FxHashSet;

use super::ranking::{Functions, contexts, rank, templates};
use super::split::split_locations;
use crate::arith::Constraint;
use crate::budget::{Budget, Stop};
use crate::certificate::State;
use crate::prove::Stats;
use crate::prove::component::Component;
use crate::prove::invariants::{Conjecture, Facts, add_facts, discharge, establish};
use crate::prove::proof::Proof;
use crate::prove::simplify::separate;
use crate::solver::Formula;

/// Ranking a transition outweighs a few sample states, but not an entry's initiation.
const RANKED_WEIGHT: u64 = 4;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Demand {
    /// Some transition is ranked or ruled out, by invariants that hold on entry.
    Unconditional,
    /// The same, for some of the states on entry.
    Conditional,
    /// Some transition falls, bounded or not.
    Quasi,
}

fn synthesize(
    state: &State,
    component: &Component,
    size: usize,
    demand: Demand,
    stats: &mut Stats,
    budget: &Budget,
) -> Result<Option<(Facts, Functions)>, Stop> {
    // Invariants must survive the transitions that have lost their marks, too.
    let whole = Component::around(state, component.locations[0]);
    let relevant = whole.relevant(state);
    let mut conjecture = Conjecture::new(state, &whole, &relevant, size, budget)?;
    let rankings = templates(&mut conjecture.engine, component, &component.relevant(state), 1);
    let mut progress: Vec<Formula> = Vec::new();
    for id in &component.transitions {
        let ((edge, disabled), engine) = (&conjecture.edges[id], &mut conjecture.engine);
        let goals = rankings.goals(engine, &conjecture.invariants, edge);
        let terms = engine.terms();
        let (tame, falls) =
            (terms.or([goals.tame, *disabled]), terms.and([goals.tame, goals.decreasing]));
        let ranked = terms.and([falls, goals.bounded]);
        let removed = if demand == Demand::Quasi { falls } else { terms.or([ranked, *disabled]) };
        engine.assert(tame);
        engine.charge(budget)?;
        conjecture.prefer(removed, RANKED_WEIGHT);
        if demand == Demand::Quasi {
            conjecture.prefer(goals.bounded, 1);
        }
        progress.push(removed);
    }
    let progress = conjecture.engine.terms().or(progress);
    conjecture.engine.assert(progress);
    let mut assumptions = conjecture.initiation.clone();
    if demand == Demand::Conditional {
        assumptions.clear();
        conjecture.allow_conditions(budget)?;
    }
    let model = conjecture.solve(&assumptions, rankings.templates(), stats, budget)?;
    Ok(model.map(|model| (conjecture.invariants.instances(&model), rankings.instances(&model))))
}

/// Adds the facts, drops what they rule out, and ranks what the functions then rank.
fn exploit(
    proof: &mut Proof,
    component: &Component,
    facts: Facts,
    functions: Functions,
    budget: &Budget,
) -> Result<bool, Stop> {
    let mut trial = proof.clone();
    add_facts(&mut trial, facts, budget)?;
    let mut seen = FxHashSet::default();
    for &location in &component.locations {
        let unseen = Some(location).filter(|location| !seen.contains(location));
        let Some(part) = unseen.and_then(|at| Component::open_at(trial.state(), at)) else {
            continue;
        };
        seen.extend(part.locations.iter().copied());
        let mut contexts = contexts(
            trial.state(),
            &part,
            &Component::around(trial.state(), part.locations[0]).relevant(trial.state()),
            budget,
        )?;
        let functions = functions.iter().filter(|entry| part.contains(entry.0)).cloned().collect();
        rank(&mut trial, &part, &mut contexts, functions, budget)?;
    }
    let progress = component.transitions.iter().any(|&id| !trial.state().is_marked(id));
    if progress {
        *proof = trial;
    }
    Ok(progress)
}

/// With `size` invariants at each location, which hold on entry.
pub(super) fn rank_with_invariants(
    proof: &mut Proof,
    component: &Component,
    size: usize,
    stats: &mut Stats,
    budget: &Budget,
) -> Result<bool, Stop> {
    match synthesize(proof.state(), component, size, Demand::Unconditional, stats, budget)? {
        Some((facts, functions)) => exploit(proof, component, facts, functions, budget),
        None => Ok(false),
    }
}

/// Proves the condition of a conditional invariant, or else sets the states that meet it apart.
pub(super) fn split_by_condition(
    proof: &mut Proof,
    component: &Component,
    size: usize,
    stats: &mut Stats,
    budget: &Budget,
) -> Result<bool, Stop> {
    let Some((facts, functions)) =
        synthesize(proof.state(), component, size, Demand::Conditional, stats, budget)?
    else {
        return Ok(false);
    };
    let established = budget.attempt(budget.remaining() / 2, |part| {
        establish(proof.state(), facts.clone(), stats, part)
    })?;
    if let Some(all) = established.flatten() {
        return exploit(proof, component, all, functions, budget);
    }
    split_locations(proof, &facts, budget)
}

/// A function that falls but has no bound: where it is negative it stays so, and elsewhere it ranks.
pub(super) fn split_by_quasi_ranking(
    proof: &mut Proof,
    component: &Component,
    stats: &mut Stats,
    budget: &Budget,
) -> Result<bool, Stop> {
    let Some((_, functions)) =
        synthesize(proof.state(), component, 0, Demand::Quasi, stats, budget)?
    else {
        return Ok(false);
    };
    let negative = |(location, phases): (_, Vec<_>)| {
        (location, phases.into_iter().map(|f| Constraint::non_negative(f).opposite()).collect())
    };
    split_locations(proof, &functions.into_iter().map(negative).collect(), budget)
}

/// Shows that the loop is never entered, the way `verify` shows that an assertion never fails.
pub(super) fn rule_out(
    proof: &mut Proof,
    component: &Component,
    stats: &mut Stats,
    budget: &Budget,
) -> Result<bool, Stop> {
    let entries = Component::around(proof.state(), component.locations[0]).entries(proof.state());
    let duties = entries.iter().map(|&id| (id, Constraint::truth(false))).collect();
    let Some(facts) = discharge(proof.state(), duties, stats, budget)? else { return Ok(false) };
    let mut trial = proof.clone();
    add_facts(&mut trial, facts, budget)?;
    separate(&mut trial, budget)?;
    let unreachable = entries.iter().all(|&id| !trial.state().has(id))
        && !trial.state().has(component.transitions[0]);
    if unreachable {
        *proof = trial;
    }
    Ok(unreachable)
}
