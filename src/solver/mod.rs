//! The Max-SMT solver for integer and real arithmetic, with products and with `forall`.
//!
//! ```
//! use synth::solver::{Solver, Status};
//!
//! let mut solver = Solver::new();
//! let (x, y) = (solver.int(), solver.int());
//! solver.assert((&x * &y).equals(12) & x.gt(1) & y.gt(1))?;
//! solver.assert_soft(x.ge(5), 2)?;
//! solver.assert_soft(y.ge(3), 1)?;
//!
//! let solution = solver.check();
//! assert_eq!(solution.status(), Status::Sat);
//! let model = solution.model().expect("Sat has a model");
//! assert_eq!(model.value(&x)?.as_i64(), Some(6));
//! assert_eq!(solution.cost().expect("there are soft assertions").high, 1.into());
//! # Ok::<(), synth::solver::Error>(())
//! ```
//!
//! [`Solver`] holds the assertions, [`Term`] builds them, [`Options`] sets limits and methods, and a
//! [`Solution`] is what a check finds. The crate's `examples` folder goes further.

// The layers are in `docs/architecture.md`, and `tests/layers/` enforces them.
mod alternation;
mod api;
mod engine;
mod exists_forall;
mod formula;
mod linear;
mod lower;
mod nonlinear;
mod optimize;
mod portfolio;
mod projection;
mod sat;
mod smt;
mod term;
#[cfg(test)]
mod tests;

pub use crate::arith::Rational;
pub use crate::arith::algebra::Algebraic;
pub use api::Solver;
pub(crate) use engine::Engine;
#[cfg(test)]
pub(crate) use engine::Outcome;
pub(crate) use exists_forall::{Form, Multiplier, Row};
pub(crate) use formula::{Assignment, Formula, Sign};
pub(crate) use linear::{Farkas, Lattice, System};
pub use portfolio::{Interval, Objective, Solution, Status};
pub(crate) use projection::{Literal, Remainder, modulo, project};
pub use term::{
    Branching, DomainCost, Error, Extended, Function, Model, NiaStrategy, NraStrategy, Options,
    Priority, SearchMode, Sort, Term, Value,
};
