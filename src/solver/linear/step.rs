//! What the methods for integers can find.

use crate::arith::{Monomial, Poly, Rational};
use crate::solver::sat::Lit;

pub(crate) enum IntegerStep {
    /// An integer point within the asserted bounds.
    Point(Vec<(Monomial, Rational)>),
    /// Either `poly >= 0` or not.
    Branch(Poly),
    /// The literals imply `poly >= 0`, which the current point violates.
    Lemma(Vec<Lit>, Poly),
}
