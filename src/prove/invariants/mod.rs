//! Invariants: cheap ones by abstract interpretation (`flow`, `congruence`) and from samples
//! (`polynomial`), needed ones by Max-SMT (`establish`), and those for people to read (`catalogue`).

pub(super) mod catalogue;
mod congruence;
mod establish;
mod flow;
mod hull;
pub(super) mod polyhedra;
mod polynomial;

use fixedbitset::FixedBitSet;

use super::proof::Proof;
use super::simplify::drop_impossible;
use crate::budget::{Budget, Stop};
use crate::certificate::{State, Step};
use crate::program::{Transition, live_variables};
pub(super) use establish::{Conjecture, Facts, discharge, establish, knowledge};
pub(super) use flow::add_cheap_invariants;

/// By location, the variables that invariants are sought for.
fn wanted_variables(state: &State) -> Vec<FixedBitSet> {
    let transitions: Vec<&Transition> = state.transitions().map(|entry| entry.1).collect();
    let mut wanted = live_variables(state.width, state.location_count(), &transitions);
    wanted.iter_mut().filter(|_| state.keeps_states).for_each(|set| set.insert_range(..));
    wanted
}

/// Adds facts, and drops the transitions that they rule out. Returns whether there were any.
pub(super) fn add_facts(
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

pub(super) fn add_congruences(proof: &mut Proof, budget: &Budget) -> Result<bool, Stop> {
    let facts = congruence::congruences(proof.state(), &wanted_variables(proof.state()), budget)?;
    add_facts(proof, facts, budget)
}

pub(super) fn add_polynomial_equations(proof: &mut Proof, budget: &Budget) -> Result<bool, Stop> {
    let facts = polynomial::equations(proof.state(), &wanted_variables(proof.state()), budget)?;
    add_facts(proof, facts, budget)
}
