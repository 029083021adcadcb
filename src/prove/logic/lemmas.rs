//! What is worth adding to a conjunction: products and squares about its own monomials, and sums that round.

use std::collections::BTreeSet;

use crate::arith::{Constraint, Monomial, Poly, Rational, Var};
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

/// Sums of two inequalities that gain by rounding, as the bounds of two quotients of one number do.
pub(super) fn rounded_sums(stack: &[Constraint], budget: &Budget) -> Result<Vec<Inference>, Stop> {
    let mixed = |&position: &usize| {
        let terms = stack[position].poly().terms();
        !stack[position].is_equation()
            && terms.len() <= MAX_FACTOR_TERMS
            && !terms.iter().all(|term| term.1.is_unit())
    };
    let parts: Vec<usize> = (0..stack.len()).filter(mixed).take(MAX_FACTORS).collect();
    budget.spend(4 * parts.len() * parts.len())?;
    let pairs = parts
        .iter()
        .enumerate()
        .flat_map(|(at, &left)| parts[..at].iter().map(move |&right| [left, right]));
    let rounds = |&[left, right]: &[usize; 2]| {
        let sum = stack[left].poly() + stack[right].poly();
        let step = sum.content();
        !step.is_zero() && !(sum.constant() / &step).is_integer()
    };
    let sum =
        |pair: [usize; 2]| Inference::Sum(pair.map(|position| (position, Rational::ONE)).into());
    Ok(pairs.filter(rounds).map(sum).take(MAX_FACTORS).collect())
}
