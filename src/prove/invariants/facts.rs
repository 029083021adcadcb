//! What facts are sought about, and how they enter a proof.

use fixedbitset::FixedBitSet;

use super::Facts;
use crate::budget::{Budget, Stop};
use crate::certificate::{State, Step};
use crate::program::{Transition, live_variables};
use crate::prove::proof::Proof;
use crate::prove::simplify::drop_impossible;

/// By location, the variables that invariants are sought for.
pub(super) fn wanted_variables(state: &State) -> Vec<FixedBitSet> {
    let transitions: Vec<&Transition> = state.transitions().map(|entry| entry.1).collect();
    let mut wanted = live_variables(state.width, state.location_count(), &transitions);
    wanted.iter_mut().filter(|_| state.keeps_states).for_each(|set| set.insert_range(..));
    wanted
}

/// Adds facts, and drops the transitions that they rule out. Returns whether there were any.
pub(in crate::prove) fn add_facts(
    proof: &mut Proof,
    mut facts: Facts,
    budget: &Budget,
) -> Result<bool, Stop> {
    facts.retain(|entry| !entry.1.is_empty());
    let affected =
        facts.iter().flat_map(|entry| proof.state().outgoing(entry.0)).copied().collect();
    if facts.is_empty() || !proof.apply(Step::Invariants(facts), budget)? {
        return Ok(false);
    }
    drop_impossible(proof, affected, budget).map(|_| true)
}
