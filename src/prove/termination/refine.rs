//! Control-flow refinement: copies of locations that remember how they were reached (Doménech,
//! Gallagher and Genaim, "Control-flow refinement by partial evaluation").

use std::collections::{BTreeMap, BTreeSet};

use itertools::Itertools;

use crate::arith::{Constraint, Var};
use crate::budget::{Budget, Stop};
use crate::certificate::{Id, Redirect, State, Step};
use crate::program::{Liveness, Location};
use crate::prove::component::Component;
use crate::prove::logic::{Context, image, project};
use crate::prove::proof::Proof;
use crate::prove::simplify::{chain, drop_impossible};

/// Copies of a location that refinement may make, on average and beyond that.
const COPIES_PER_LOCATION: usize = 8;
const SPARE_COPIES: usize = 40;
const MAX_PROPERTIES: usize = 60;
/// Thorough chaining may add this many transitions at a location.
const THOROUGH_GROWTH: usize = 60;
/// Unrolling squares the number of transitions.
const MAX_UNROLLED: usize = 8;

/// A copy is told from the others of its location by a key, and knows some facts.
type Version<K> = (K, Vec<Constraint>);

/// Unfolds the component from its entries. `successor` gives the version of the target that a
/// transition leads to from a version of its source, or `None` if it is impossible there.
fn unfold<K: Ord + Clone>(
    proof: &mut Proof,
    component: &Component,
    mut successor: impl FnMut(&State, Id, Option<&Version<K>>) -> Result<Option<Version<K>>, Stop>,
    budget: &Budget,
) -> Result<Option<Vec<Location>>, Stop> {
    let state = proof.state();
    let first_copy = state.location_count();
    let mut versions: Vec<(Location, Version<K>)> = Vec::new();
    let mut numbers: BTreeMap<(Location, Version<K>), Location> = BTreeMap::new();
    let mut redirects = Vec::new();
    let entries =
        component.entries(state).into_iter().filter(|&id| !component.contains(state[id].source));
    let mut pending: Vec<(Id, Option<usize>)> = entries.map(|id| (id, None)).collect();
    while let Some((transition, source)) = pending.pop() {
        let Some(version) = successor(state, transition, source.map(|index| &versions[index].1))?
        else {
            continue;
        };
        let target = state[transition].target;
        let to = *numbers.entry((target, version)).or_insert_with_key(|key| {
            let onward =
                state.outgoing(target).iter().filter(|&&id| component.contains(state[id].target));
            pending.extend(onward.map(|&id| (id, Some(versions.len()))));
            versions.push(key.clone());
            Location::new(first_copy + versions.len() - 1)
        });
        let from =
            source.map_or(state[transition].source, |index| Location::new(first_copy + index));
        redirects.push(Redirect { from, transition, to });
        if versions.len() > COPIES_PER_LOCATION * component.locations.len() + SPARE_COPIES {
            return Ok(None);
        }
    }
    if versions.len() <= component.locations.len()
        && versions.iter().all(|version| version.1.1.is_empty())
    {
        return Ok(None);
    }
    let (copies, versions): (Vec<Location>, Vec<Version<K>>) = versions.into_iter().unzip();
    let new: Vec<Location> =
        (0..copies.len()).map(|index| Location::new(first_copy + index)).collect();
    let facts: Vec<_> = new
        .iter()
        .copied()
        .zip(versions.into_iter().map(|v| v.1))
        .filter(|entry| !entry.1.is_empty())
        .collect();
    if !proof.apply(Step::Refine { copies, redirects }, budget)?
        || !facts.is_empty() && !proof.apply(Step::Invariants(facts), budget)?
    {
        return Ok(None);
    }
    let affected =
        new.iter().flat_map(|&location| proof.state().outgoing(location)).copied().collect();
    drop_impossible(proof, affected, budget)?;
    proof.apply(Step::Prune, budget)?;
    Ok(Some(new))
}

/// A copy for each set of guard atoms, and their negations, that is known to hold.
pub(in crate::prove) fn by_guards(
    proof: &mut Proof,
    component: &Component,
    budget: &Budget,
) -> Result<bool, Stop> {
    let state = proof.state();
    let relevant = component.relevant(state);
    let mut atoms: BTreeSet<Constraint> = BTreeSet::new();
    for step in component.steps(state) {
        let at_target = |var: Var| relevant[step.target].contains(var.index());
        let before = project(step.guard.clone(), |var| var.index() < state.width, budget)?;
        let after = image(step, &step.guard, state.width, at_target, budget)?;
        atoms.extend(before.iter().chain(&after).flat_map(Constraint::inequalities));
    }
    let mut properties: Vec<Constraint> =
        atoms.iter().flat_map(|atom| [atom.clone(), atom.opposite()]).collect();
    properties.sort_by_key(|property| property.poly().terms().len());
    properties.truncate(MAX_PROPERTIES);
    let whole = Component::around(state, component.locations[0]);
    if by_properties(proof, &whole, &properties, &relevant, budget)? {
        return Ok(true);
    }
    // Relations among many variables can ask for too many copies, where bounds alone would do.
    let all = properties.len();
    properties.retain(|property| property.vars().all_equal());
    Ok(properties.len() < all && by_properties(proof, &whole, &properties, &relevant, budget)?)
}

fn by_properties(
    proof: &mut Proof,
    whole: &Component,
    properties: &[Constraint],
    relevant: &Liveness,
    budget: &Budget,
) -> Result<bool, Stop> {
    let successor = |state: &State, id: Id, source: Option<&Version<()>>| {
        let (step, own) = (&state[id], source.map_or(&[][..], |version| &version.1));
        let mut context =
            Context::of_step(step, own.iter().chain(state.facts(step.source)), budget)?;
        if !context.is_feasible(budget)? {
            return Ok(None);
        }
        let mut holding = Vec::new();
        for property in properties
            .iter()
            .filter(|p| p.vars().all(|var| relevant[step.target].contains(var.index())))
        {
            if step.before(property).map_or(Ok(false), |goal| context.entails(&goal, budget))? {
                holding.push(property.clone());
            }
        }
        crate::program::merge_parallel(&mut holding);
        Ok(Some(((), holding)))
    };
    Ok(unfold(proof, whole, successor, budget)?.is_some())
}

/// A copy for each transition that leads to a location, which knows what that transition ensures.
pub(in crate::prove) fn by_last_step(
    proof: &mut Proof,
    component: &Component,
    budget: &Budget,
) -> Result<bool, Stop> {
    let whole = Component::around(proof.state(), component.locations[0]);
    let relevant = whole.relevant(proof.state());
    let mut ensured: BTreeMap<Id, Vec<Constraint>> = BTreeMap::new();
    for &id in whole.transitions.iter().chain(&whole.entries(proof.state())) {
        let (state, step) = (proof.state(), &proof.state()[id]);
        let mut context = Context::of_step(step, state.facts(step.source), budget)?;
        let mut facts = image(
            step,
            context.constraints(),
            state.width,
            |var| relevant[step.target].contains(var.index()),
            budget,
        )?;
        facts.retain(|fact| {
            step.before(fact).is_some_and(|goal| context.entails(&goal, budget) == Ok(true))
        });
        ensured.insert(id, facts);
    }
    let successor =
        |_: &State, id: Id, _: Option<&Version<Id>>| Ok(Some((id, ensured[&id].clone())));
    Ok(unfold(proof, &whole, successor, budget)?.is_some())
}

/// Takes the steps of a small component two at a time.
pub(in crate::prove) fn unroll(
    proof: &mut Proof,
    component: &Component,
    budget: &Budget,
) -> Result<bool, Stop> {
    let whole = Component::around(proof.state(), component.locations[0]);
    if whole.transitions.len() > MAX_UNROLLED {
        return Ok(false);
    }
    let successor = |_: &State, _: Id, source: Option<&Version<bool>>| {
        Ok(Some((source.is_some_and(|v| !v.0), Vec::new())))
    };
    match unfold(proof, &whole, successor, budget)? {
        Some(_) if proof.state().keeps_states => Ok(true),
        Some(copies) => chain(proof, copies, THOROUGH_GROWTH, budget),
        None => Ok(false),
    }
}

/// Chains away the locations that simplification left because the program would grow.
pub(super) fn chain_fully(
    proof: &mut Proof,
    component: &Component,
    budget: &Budget,
) -> Result<bool, Stop> {
    chain(proof, component.locations.iter().copied(), THOROUGH_GROWTH, budget)
}
