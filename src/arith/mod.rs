//! Exact arithmetic: rationals, polynomials over them, and constraints over the integers.
//!
//! The checker trusts this folder.

mod constraint;
mod monomial;
mod notation;
mod poly;
mod rational;

pub(crate) use constraint::{Constraint, Relation};
pub(crate) use monomial::{Monomial, Var};
pub(crate) use poly::{MAX_DEGREE, Poly};
pub use rational::Rational;
