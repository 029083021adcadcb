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

// From the bottom up: `term` and `sat`; `linear`; `smt`, which joins those three; `optimize`;
// `nonlinear` and `coverings`; `engine`, which is one whole search; `objectives`, which repeats it; `exists_forall` and `lower`, which write
// formulas for it; and `api`. `projection` needs none of them.
mod api;
mod coverings;
mod engine;
mod exists_forall;
mod linear;
mod lower;
mod nonlinear;
mod objectives;
mod optimize;
mod projection;
mod sat;
mod smt;
mod term;
#[cfg(test)]
mod tests;

pub use crate::arith::Rational;
pub use crate::arith::algebra::Algebraic;
pub use api::{
    DomainCost, Error, Function, Interval, Model, NiaStrategy, NraStrategy, Objective, Options,
    Priority, Solution, Solver, Sort, Status, Term, Value,
};
pub(crate) use engine::Engine;
#[cfg(test)]
pub(crate) use engine::Outcome;
pub(crate) use exists_forall::{Form, Multiplier, Row, Sign};
pub use linear::Branching;
pub(crate) use linear::{Farkas, Lattice, System};
pub use objectives::SearchMode;
pub use optimize::Extended;
pub(crate) use projection::{Literal, Remainder, modulo, project};
pub(crate) use term::{Assignment, Formula};

/// What an engine has done so far.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Counters {
    pub enlargements: u64,
    pub refinements: u64,
}
