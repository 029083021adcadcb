//! The products that lemmas refine, each as two factors.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::arith::{Monomial, Poly};

/// `whole = left * right`, where each is a variable or another product.
#[derive(Clone)]
pub(super) struct Product {
    pub whole: Poly,
    pub factors: [Poly; 2],
}

#[derive(Default)]
pub(crate) struct Refinement {
    pub(super) products: Vec<Product>,
    /// The position of each product.
    pub(super) known: FxHashMap<Monomial, usize>,
    /// The work spent on abstract models and on lines, which may take no more than those.
    pub(super) spent: [u64; 2],
    pub(super) random: Option<fastrand::Rng>,
}

impl Refinement {
    pub fn is_empty(&self) -> bool {
        self.products.is_empty()
    }

    /// The products in some polynomials, and those that they are made of.
    pub(super) fn under<'a>(&self, polys: impl Iterator<Item = &'a Poly>) -> Vec<&Product> {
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

    pub fn extend(&mut self, products: impl Iterator<Item = Monomial>) {
        products.for_each(|product| self.add(product));
    }

    /// Takes in a product, and the shorter ones that it is made of.
    fn add(&mut self, product: Monomial) {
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
