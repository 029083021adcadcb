//! Templates for ranking functions and invariants, and their conditions as exists-forall clauses
//! (Larraz, Oliveras, Rodríguez-Carbonell and Rubio, "Proving termination of imperative programs
//! using Max-SMT").
//!
//! The unknown coefficients are reals. Where an invariant is a premise its multiplier is an integer,
//! so the products are of the kind that the engine splits into cases.

mod invariant;
mod linear;
mod ranking;

use crate::arith::Constraint;
use crate::program::Transition;
use crate::solver::Row;
pub(crate) use invariant::Invariants;
pub(crate) use linear::{Template, smallest_model};
pub(crate) use ranking::Rankings;

/// A transition, and all that is known when it is taken.
pub(crate) struct Edge<'a> {
    pub transition: &'a Transition,
    pub known: Vec<Row>,
}

impl<'a> Edge<'a> {
    pub fn new(transition: &'a Transition, known: &[Constraint]) -> Self {
        Edge { transition, known: known.iter().map(Row::from).collect() }
    }
}
