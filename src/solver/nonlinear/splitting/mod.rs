//! Case splitting: Borralleras, Larraz, Rodríguez-Carbonell, Oliveras and Rubio, "Incomplete SMT
//! techniques for solving non-linear formulas over the integers".
//!
//! `linearize` gives each product `cases` for every value in the artificial `domain` of one of its
//! variables. `enlarge` looks for models inside the domains, and changes them when there is none.

mod cases;
mod domain;
mod enlarge;
mod linearize;

pub(super) use linearize::Linearization;
