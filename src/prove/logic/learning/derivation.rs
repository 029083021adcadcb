//! What the search keeps of how it found each lemma.

use super::atoms::Lit;

/// Why a literal holds.
#[derive(Clone, Copy)]
pub(super) enum Reason {
    Decision,
    /// The hypothesis at this position, or with `true` the other half of that equation.
    Hypothesis(usize, bool),
    /// A tighter bound on the same form.
    Bound(Lit),
    /// All other sides of this conjunction hold.
    Cube(usize),
}

/// Literals that hold, and cannot.
pub(super) enum Conflict {
    Cube(usize),
    Sum(Vec<(Lit, crate::arith::Rational)>),
}

/// How a conflict follows from the sides of a lemma, and the facts: the literals of level 0.
pub(super) struct Derivation {
    /// How many facts there were.
    pub facts: usize,
    pub implied: Vec<(Lit, Reason)>,
    pub conflict: Conflict,
}
