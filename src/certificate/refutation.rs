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
    /// Assumes a conjunction, outside any case. When that case is closed, it is excluded too.
    Lemma(Vec<Constraint>),
    /// An excluded conjunction, and for each of its sides where that is on the stack. The negation of
    /// the one side that has no position follows, or else false.
    Unit(usize, Vec<Option<usize>>),
}

impl Inference {
    /// What is pushed, or `None` if the inference is not allowed.
    pub fn conclude(&self, stack: &[Constraint], excluded: &[&[Constraint]]) -> Option<Constraint> {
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
            Inference::Lemma(_) => None,
            Inference::Unit(index, positions) => {
                let sides = excluded.get(*index).filter(|sides| sides.len() == positions.len())?;
                let mut missing = None;
                for (side, position) in sides.iter().zip(positions) {
                    match position {
                        Some(position) if stack.get(*position)?.subsumes(side) => {}
                        None if !side.is_equation() && *missing.get_or_insert(side) == side => {}
                        _ => return None,
                    }
                }
                Some(missing.map_or_else(|| Constraint::truth(false), Constraint::opposite))
            }
        }
    }
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Refutation(pub Vec<Inference>);

impl Refutation {
    pub fn needs_version_2(&self) -> bool {
        self.0.iter().any(|own| matches!(own, Inference::Lemma(_) | Inference::Unit(..)))
    }

    pub fn refutes(&self, claim: &Claim) -> bool {
        let (mut stack, mut open_splits, mut lemma) = (claim.hypotheses(), Vec::new(), None);
        let mut excluded: Vec<&[Constraint]> = claim.excluded.iter().map(Vec::as_slice).collect();
        for inference in &self.0 {
            // A lemma that rested on an assumption would outlive it.
            if let (Inference::Lemma(sides), None, []) = (inference, lemma, &open_splits[..]) {
                lemma = Some((stack.len(), sides));
                stack.extend_from_slice(sides);
                continue;
            }
            let Some(conclusion) = inference.conclude(&stack, &excluded) else { return false };
            if matches!(inference, Inference::Split(_)) {
                open_splits.push(stack.len());
            } else if conclusion.is_false() {
                if let Some(position) = open_splits.pop() {
                    stack.truncate(position + 1);
                    stack[position] = stack[position].opposite();
                } else if let Some((height, sides)) = lemma.take() {
                    stack.truncate(height);
                    excluded.push(sides);
                } else {
                    return true;
                }
                continue;
            }
            stack.push(conclusion);
        }
        false
    }
}
