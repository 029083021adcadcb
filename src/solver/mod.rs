//! The Max-SMT(NIA) engine. It knows nothing of programs.
//!
//! From the bottom up: `term` and `sat`; `linear`; `smt`, which joins those three; `optimize`;
//! `nonlinear`; [`Engine`], which is the whole; and `exists_forall`, which writes formulas for it.

mod engine;
mod exists_forall;
mod linear;
mod nonlinear;
mod optimize;
mod sat;
mod smt;
mod term;
#[cfg(test)]
mod tests;

pub(crate) use engine::{Engine, Solution, Status};
pub(crate) use exists_forall::{Form, Multiplier, Row, Sign};
pub(crate) use linear::{Farkas, Lattice, System};
pub(crate) use term::{Formula, Model};

/// What an engine has done so far.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Counters {
    pub enlargements: u64,
}
