//! What the user has asserted, and wants optimized.

use super::Objective;
use crate::arith::Rational;
use crate::solver::term::{Identity, Term};

#[derive(Clone)]
pub(crate) enum Aim {
    Soft,
    /// The least value of the greatest term, and the other way round.
    Least(Vec<Term>),
    Greatest(Vec<Term>),
}

/// What one `push` holds.
#[derive(Clone)]
pub(crate) struct Scope {
    pub identity: Identity,
    pub assertions: Vec<Term>,
    pub objectives: Vec<(Objective, Aim)>,
    pub soft: Vec<(Objective, Term, Rational)>,
}

impl Scope {
    pub fn new() -> Scope {
        Scope {
            identity: Identity::new(),
            assertions: Vec::new(),
            objectives: Vec::new(),
            soft: Vec::new(),
        }
    }
}
