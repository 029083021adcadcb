//! The prover. `portfolio` runs the search for YES (`termination`) beside the search for NO
//! (`nontermination`), on a program that `simplify` has made small. Both build a `proof` out of the
//! checker's own steps, and reason through `logic`.

mod clauses;
mod component;
mod invariants;
mod logic;
mod nontermination;
pub(crate) mod one_loop;
mod options;
mod outcome;
mod pdr;
mod portfolio;
mod precondition;
mod procedures;
mod proof;
mod safety;
mod side;
mod simplify;
mod stats;
mod termination;

use crate::certificate::Goal;
use crate::program::Program;
pub use options::{Options, Technique};
pub use outcome::Outcome;
pub(crate) use outcome::{Finding, Left, OpenLoop};
pub use safety::Assertions;
pub use stats::Stats;

/// Tries to prove that every run of the program ends, or that one does not. Without a limit in the
/// options, the search may go on for ever.
pub fn prove(program: &Program, options: &Options) -> Outcome {
    portfolio::run(program, Goal::Termination, options, |proof, options| {
        procedures::Summarizing::new(proof, options, termination::Termination::new)
    })
}

/// Tries to prove that no run breaks an assertion, or that one does. Without a limit in the options,
/// the search may go on for ever.
pub fn verify(program: &Program, options: &Options) -> Outcome {
    portfolio::run(program, Goal::Safety, options, |proof, options| {
        procedures::Summarizing::new(proof, options, safety::Safety::new)
    })
}

/// Finds invariants for every location, which [`Outcome::invariants`] lists.
pub fn invariants(program: &Program, options: &Options) -> Outcome {
    invariants::catalogue::run(program, options)
}

/// Finds a condition on the start under which every run ends, which [`Outcome::precondition`] gives.
pub fn precondition(program: &Program, options: &Options) -> Outcome {
    precondition::run(program, options)
}
