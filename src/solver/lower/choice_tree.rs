//! The choices among constants that have been met, and what is known of them.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::Lowered;
use super::lowered::ChoiceId;
use crate::arith::{Poly, Rational};
use crate::solver::formula::{Assignment, Formula};

pub(super) struct Choice {
    pub test: Formula,
    /// Constants or choices.
    pub branches: [Lowered; 2],
    /// In rising order.
    pub leaves: Arc<[Rational]>,
}

#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) enum Query {
    Equals(Rational),
    AtMost(Rational),
}

#[derive(Default)]
pub(super) struct Choices {
    pub nodes: Vec<Choice>,
    pub known: FxHashMap<(Formula, [Lowered; 2]), Lowered>,
    pub answers: FxHashMap<(ChoiceId, Query), Formula>,
    pub variables: FxHashMap<ChoiceId, Arc<Poly>>,
}

impl Choices {
    pub(super) fn leaves<'a>(&'a self, value: &'a Lowered) -> Option<&'a [Rational]> {
        match value {
            Lowered::Choice(choice) => Some(&self.nodes[choice.0].leaves),
            Lowered::Poly(poly) => poly.as_constant().map(std::slice::from_ref),
            Lowered::Formula(_) => None,
        }
    }

    /// The answer, where the leaves settle it or it was found before.
    pub(super) fn answer(&self, value: &Lowered, query: &Query) -> Option<Formula> {
        let leaves = self.leaves(value)?;
        let matching = match query {
            Query::Equals(constant) => usize::from(leaves.binary_search(constant).is_ok()),
            Query::AtMost(constant) => leaves.partition_point(|leaf| leaf <= constant),
        };
        match value {
            Lowered::Choice(choice) if 0 < matching && matching < leaves.len() => {
                self.answers.get(&(*choice, query.clone())).copied()
            }
            _ => Some(Formula::constant(matching > 0)),
        }
    }

    pub fn value(&self, mut choice: ChoiceId, model: &Assignment) -> Rational {
        loop {
            let node = &self.nodes[choice.0];
            match &node.branches[usize::from(!model.holds(node.test))] {
                Lowered::Choice(next) => choice = *next,
                leaf => {
                    return self.leaves(leaf).map_or(Rational::ZERO, |leaves| leaves[0].clone());
                }
            }
        }
    }
}
