//! Invariants: cheap ones by abstract interpretation (`flow`, `congruence`) and from samples
//! (`polynomial`), needed ones by Max-SMT (`establish`), and those for people to read (`catalogue`).

pub(super) mod catalogue;
mod congruence;
mod establish;
mod facts;
mod flow;
mod hull;
pub(super) mod polyhedra;
mod polynomial;

use super::proof::Proof;
use crate::budget::{Budget, Stop};
pub(super) use establish::{Conjecture, Facts, discharge, establish, knowledge};
pub(super) use facts::add_facts;
use facts::wanted_variables;
pub(super) use flow::add_cheap_invariants;

pub(super) fn add_congruences(proof: &mut Proof, budget: &Budget) -> Result<bool, Stop> {
    let facts = congruence::congruences(proof.state(), &wanted_variables(proof.state()), budget)?;
    add_facts(proof, facts, budget)
}

pub(super) fn add_polynomial_equations(proof: &mut Proof, budget: &Budget) -> Result<bool, Stop> {
    let facts = polynomial::equations(proof.state(), &wanted_variables(proof.state()), budget)?;
    add_facts(proof, facts, budget)
}
