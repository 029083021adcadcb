//! Splitting locations by a condition on the state.

use std::collections::BTreeMap;

use crate::arith::Constraint;
use crate::budget::{Budget, Stop};
use crate::certificate::{Id, Redirect, State, Step};
use crate::program::Location;
use crate::prove::invariants::Facts;
use crate::prove::logic::Context;
use crate::prove::proof::Proof;
use crate::prove::simplify::drop_impossible;

enum Outcome {
    Holds,
    Fails,
    /// It depends on this, over the transition's own variables.
    Open(Constraint),
}

fn outcome(
    state: &State,
    id: Id,
    condition: &[Constraint],
    budget: &Budget,
) -> Result<Outcome, Stop> {
    let mut context = Context::of_step(&state[id], state.facts(state[id].source), budget)?;
    let mut open = None;
    for atom in condition {
        let goal = state[id].before(atom).ok_or(Stop::Exhausted)?;
        if context.entails(&goal.opposite(), budget)? {
            return Ok(Outcome::Fails);
        } else if !context.entails(&goal, budget)? {
            open.get_or_insert(goal);
        }
    }
    Ok(open.map_or(Outcome::Holds, Outcome::Open))
}

/// Gives each location a copy for the states that satisfy its inequalities. The others stay.
pub(in crate::prove) fn split_locations(
    proof: &mut Proof,
    conditions: &Facts,
    budget: &Budget,
) -> Result<bool, Stop> {
    let first_copy = proof.state().location_count();
    let copy_of: BTreeMap<Location, Location> = conditions
        .iter()
        .enumerate()
        .map(|(index, entry)| (entry.0, Location::new(first_copy + index)))
        .collect();
    let mut redirects = Vec::new();
    for (location, condition) in conditions {
        let mut pending: Vec<(Id, usize)> =
            proof.state().incoming(*location).iter().map(|&id| (id, 0)).collect();
        while let Some((transition, splits)) = pending.pop() {
            let (source, first) = (proof.state()[transition].source, proof.state().next_id());
            match outcome(proof.state(), transition, condition, budget)? {
                Outcome::Fails => {}
                Outcome::Holds => {
                    let sources = [source].into_iter().chain(copy_of.get(&source).copied());
                    redirects.extend(sources.map(|from| Redirect {
                        from,
                        transition,
                        to: copy_of[location],
                    }));
                }
                Outcome::Open(by) => {
                    if splits == condition.len()
                        || !proof.apply(Step::Split { transition, by }, budget)?
                    {
                        return Ok(false);
                    }
                    pending.extend(
                        (first.0..proof.state().next_id().0).map(|id| (Id(id), splits + 1)),
                    );
                }
            }
        }
    }
    let mut facts: Facts = Vec::new();
    for (location, condition) in conditions {
        facts.push((copy_of[location], condition.clone()));
        match &condition[..] {
            [] => facts.push((*location, vec![Constraint::truth(false)])),
            [only] => facts.push((*location, vec![only.opposite()])),
            _ => {}
        }
    }
    facts.retain(|entry| !entry.1.is_empty());
    let copies = conditions.iter().map(|entry| entry.0).collect();
    if !proof.apply(Step::Refine { copies, redirects }, budget)?
        || !proof.apply(Step::Invariants(facts), budget)?
    {
        return Ok(false);
    }
    let affected = copy_of
        .iter()
        .flat_map(|(&original, &copy)| [original, copy])
        .flat_map(|l| proof.state().outgoing(l));
    let affected = affected.copied().collect();
    drop_impossible(proof, affected, budget).map(|_| true)
}
