//! Invariants: cheap ones by abstract interpretation, and needed ones by Max-SMT.

mod establish;
mod flow;
mod hull;

pub(super) use establish::{Conjecture, Facts, establish, knowledge};
pub(super) use flow::add_cheap_invariants;
