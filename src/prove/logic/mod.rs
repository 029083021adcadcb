//! Reasoning about conjunctions of constraints, for every technique.
//!
//! A `context` answers questions with the simplex, and logs each inference that it makes. The
//! `refuter` is the same context with case splits, so what the search believes can be certified.
//! `learning` refutes the claims about regions, which have too many cases for that.

mod context;
mod learning;
mod lemmas;
mod points;
mod project;
mod refuter;
mod trim;

pub(super) use context::Context;
pub(super) use learning::refute_by_learning;
pub(super) use points::find_point;
pub(super) use project::{image, project};
pub(super) use refuter::{covers, refute};
