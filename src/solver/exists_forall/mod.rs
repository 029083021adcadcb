//! Exists-forall constraints: clauses that are linear in universally quantified reals, with
//! coefficients that are polynomials in the solver's variables.
//!
//! A clause is given as the conjunction of [`Row`]s that must have no solution. `motzkin` turns that
//! into a quantifier-free formula, which is then asserted, hard or soft, like any other.

mod form;
mod motzkin;

pub(crate) use form::{Form, Multiplier, Row};
