//! Which products and squares are worth adding to a conjunction: those about its own monomials.

use std::collections::BTreeSet;

use crate::arith::{Constraint, Monomial, Poly, Var};
use crate::budget::{Budget, Stop};
use crate::certificate::Inference;

/// Pairs are formed from this many constraints, the shortest, and give this many lemmas at most.
const MAX_FACTORS: usize = 32;
const MAX_LEMMAS: usize = 100;
const MAX_FACTOR_TERMS: usize = 8;

pub(super) fn product_lemmas(
    stack: &[Constraint],
    products: &BTreeSet<Monomial>,
    budget: &Budget,
) -> Result<Vec<Inference>, Stop> {
    let vars: BTreeSet<Var> = products.iter().flat_map(Monomial::vars).collect();
    let degree = products.iter().map(Monomial::degree).max().unwrap_or(0);
    let mut known = products.clone();
    let mut lemmas = squares(&mut known);
    let relevant = |&position: &usize| {
        let poly = stack[position].poly();
        poly.terms().len() <= MAX_FACTOR_TERMS
            && poly.degree() < degree
            && poly.vars().any(|var| vars.contains(&var))
    };
    let mut factors: Vec<usize> = (0..stack.len()).filter(relevant).collect();
    factors.sort_by_key(|&position| stack[position].poly().terms().len());
    factors.truncate(MAX_FACTORS);
    let mut candidates: Vec<(usize, Inference)> = Vec::new();
    let mut consider = |left: &Poly, right: &Poly, lemma: Inference| {
        let pairs =
            left.terms().iter().flat_map(|a| right.terms().iter().map(move |b| a.0.times(&b.0)));
        let (met, all) = (
            pairs.filter(|product| known.contains(product)).count(),
            left.terms().len() * right.terms().len(),
        );
        // A monomial of a higher product's factor is met on the way there.
        let towards = degree > 2 && left.vars().chain(right.vars()).all(|var| vars.contains(&var));
        if (met > 0 || towards) && left.degree() + right.degree() <= degree {
            candidates.push((all - met, lemma));
        }
        budget.spend(10 * all)
    };
    for (at, &left) in factors.iter().enumerate() {
        let poly = stack[left].poly();
        if stack[left].is_equation() {
            for factor in vars.iter().take(MAX_FACTORS).map(|&var| Poly::from(var)) {
                consider(poly, &factor, Inference::Multiple(left, factor.clone()))?;
            }
            continue;
        }
        consider(poly, poly, Inference::Consecutive(poly.clone()))?;
        for &right in factors[..at].iter().filter(|&&right| !stack[right].is_equation()) {
            consider(poly, stack[right].poly(), Inference::Product(left, right))?;
        }
    }
    candidates.sort_by_key(|candidate| candidate.0);
    lemmas.extend(candidates.into_iter().map(|candidate| candidate.1));
    lemmas.truncate(MAX_LEMMAS);
    Ok(lemmas)
}

/// Lemmas that need no premise. Adds the squares that they mention to `known`.
fn squares(known: &mut BTreeSet<Monomial>) -> Vec<Inference> {
    let mut lemmas = Vec::new();
    let squared: BTreeSet<Var> =
        known.iter().flat_map(Monomial::factors).filter(|f| f.1 > 1).map(|f| f.0).collect();
    for &var in &squared {
        lemmas.extend([Poly::from(var), -Poly::from(var)].map(Inference::Consecutive));
    }
    for product in known.iter() {
        match product.factors().collect::<Vec<_>>()[..] {
            [(_, 2)] => {}
            [(x, 1), (y, 1)] if squared.contains(&x) && squared.contains(&y) => {
                lemmas.extend(
                    [&Poly::from(x) + &y.into(), &Poly::from(x) - &y.into()].map(Inference::Square),
                );
            }
            ref factors if factors.iter().all(|factor| factor.1 % 2 == 0) => {
                let root = Monomial::from_factors(
                    factors.iter().map(|&(var, exponent)| (var, exponent / 2)),
                );
                lemmas.extend(root.map(|root| Inference::Consecutive(root.into())));
            }
            _ => {}
        }
    }
    known.extend(squared.into_iter().filter_map(|var| Monomial::from_factors([(var, 2)])));
    lemmas
}
