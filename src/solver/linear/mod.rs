//! Linear arithmetic: a simplex, the theory that joins it to the SAT core, and integer reasoning.
//!
//! A product of variables is just another column here. That is the linear abstraction on which
//! `nonlinear` builds.

mod branch;
mod cube;
mod cuts;
mod delta;
mod forms;
mod integer;
mod lattice;
mod propagation;
mod simplex;
mod step;
mod theory;

pub(crate) use branch::Minimum;
pub(crate) use delta::Delta;
pub(crate) use forms::System;
pub(crate) use integer::IntegerSearch;
pub(crate) use lattice::Lattice;
pub(crate) use simplex::{Farkas, Side};
pub(crate) use step::IntegerStep;
pub(crate) use theory::Arithmetic;
