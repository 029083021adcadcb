//! Variables that a permanent assertion defines, and that can be replaced by their definitions.
//!
//! The assertion itself is still lowered. Where the variable was replaced, it comes out as `true`.

use rustc_hash::{FxHashMap, FxHashSet};

use super::Lowered;
use crate::solver::term::{Operator, Sort, Term};

/// Longer definitions make the simplex's rows denser than a variable of their own would.
const MAX_LINEAR_TERMS: usize = 4;

#[derive(Default)]
pub(super) struct Replacements {
    /// By the variable's key: the variable, and its definition.
    definitions: FxHashMap<usize, (Term, Term)>,
    /// A sum in place of a factor would multiply the products.
    has_products: bool,
}

/// The terms, with conjunctions opened.
pub(super) fn conjuncts(terms: &[Term]) -> Vec<Term> {
    let (mut found, mut seen) = (Vec::new(), FxHashSet::default());
    let mut pending: Vec<&Term> = terms.iter().rev().collect();
    while let Some(term) = pending.pop() {
        match term.0.operator {
            _ if !seen.insert(term.key()) => {}
            Operator::And => pending.extend(term.0.operands.iter().rev()),
            _ => found.push(term.clone()),
        }
    }
    found
}

impl Replacements {
    pub fn learn(&mut self, conjuncts: &[Term]) {
        let mut survey = FxHashMap::default();
        for conjunct in conjuncts {
            // For each node: whether it has a variable, and whether it has a quantifier.
            let _ = conjunct.fold(
                &mut survey,
                |_| true,
                |term, operands: Vec<[bool; 2]>| {
                    let varying = operands.iter().filter(|operand| operand[0]).count();
                    self.has_products |=
                        varying > 1 && matches!(term.0.operator, Operator::Multiply);
                    let quantified = matches!(term.0.operator, Operator::Forall)
                        || operands.iter().any(|operand| operand[1]);
                    Ok::<_, ()>([varying > 0 || term.as_variable().is_some(), quantified])
                },
            );
            match (&conjunct.0.operator, &conjunct.0.operands[..]) {
                // A quantifier that a model leaves undecided would leave the variable so too.
                _ if survey[&conjunct.key()][1] => {}
                (Operator::Not, [variable]) => self.offer(variable, &false.into()),
                (Operator::Equal, [left, right]) if self.can_replace(left, right) => {
                    self.offer(left, right)
                }
                (Operator::Equal, [left, right]) => self.offer(right, left),
                _ => self.offer(conjunct, &true.into()),
            }
        }
    }

    fn can_replace(&self, variable: &Term, definition: &Term) -> bool {
        let fits = variable.0.sort != Sort::Int || definition.0.sort == Sort::Int;
        fits && variable.as_variable().is_some() && !self.definitions.contains_key(&variable.key())
    }

    fn offer(&mut self, variable: &Term, definition: &Term) {
        if self.can_replace(variable, definition) {
            self.definitions.insert(variable.key(), (variable.clone(), definition.clone()));
        }
    }

    pub fn get(&self, variable: &Term) -> Option<&Term> {
        self.definitions.get(&variable.key()).map(|entry| &entry.1)
    }

    pub fn accepts(&self, value: &Lowered) -> bool {
        match value {
            Lowered::Poly(poly) => {
                poly.is_linear()
                    && poly.terms().len() <= if self.has_products { 1 } else { MAX_LINEAR_TERMS }
            }
            _ => true,
        }
    }
}
