//! Splitting a transition by the sign of a chosen factor, such as the quotient of `x / y`.

use crate::arith::{Constraint, Monomial, Poly};
use crate::budget::{Budget, Stop};
use crate::certificate::{Id, State, Step};
use crate::prove::component::Component;
use crate::prove::logic::Context;
use crate::prove::proof::Proof;
use crate::prove::simplify::clean;

/// Lemmas for a product need a bound on each factor. This is one that a guard's choice lacks.
fn missing_bound(state: &State, id: Id, budget: &Budget) -> Result<Option<Constraint>, Stop> {
    let step = &state[id];
    let products = step.guard.iter().flat_map(|constraint| constraint.poly().products());
    for var in products.flat_map(Monomial::vars).filter(|var| var.index() >= state.width) {
        let mut context = Context::new(state.premises(step.source, &step.guard).all());
        let value = Poly::from(var);
        if context.least(&value, budget)?.is_none() && context.least(&-&value, budget)?.is_none() {
            return Ok(Some(Constraint::non_negative(value)));
        }
    }
    Ok(None)
}

pub(super) fn split_by_factors(
    proof: &mut Proof,
    component: &Component,
    budget: &Budget,
) -> Result<bool, Stop> {
    let first = proof.state().next_id();
    for &transition in &component.transitions {
        if let Some(by) = missing_bound(proof.state(), transition, budget)? {
            proof.apply(Step::Split { transition, by }, budget)?;
        }
    }
    let changed = proof.state().next_id() != first;
    clean(proof, first, budget).map(|()| changed)
}
