//! The polynomials of a search, and the factors of their projections, each computed once.
//!
//! A variable here is a level: the place in the order in which variables get values.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use crate::arith::algebra::{Multi, discriminant, gcd, resultant, square_free_factors};
use crate::budget::{Budget, Stop};

/// Between branches, a store of more words than this is emptied.
const MAX_SIZE: usize = 20_000_000;

/// A new polynomial is compared with so many of the last ones of its level.
const RECENT: usize = 100;

/// A square-free polynomial that has no factor without its main variable.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(super) struct Factor(usize);

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Projection {
    /// Of this power of the main variable.
    Coefficient(Factor, usize),
    Derivative(Factor, usize),
    Discriminant(Factor),
    Resultant(Factor, Factor),
}

#[derive(Default)]
pub(super) struct Store {
    polys: Vec<Arc<Multi>>,
    known: FxHashMap<Arc<Multi>, Factor>,
    projections: FxHashMap<Projection, Vec<Factor>>,
    /// Projections that are computed, but not yet factored.
    unfactored: FxHashMap<Projection, Arc<Multi>>,
    size: usize,
}

impl Store {
    pub fn trim(&mut self) {
        if self.size > MAX_SIZE {
            *self = Store::default();
        }
    }

    pub fn poly(&self, factor: Factor) -> &Multi {
        &self.polys[factor.0]
    }

    pub fn level(&self, factor: Factor) -> usize {
        self.poly(factor).main().expect("a factor is no constant")
    }

    /// The smaller this is, the cheaper are its resultants.
    pub fn weight(&self, factor: Factor) -> (usize, usize) {
        (self.poly(factor).degree(), self.poly(factor).size())
    }

    /// Zero has none.
    pub fn factors(&mut self, poly: &Multi, budget: &Budget) -> Result<Vec<Factor>, Stop> {
        if let Some(&known) = self.known.get(poly) {
            return Ok(vec![known]);
        }
        let (mut pending, mut found) = (square_free_factors(poly, budget)?, Vec::new());
        while let Some(poly) = pending.pop() {
            if let Some(&known) = self.known.get(&poly) {
                found.push(known);
            } else if let Some(part) = self.shared_part(&poly, budget)? {
                pending.extend([poly.over(&part, budget)?, part]);
            } else {
                let (poly, factor) = (Arc::new(poly), Factor(self.polys.len()));
                self.size += poly.size();
                self.polys.push(Arc::clone(&poly));
                self.known.insert(poly, factor);
                found.push(factor);
            }
        }
        Ok(found)
    }

    /// A proper factor that it has in common with a known polynomial. Repeated projections are full of them.
    fn shared_part(&self, poly: &Multi, budget: &Budget) -> Result<Option<Multi>, Stop> {
        if poly.degree() == 1 || poly.main() == Some(0) {
            return Ok(None);
        }
        budget.spend(self.polys.len() / 4)?;
        for known in
            self.polys.iter().rev().filter(|known| known.main() == poly.main()).take(RECENT)
        {
            let shared = gcd(poly, known, budget)?;
            if shared.main().is_some() && shared != *poly {
                return Ok(Some(shared));
            }
        }
        Ok(None)
    }

    pub fn project(&mut self, wanted: Projection, budget: &Budget) -> Result<Vec<Factor>, Stop> {
        let wanted = match wanted {
            Projection::Resultant(a, b) if a == b => return Ok(Vec::new()),
            Projection::Resultant(a, b) => Projection::Resultant(a.min(b), a.max(b)),
            other => other,
        };
        budget.spend(10)?;
        if let Some(known) = self.projections.get(&wanted) {
            return Ok(known.clone());
        }
        let poly = match self.unfactored.get(&wanted) {
            Some(known) => Arc::clone(known),
            None => Arc::new(self.compute(wanted, budget)?),
        };
        self.unfactored.insert(wanted, Arc::clone(&poly));
        let factors = self.factors(&poly, budget)?;
        self.unfactored.remove(&wanted);
        self.projections.insert(wanted, factors.clone());
        Ok(factors)
    }

    fn compute(&self, wanted: Projection, budget: &Budget) -> Result<Multi, Stop> {
        match wanted {
            Projection::Coefficient(own, power) => Ok(self.poly(own).coefficients()[power].clone()),
            Projection::Derivative(own, var) => self.poly(own).derivative(var, budget),
            Projection::Discriminant(own) => discriminant(self.poly(own), budget),
            Projection::Resultant(a, b) => {
                // Where a shared factor meets the rest of either, that one's discriminant says so.
                let (a, b) = (self.poly(a), self.poly(b));
                let shared = gcd(a, b, budget)?;
                let (a, b) = (a.over(&shared, budget)?, b.over(&shared, budget)?);
                match a.main().is_some() && b.main().is_some() {
                    true => resultant(&a, &b, budget),
                    false => Ok(Multi::one()),
                }
            }
        }
    }
}
