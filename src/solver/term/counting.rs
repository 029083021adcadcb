//! Pseudo-Boolean constraints: bounds on the number, or the total weight, of the formulas that hold.

use std::collections::BTreeMap;

use itertools::Itertools;

use super::node::Operator;
use super::{Sort, Term};
use crate::arith::Rational;

/// A decision diagram with more nodes than this is not built.
const MAX_DIAGRAM: usize = 1_000;

fn collect(
    weighted: impl IntoIterator<Item = (impl Into<Term>, impl Into<Rational>)>,
) -> Vec<(Term, Rational)> {
    weighted.into_iter().map(|(formula, weight)| (formula.into(), weight.into())).collect()
}

/// The same constraint in arithmetic.
fn as_sum(weighted: impl IntoIterator<Item = (Term, Rational)>, bound: Rational) -> Term {
    Term::sum(weighted.into_iter().map(|(formula, weight)| formula.ite(weight, 0))).le(bound)
}

/// The same as a decision diagram, with a node for each formula and each room that may be left.
fn as_diagram(formulas: &[Term], weights: &[u64], limit: u64) -> Option<Term> {
    let (mut layers, mut rooms) = (Vec::new(), vec![limit]);
    let (mut rest, mut nodes) = (weights.iter().sum::<u64>(), 0);
    for &weight in weights {
        rest -= weight;
        nodes += rooms.len();
        if nodes > MAX_DIAGRAM {
            return None;
        }
        let left = rooms.iter().flat_map(|&room| [Some(room), room.checked_sub(weight)]).flatten();
        let next = left.filter(|&room| room < rest).sorted().dedup().collect();
        layers.push(std::mem::replace(&mut rooms, next));
    }
    let mut below = BTreeMap::<u64, Term>::new();
    for ((formula, &weight), rooms) in formulas.iter().zip(weights).zip(layers).rev() {
        // A room that has no node is enough for all the rest.
        let fits = |room: Option<u64>| {
            room.and_then(|room| below.get(&room).cloned()).unwrap_or_else(|| room.is_some().into())
        };
        let node =
            |room: u64| (room, formula.ite(fits(room.checked_sub(weight)), fits(Some(room))));
        below = rooms.into_iter().map(node).collect();
    }
    below.remove(&limit)
}

fn at_most(mut weighted: Vec<(Term, Rational)>, mut bound: Rational) -> Term {
    // This has every misuse of the formulas, even of those that turn out not to matter.
    let all = Term::all(weighted.iter().map(|entry| &entry.0));
    if all.sort().is_err() {
        return all;
    }
    weighted.retain(|entry| !entry.1.is_zero());
    for (formula, weight) in weighted.iter_mut().filter(|entry| entry.1.is_negative()) {
        bound = &bound - &*weight;
        (*formula, *weight) = (!&*formula, -&*weight);
    }
    let total = weighted.iter().fold(Rational::ZERO, |total, entry| &total + &entry.1);
    if bound.is_negative() || total <= bound {
        return (!bound.is_negative()).into();
    }
    let unit = weighted.iter().fold(Rational::ZERO, |unit, entry| unit.gcd(&entry.1));
    let limit = (&bound / &unit).floor();
    // Every weight above the limit says the same.
    let too_much = &limit + &Rational::ONE;
    let scaled = |entry: &(Term, Rational)| (&entry.1 / &unit).min(too_much.clone()).to_i64();
    let weights: Option<Vec<i64>> = weighted.iter().map(scaled).collect();
    let total = (weights.as_ref())
        .and_then(|weights| weights.iter().try_fold(0_i64, |sum, &next| sum.checked_add(next)));
    let (Some(weights), Some(total), Some(limit)) = (weights, total, limit.to_i64()) else {
        return as_sum(weighted, bound);
    };
    let formulas = weighted.into_iter().map(|entry| entry.0);
    match weights.iter().min() {
        Some(&lightest) if lightest > limit => !Term::any(formulas),
        Some(&lightest) if total - lightest <= limit => !Term::all(formulas),
        _ => {
            let weights = weights.into_iter().map(i64::unsigned_abs).collect();
            let operator = Operator::Limit(weights, limit.unsigned_abs());
            Term::node(operator, formulas.collect(), Sort::Bool, None).unwrap_or_else(Term::invalid)
        }
    }
}

fn at_least(weighted: Vec<(Term, Rational)>, bound: &Rational) -> Term {
    at_most(weighted.into_iter().map(|(formula, weight)| (formula, -&weight)).collect(), -bound)
}

fn whole(count: u64) -> Rational {
    Rational::from_integer(count.into())
}

impl Term {
    /// Whether at most `count` of the formulas hold.
    pub fn at_most(formulas: impl IntoIterator<Item = impl Into<Term>>, count: usize) -> Term {
        Term::weight_at_most(formulas.into_iter().map(|formula| (formula, 1)), whole(count as u64))
    }

    /// Whether at least `count` of the formulas hold.
    pub fn at_least(formulas: impl IntoIterator<Item = impl Into<Term>>, count: usize) -> Term {
        Term::weight_at_least(formulas.into_iter().map(|formula| (formula, 1)), whole(count as u64))
    }

    /// Whether the weights of the formulas that hold sum to at most `bound`. A weight may be
    /// negative, or a fraction.
    pub fn weight_at_most(
        weighted: impl IntoIterator<Item = (impl Into<Term>, impl Into<Rational>)>,
        bound: impl Into<Rational>,
    ) -> Term {
        at_most(collect(weighted), bound.into())
    }

    /// Whether the weights of the formulas that hold sum to at least `bound`.
    pub fn weight_at_least(
        weighted: impl IntoIterator<Item = (impl Into<Term>, impl Into<Rational>)>,
        bound: impl Into<Rational>,
    ) -> Term {
        at_least(collect(weighted), &bound.into())
    }

    /// Whether the weights of the formulas that hold sum to exactly `total`.
    pub fn weight_equals(
        weighted: impl IntoIterator<Item = (impl Into<Term>, impl Into<Rational>)>,
        total: impl Into<Rational>,
    ) -> Term {
        let (weighted, total) = (collect(weighted), total.into());
        at_least(weighted.clone(), &total) & at_most(weighted, total)
    }

    /// [`instantiate`](Self::instantiate) for the variables of a quantifier. The limits that have
    /// them are written out, in the operators from which a variable can be eliminated.
    pub(super) fn bind(&self, variables: &[Term], bound: &[Term]) -> Term {
        let bound: rustc_hash::FxHashMap<usize, &Term> =
            variables.iter().map(Term::key).zip(bound).collect();
        self.rewrite(
            |variable| bound.get(&variable.key()).map(|&twin| twin.clone()),
            |changed| match &changed.0.operator {
                Operator::Limit(weights, limit) => {
                    let formulas = &changed.0.operands;
                    as_diagram(formulas, weights, *limit).unwrap_or_else(|| {
                        let weights = weights.iter().copied().map(whole);
                        as_sum(formulas.iter().cloned().zip(weights), whole(*limit))
                    })
                }
                _ => changed,
            },
        )
    }
}
