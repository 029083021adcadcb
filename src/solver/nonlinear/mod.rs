//! Non-linear integer arithmetic by case splitting: Borralleras, Larraz, Rodríguez-Carbonell,
//! Oliveras and Rubio, "Incomplete SMT techniques for solving non-linear formulas over the integers".
//!
//! `linearize` gives each product a case for every value in the artificial `domain` of one of its
//! variables. `search` looks for models inside the domains, and enlarges them when there is none.

mod domain;
mod linearize;
mod search;

pub(crate) use linearize::Linearization;
pub(crate) use search::{Goal, Search};
