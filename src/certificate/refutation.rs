//! Proofs that constraints have no integer solution.
//!
//! A refutation works on a stack that starts as the claim's hypotheses. Each inference pushes a
//! constraint that follows from those below it. A false one closes the current case.

use serde::{Deserialize, Serialize};

use super::Claim;
use crate::arith::{Constraint, Poly, Rational, Relation};

/// Numbers are positions on the stack.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub(crate) enum Inference {
    /// A weighted sum, rounded. Only equations may have negative weights.
    Sum(Vec<(usize, Rational)>),
    Product(usize, usize),
    /// An equation times any polynomial.
    Multiple(usize, Poly),
    /// `p * p >= 0`.
    Square(Poly),
    /// `p * (p - 1) >= 0`, for integer coefficients.
    Consecutive(Poly),
    /// Assumes an inequality. When that case is closed, its negation takes its place.
    Split(Constraint),
    /// False, because this one of the claim's excluded conjunctions is on the stack.
    Excluded(usize),
}

impl Inference {
    /// What is pushed, or `None` if the inference is not allowed.
    pub fn conclude(
        &self,
        stack: &[Constraint],
        excluded: &[Vec<Constraint>],
    ) -> Option<Constraint> {
        match self {
            Inference::Sum(parts) => {
                let (mut relation, mut polys) = (Relation::Zero, Vec::with_capacity(parts.len()));
                for (position, weight) in parts {
                    let part = stack
                        .get(*position)
                        .filter(|c| c.is_equation() || !weight.is_negative())?;
                    relation = if part.is_equation() { relation } else { Relation::NonNegative };
                    polys.push((weight.clone(), part.poly()));
                }
                Some(Constraint::new(Poly::combination(polys), relation))
            }
            Inference::Product(left, right) => {
                let (left, right) = (stack.get(*left)?, stack.get(*right)?);
                let relation = if left.is_equation() { Relation::Zero } else { right.relation() };
                Some(Constraint::new(left.poly().checked_mul(right.poly())?, relation))
            }
            Inference::Multiple(position, factor) => {
                let equation = stack.get(*position).filter(|c| c.is_equation())?;
                Some(Constraint::zero(equation.poly().checked_mul(factor)?))
            }
            Inference::Square(poly) => Some(Constraint::non_negative(poly.checked_mul(poly)?)),
            Inference::Consecutive(poly) if poly.is_integral() => {
                Some(Constraint::non_negative(poly.checked_mul(&poly.clone().plus(-1))?))
            }
            Inference::Consecutive(_) => None,
            Inference::Split(case) => (!case.is_equation()).then(|| case.clone()),
            Inference::Excluded(index) => {
                let present =
                    |wanted| stack.iter().any(|known: &Constraint| known.subsumes(wanted));
                excluded.get(*index)?.iter().all(present).then(|| Constraint::truth(false))
            }
        }
    }
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Refutation(pub Vec<Inference>);

impl Refutation {
    pub fn refutes(&self, claim: &Claim) -> bool {
        let (mut stack, mut open_splits) = (claim.hypotheses(), Vec::new());
        for inference in &self.0 {
            let Some(conclusion) = inference.conclude(&stack, claim.excluded) else { return false };
            if matches!(inference, Inference::Split(_)) {
                open_splits.push(stack.len());
            } else if conclusion.is_false() {
                let Some(position) = open_splits.pop() else { return true };
                stack.truncate(position + 1);
                stack[position] = stack[position].opposite();
                continue;
            }
            stack.push(conclusion);
        }
        false
    }
}
