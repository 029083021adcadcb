//! The ways to misuse the solver.

use super::Sort;
use crate::budget::Stop;

/// A misuse of the solver, or a value that it cannot give. The call that returns it has changed nothing.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A term stands where another sort is needed.
    #[error("expected a term of sort {expected}, found one of sort {found}")]
    WrongSort {
        /// What is needed there.
        expected: Sort,
        /// What was given.
        found: Sort,
    },
    /// A function is applied to too many or too few arguments.
    #[error("expected {expected} arguments, found {found}")]
    WrongArity {
        /// How many it takes.
        expected: usize,
        /// How many were given.
        found: usize,
    },
    /// A term has a variable or a function of another solver.
    #[error("the term belongs to another solver")]
    ForeignTerm,
    /// A quantifier is asked to bind something that is no variable.
    #[error("only variables can be quantified")]
    NotAVariable,
    /// An objective is asked to be the greatest or the least of no terms.
    #[error("the objective has no terms")]
    NoTerms,
    /// `pop` has no `push` to match.
    #[error("there is no scope to pop")]
    NothingToPop,
    /// The objective is another solver's, or its scope has been popped.
    #[error("the solver has no such objective")]
    UnknownObjective,
    /// Quantifiers nest more than 128 deep, or a value has millions of digits.
    #[error("quantifiers nest too deep, or a number is too large")]
    TooLarge,
    /// The truth of a quantified term in a model could not be decided.
    #[error("the quantifier could not be decided")]
    Undecided,
    /// The search for a value ran into a limit of the [`Options`](super::Options).
    #[error("{0}")]
    Stopped(Stop),
}

impl Error {
    pub(crate) fn from_stop(stop: Stop) -> Error {
        if stop == Stop::Exhausted { Error::TooLarge } else { Error::Stopped(stop) }
    }
}
