//! `artificial_bounds`, `linearize` and `update` (algorithms 2, 3 and 5), and the clauses for values
//! outside the domains (example 4.3).

use std::collections::BTreeMap;

use super::domain::Domain;
use crate::arith::{Monomial, Poly, Rational, Var};
use crate::budget::{Budget, Stop};
use crate::solver::linear::Side;
use crate::solver::sat::Lit;
use crate::solver::smt::Smt;

/// The work charged for the clauses of one case.
const CASE_WORK: usize = 150;

/// A variable on whose values products are split.
struct Split {
    domain: Domain,
    products: Vec<Monomial>,
    /// Implies that the variable is in its domain. `None` until it is next needed.
    inside: Option<Lit>,
    /// How many of the products have clauses for what lies beyond the current domain.
    described: usize,
}

#[derive(Default)]
pub(crate) struct Linearization {
    splits: BTreeMap<Var, Split>,
    /// Cases whose clauses are yet to be added: a budget may end at any point in between.
    pending: Vec<(Monomial, Var, Rational)>,
}

impl Linearization {
    /// Gives every product its cases. A product without an integer factor stays opaque.
    pub fn linearize(&mut self, smt: &mut Smt, budget: &Budget) -> Result<(), Stop> {
        loop {
            while let Some((product, var, value)) = self.pending.pop() {
                add_case(smt, &product, var, &value);
                budget.spend(CASE_WORK)?;
            }
            if smt.new_products.is_empty() {
                return Ok(());
            }
            smt.settle(budget)?;
            let products = std::mem::take(&mut smt.new_products);
            self.choose_variables(smt, products);
        }
    }

    /// Covers the products greedily: variables that are split already, then those with two values,
    /// then those in the most products.
    fn choose_variables(&mut self, smt: &mut Smt, products: Vec<Monomial>) {
        let arithmetic = smt.arithmetic();
        let mut occurrences: BTreeMap<Var, Vec<usize>> = BTreeMap::new();
        for (index, product) in products.iter().enumerate() {
            for var in product.vars().filter(|&var| arithmetic.is_integer(var)) {
                occurrences.entry(var).or_default().push(index);
            }
        }
        let bounds = |var| [Side::Lower, Side::Upper].map(|side| arithmetic.bound(var, side));
        let merit = |splits: &BTreeMap<Var, Split>, var: Var, count: usize| {
            let binary =
                matches!(bounds(var), [Some(low), Some(high)] if &high - &low <= Rational::ONE);
            (binary, splits.contains_key(&var), count, std::cmp::Reverse(var))
        };
        let mut queue: std::collections::BinaryHeap<_> =
            occurrences.iter().map(|(&var, list)| merit(&self.splits, var, list.len())).collect();
        let mut products: Vec<Option<Monomial>> = products.into_iter().map(Some).collect();
        while let Some((_, _, count, std::cmp::Reverse(var))) = queue.pop() {
            let open: Vec<usize> =
                occurrences[&var].iter().copied().filter(|&i| products[i].is_some()).collect();
            if open.len() < count {
                queue.extend((!open.is_empty()).then(|| merit(&self.splits, var, open.len())));
                continue;
            }
            let split = self.splits.entry(var).or_insert_with(|| {
                let [lower, upper] = bounds(var);
                let domain = Domain::initial(lower, upper);
                Split { domain, products: Vec::new(), inside: None, described: 0 }
            });
            for product in open.into_iter().filter_map(|index| products[index].take()) {
                let cases = split.domain.values().into_iter().map(|v| (product.clone(), var, v));
                self.pending.extend(cases);
                split.products.push(product);
            }
        }
    }

    /// For each domain that a model could leave, a literal that keeps the variable inside.
    pub fn artificial_bounds(&mut self, smt: &mut Smt) -> Vec<Lit> {
        let open =
            self.splits.iter_mut().filter(|(_, split)| split.domain.open_ends() != [false; 2]);
        let bound = |(&var, split): (&Var, &mut Split)| {
            *split.inside.get_or_insert_with(|| {
                let Domain { low, high, islands, .. } = &split.domain;
                let ranges = std::iter::once((low, high)).chain(islands.iter().map(|v| (v, v)));
                let ranges: Vec<_> = ranges
                    .map(|(low, high)| {
                        let ends = [excess(var, low), -excess(var, high)];
                        let ends = ends.map(|end| smt.terms.non_negative(end));
                        smt.terms.and(ends)
                    })
                    .collect();
                let (inside, formula) = (smt.fresh_lit(), smt.terms.or(ranges));
                smt.assert(Some(inside), formula);
                inside
            })
        };
        open.map(bound).collect()
    }

    /// `new_domains_min_models` (algorithm 7): enlarges the domains that a point lies outside.
    pub fn enlarge_domains(&mut self, smt: &mut Smt, point: &[Rational]) {
        for (&var, split) in &mut self.splits {
            if split.domain.contains(&point[var.index()]) {
                continue;
            }
            for value in split.domain.enlarge(&point[var.index()]) {
                self.pending.extend(split.products.iter().map(|p| (p.clone(), var, value.clone())));
            }
            if let Some(old) = split.inside.take() {
                smt.add_clause(&[!old]);
            }
            split.described = 0;
        }
    }

    /// Adds what is known of the products beyond the domains. Without it, no search could refute a
    /// formula with an unbounded variable; inside the domains it is dead weight.
    pub fn describe_outside(&mut self, smt: &mut Smt, budget: &Budget) -> Result<(), Stop> {
        for (&var, split) in &mut self.splits {
            let ends = [(&split.domain.low, Side::Lower), (&split.domain.high, Side::Upper)];
            while let Some(product) = split.products.get(split.described) {
                for ((end, side), open) in ends.into_iter().zip(split.domain.open_ends()) {
                    if open {
                        add_outside(smt, product, var, end, side);
                    }
                }
                split.described += 1;
                budget.spend(2 * CASE_WORK)?;
            }
        }
        Ok(())
    }
}

/// `var - value`.
fn excess(var: Var, value: &Rational) -> Poly {
    Poly::from(var).with_constant(-value)
}

/// The exponent of `var` in a product, and the rest of the product.
fn factor(product: &Monomial, var: Var) -> (u32, Poly) {
    let (exponent, rest) = product.split_off(var);
    (exponent, rest.map_or_else(|| Poly::from(1), Poly::from))
}

/// `var = value` implies `product = value^exponent * rest`.
fn add_case(smt: &mut Smt, product: &Monomial, var: Var, value: &Rational) {
    let (exponent, rest) = factor(product, var);
    let difference = Poly::from(product.clone()).plus_scaled(&-value.pow(exponent), &rest);
    let [below, above] = [excess(var, value), -excess(var, value)].map(|poly| smt.negative(&poly));
    for half in [-&difference, difference] {
        let half = smt.non_negative(&half);
        smt.add_clause(&[below, above, half]);
    }
}

/// Past `end`, `var^exponent` is on one side of the next value's power, and so the product is on
/// one side of that power times the rest, by the rest's sign.
fn add_outside(smt: &mut Smt, product: &Monomial, var: Var, end: &Rational, side: Side) {
    let (exponent, rest) = factor(product, var);
    let outwards = if side == Side::Upper { Rational::ONE } else { Rational::MINUS_ONE };
    let next = end + &outwards;
    let even = exponent % 2 == 0;
    if even && (&next * &outwards).is_negative() {
        return;
    }
    let difference = Poly::from(product.clone()).plus_scaled(&-next.pow(exponent), &rest);
    let gain = if even { difference } else { difference.scaled(&outwards) };
    let within = smt.negative(&excess(var, &next).scaled(&outwards));
    for (rest, gain) in [(-&rest, -&gain), (rest, gain)] {
        let clause = [within, smt.negative(&rest), smt.non_negative(&gain)];
        smt.add_clause(&clause);
    }
}
