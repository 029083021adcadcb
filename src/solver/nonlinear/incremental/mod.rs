//! Incremental linearization: products are opaque until a model gets them wrong (Bigarella et al.,
//! "Optimization modulo non-linear arithmetic via incremental linearization", section 2.2).
//!
//! `lines` tries to turn an abstract model into a real one; failing that, `lemmas` rule it out.

mod lemmas;
mod lines;

use rustc_hash::{FxHashMap, FxHashSet};

use super::Search;
use crate::arith::{Monomial, Poly};
use crate::budget::{Budget, Stop};
use crate::solver::optimize::MaxSmt;
use crate::solver::sat::{Answer, Lit};
pub(crate) use lines::along_lines;

/// `whole = left * right`, where each is a variable or another product.
#[derive(Clone)]
struct Product {
    whole: Poly,
    factors: [Poly; 2],
}

#[derive(Default)]
pub(crate) struct Refinement {
    products: Vec<Product>,
    /// The position of each product.
    known: FxHashMap<Monomial, usize>,
    /// The work spent on abstract models and on lines, which may take no more than those.
    spent: [u64; 2],
    random: Option<fastrand::Rng>,
}

impl Refinement {
    pub fn is_empty(&self) -> bool {
        self.products.is_empty()
    }

    /// The products in some polynomials, and those that they are made of.
    fn under<'a>(&self, polys: impl Iterator<Item = &'a Poly>) -> Vec<&Product> {
        let position = |monomial: &Monomial| self.known.get(monomial).copied();
        let mut pending: Vec<usize> = polys.flat_map(Poly::products).filter_map(position).collect();
        let (mut seen, mut found) = (FxHashSet::default(), Vec::new());
        while let Some(at) = pending.pop() {
            if seen.insert(at) {
                found.push(&self.products[at]);
                pending.extend(
                    self.products[at].factors.iter().flat_map(Poly::products).filter_map(position),
                );
            }
        }
        found.reverse();
        found
    }

    /// Takes in a product, and the shorter ones that it is made of.
    pub fn add(&mut self, product: Monomial) {
        let mut pending = vec![product];
        while let Some(product) = pending.pop() {
            if product.as_var().is_some() || self.known.contains_key(&product) {
                continue;
            }
            let powers: Vec<_> = product.factors().collect();
            let left: Vec<_> = match powers[..] {
                _ if powers.iter().all(|power| power.1 % 2 == 0) => {
                    powers.iter().map(|&(var, e)| (var, e / 2)).collect()
                }
                [(var, _)] => vec![(var, 1)],
                _ => vec![powers[0]],
            };
            let taken = |var| left.iter().find(|power| power.0 == var).map_or(0, |power| power.1);
            let right =
                Monomial::from_factors(powers.iter().map(|&(var, e)| (var, e - taken(var))));
            let factors = [Monomial::from_factors(left), right]
                .map(|factor| factor.expect("the degree is at least 2"));
            pending.extend(factors.clone());
            self.known.insert(product.clone(), self.products.len());
            self.products.push(Product { whole: product.into(), factors: factors.map(Poly::from) });
        }
    }
}

impl Search<'_> {
    /// Figure 1, under a limit on the cost that falls with each model.
    pub(super) fn refine(&mut self, costs: &mut MaxSmt, budget: &Budget) -> Result<Vec<Lit>, Stop> {
        while self.goal.cost() != Some(0) {
            let start = budget.spent();
            self.linearization.linearize(self.smt, budget)?;
            let given: Vec<Lit> = self.assumptions.iter().copied().chain(costs.guard()).collect();
            costs.prefer_goals(self.smt);
            if let Answer::Unsat(core) = self.smt.check(&given, budget)? {
                return Ok(core);
            }
            let before = self.goal.cost();
            self.goal.offer(self.smt.model());
            budget.spend(4 * self.smt.terms.len())?;
            let atoms = self.goal.implicant(self.smt);
            let refinement = &mut self.linearization.refinement;
            refinement.spent[0] += budget.spent() - start;
            if self.goal.cost() == before && refinement.spent[1] <= refinement.spent[0] / 2 {
                let start = budget.spent();
                let point = lines::search(self.smt, &atoms, budget)?;
                point.into_iter().for_each(|point| _ = self.goal.offer(self.smt.model_at(point)));
                refinement.spent[1] += budget.spent() - start;
            }
            match self.goal.cost() {
                Some(cost) if Some(cost) != before => costs.record(self.smt, cost),
                _ if refinement.rule_out(self.smt, &atoms, budget)? => {
                    self.counters.refinements += 1
                }
                _ => return Err(Stop::Exhausted),
            }
        }
        Ok(Vec::new())
    }
}
