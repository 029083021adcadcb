//! A theory of limits on the total weight of true literals: pseudo-Boolean constraints, and the
//! bound of branch-and-bound Max-SMT.

use std::collections::BTreeSet;

use crate::budget::{Budget, Stop};
use crate::solver::sat::{Conflict, Lit, Theory, Trail};

struct Limit {
    guard: Lit,
    /// Heaviest first. Emptied once the guard is false for good.
    weights: Vec<(Lit, u64)>,
    limit: u64,
    /// The weight of the literals that have been read from the trail.
    sum: u64,
}

#[derive(Default)]
pub(super) struct WeightLimits {
    limits: Vec<Limit>,
    /// By literal: the limits that have it, with its weight there. Both literals of a guard weigh 0.
    occurrences: Vec<Vec<(usize, u64)>>,
    read: usize,
    /// The literals read that occur somewhere, with their places on the trail.
    counted: Vec<(usize, Lit)>,
    /// The limits that have changed since they last propagated.
    due: BTreeSet<usize>,
}

impl WeightLimits {
    /// Neither `guard` nor any of the literals may be true yet, and the total weight must fit.
    pub fn add(&mut self, guard: Lit, mut weights: Vec<(Lit, u64)>, limit: u64) {
        weights.sort_by_key(|&(_, weight)| std::cmp::Reverse(weight));
        for (lit, weight) in weights.iter().copied().chain([(guard, 0), (!guard, 0)]) {
            self.occurrences.resize_with(self.occurrences.len().max(lit.index() + 1), Vec::new);
            self.occurrences[lit.index()].push((self.limits.len(), weight));
        }
        self.limits.push(Limit { guard, weights, limit, sum: 0 });
    }

    /// Each with its guard, its weights and its limit.
    pub fn limits(&self) -> impl Iterator<Item = (Lit, &[(Lit, u64)], u64)> {
        self.limits.iter().map(|own| (own.guard, &own.weights[..], own.limit))
    }

    /// Takes in the new literals. Max-SMT leaves many dead limits behind, which are dropped here.
    fn count(&mut self, trail: &Trail) {
        for (place, &lit) in trail.lits().iter().enumerate().skip(self.read) {
            let Some(occurrences) = self.occurrences.get_mut(lit.index()) else { continue };
            occurrences.retain(|&(index, weight)| {
                let limit = &mut self.limits[index];
                if lit == !limit.guard && trail.level_of(lit) == 0 {
                    limit.weights = Vec::new();
                }
                limit.sum += weight;
                let is_alive = !limit.weights.is_empty();
                if is_alive && (limit.sum > limit.limit || trail.is_true(limit.guard)) {
                    self.due.insert(index);
                }
                is_alive
            });
            if !occurrences.is_empty() {
                self.counted.push((place, lit));
            }
        }
        self.read = trail.len();
    }
}

impl Limit {
    /// The heaviest of the true literals, up to the one that exceeds the limit, and the room left
    /// if none does.
    fn load(&self, trail: &Trail) -> (Vec<Lit>, Option<u64>) {
        let (mut causes, mut room) = (Vec::new(), self.limit);
        for &(lit, weight) in self.weights.iter().filter(|entry| trail.is_true(entry.0)) {
            causes.push(lit);
            match room.checked_sub(weight) {
                Some(left) => room = left,
                None => return (causes, None),
            }
        }
        (causes, Some(room))
    }

    fn propagate(&self, trail: &mut Trail) -> Option<Conflict> {
        let heaviest = self.weights.first()?.1;
        if trail.is_true(!self.guard) || self.sum.saturating_add(heaviest) <= self.limit {
            return None;
        }
        let (causes, room) = self.load(trail);
        let guarded = || [self.guard].into_iter().chain(causes.iter().copied());
        match (trail.is_true(self.guard), room) {
            (true, None) => return Some(guarded().collect()),
            (true, Some(room)) => {
                let mut why = None;
                for &(lit, _) in self.weights.iter().take_while(|entry| entry.1 > room) {
                    if !trail.is_assigned(lit) {
                        let why = *why.get_or_insert_with(|| trail.explain(guarded()));
                        trail.imply(!lit, why);
                    }
                }
            }
            (false, None) => {
                let why = trail.explain(causes);
                trail.imply(!self.guard, why);
            }
            (false, Some(_)) => {}
        }
        None
    }
}

impl Theory for WeightLimits {
    fn propagate(&mut self, trail: &mut Trail, budget: &Budget) -> Result<Option<Conflict>, Stop> {
        self.count(trail);
        while let Some(&index) = self.due.first() {
            let limit = &self.limits[index];
            budget.spend(limit.weights.len() / 4)?;
            if let Some(conflict) = limit.propagate(trail) {
                return Ok(Some(conflict));
            }
            self.due.pop_first();
        }
        Ok(None)
    }

    fn retract(&mut self, length: usize) {
        while let Some((_, lit)) = self.counted.pop_if(|entry| entry.0 >= length) {
            for &(index, weight) in &self.occurrences[lit.index()] {
                self.limits[index].sum -= weight;
            }
        }
        self.read = self.read.min(length);
    }
}
