//! Exact arithmetic: rationals, polynomials over them, and constraints over the integers.
//!
//! The checker trusts this folder, but for `algebra`, which only the solver uses.

pub(crate) mod algebra;
mod constraint;
mod monomial;
mod notation;
mod poly;
mod rational;

pub(crate) use constraint::{Constraint, Relation};
pub(crate) use monomial::{Monomial, Var};
pub(crate) use poly::{MAX_DEGREE, Poly};
pub use rational::Rational;
