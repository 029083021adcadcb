//! What a term becomes.

use std::sync::Arc;

use crate::arith::Poly;
use crate::solver::formula::Formula;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct ChoiceId(pub usize);

#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) enum Lowered {
    Formula(Formula),
    Poly(Arc<Poly>),
    /// An `ite` with constants at all its leaves.
    Choice(ChoiceId),
}

impl From<Poly> for Lowered {
    fn from(poly: Poly) -> Lowered {
        Lowered::Poly(Arc::new(poly))
    }
}

pub(super) fn as_formula(value: &Lowered) -> Formula {
    match value {
        Lowered::Formula(formula) => *formula,
        _ => unreachable!("sorts are checked when terms are built"),
    }
}
