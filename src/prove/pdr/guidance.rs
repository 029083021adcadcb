//! Guesses from lemmas that differ only in their constants (Krishnan, Chen, Shoham and Gurfinkel,
//! "Global guidance for local generalization in model checking").

use itertools::Itertools;

use super::cube::{Cube, numeric};
use crate::arith::{Poly, Rational};
use crate::solver::Literal;

/// The sums of more pairs than this make no useful lemma.
const MAX_SUMS: usize = 12;

/// The first two of the others that differ from the cube in their constants alone.
pub(super) fn relatives<'a>(
    others: impl Iterator<Item = &'a Cube>,
    cube: &Cube,
    booleans: &[bool],
) -> Vec<Cube> {
    let alike = |(a, b): (&Literal, &Literal)| match (numeric(a, booleans), numeric(b, booleans)) {
        (Some(a), Some(b)) => a.terms() == b.terms(),
        _ => a == b,
    };
    let is_relative =
        |other: &&Cube| other.len() == cube.len() && other.iter().zip(cube.iter()).all(alike);
    others.filter(is_relative).filter(|&other| other != cube).take(2).cloned().collect()
}

fn drifts(earlier: &Cube, later: &Cube) -> Vec<Rational> {
    let drift = |(a, b): (&Literal, &Literal)| b.poly().constant() - a.poly().constant();
    earlier.iter().zip(later.iter()).map(drift).collect()
}

/// The union of all cubes on the line through two relatives, and of those on the ray from the earlier.
pub(super) fn extrapolations(earlier: &Cube, later: &Cube) -> Vec<Cube> {
    let drifts = drifts(earlier, later);
    let moving = |keep: fn(&Rational) -> bool| {
        let own = earlier.iter().zip(&drifts).filter(|own| keep(own.1));
        own.map(|(bound, drift)| bound.poly().clone().scaled(&drift.abs().recip())).collect_vec()
    };
    let (loosening, tightening): (Vec<Poly>, Vec<Poly>) =
        (moving(Rational::is_positive), moving(Rational::is_negative));
    if !(1..=MAX_SUMS).contains(&(loosening.len() * tightening.len())) {
        return Vec::new();
    }
    let sums = loosening.iter().cartesian_product(&tightening).map(|(a, b)| a + b);
    let steady = earlier.select(|at| drifts[at].is_zero());
    let line: Cube = sums.map(Literal::non_negative).chain(steady.iter().cloned()).collect();
    let ray = line.iter().cloned().chain(tightening.into_iter().map(Literal::non_negative));
    vec![line.clone(), ray.collect()]
}

/// The obligation without the bounds that its lemmas keep chasing, if something else is left.
pub(super) fn abstraction(obligation: &Cube, earlier: &Cube, later: &Cube) -> Option<Cube> {
    let drifts = drifts(earlier, later);
    let is_chased = |literal: &Literal| {
        let mut moving = later.iter().zip(&drifts).filter(|own| !own.1.is_zero());
        moving.any(|(bound, _)| bound.poly().terms() == literal.poly().terms())
    };
    let rest = obligation.select(|at| !is_chased(&obligation[at]));
    (1..obligation.len()).contains(&rest.len()).then_some(rest)
}
