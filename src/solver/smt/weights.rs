//! A theory of limits on the total weight of true literals: the bound of branch-and-bound Max-SMT.

use crate::budget::{Budget, Stop};
use crate::solver::sat::{Conflict, Lit, Theory, Trail};

struct Limit {
    guard: Lit,
    /// Heaviest first.
    weights: Vec<(Lit, u64)>,
    limit: u64,
}

/// Only a few limits are alive at a time, so each is simply summed anew when one of its literals
/// turns true.
#[derive(Default)]
pub(super) struct WeightLimits {
    limits: Vec<Limit>,
    /// By literal: whether any limit has it.
    watched: Vec<bool>,
    read: usize,
}

impl WeightLimits {
    /// `guard` must not be assigned yet.
    pub fn add(&mut self, guard: Lit, mut weights: Vec<(Lit, u64)>, limit: u64) {
        weights.sort_by_key(|&(_, weight)| std::cmp::Reverse(weight));
        for lit in weights.iter().map(|entry| entry.0).chain([guard]) {
            self.watched.resize(self.watched.len().max(lit.index() + 1), false);
            self.watched[lit.index()] = true;
        }
        self.limits.push(Limit { guard, weights, limit });
    }
}

impl Limit {
    fn propagate(&self, trail: &mut Trail) -> Option<Conflict> {
        let (mut causes, mut room) = (vec![self.guard], self.limit);
        for &(lit, weight) in self.weights.iter().filter(|entry| trail.is_true(entry.0)) {
            causes.push(lit);
            match room.checked_sub(weight) {
                Some(left) => room = left,
                None => return Some(causes),
            }
        }
        let mut why = None;
        for &(lit, _) in self.weights.iter().take_while(|entry| entry.1 > room) {
            if !trail.is_assigned(lit) {
                let why = *why.get_or_insert_with(|| trail.explain(causes.iter().copied()));
                trail.imply(!lit, why);
            }
        }
        None
    }
}

impl Theory for WeightLimits {
    fn propagate(&mut self, trail: &mut Trail, budget: &Budget) -> Result<Option<Conflict>, Stop> {
        let length = trail.len();
        if trail.level() == 0 {
            self.limits.retain(|limit| !trail.is_true(!limit.guard));
        }
        let is_watched = |lit: &Lit| self.watched.get(lit.index()) == Some(&true);
        if !self.limits.is_empty() && trail.lits()[self.read..].iter().any(is_watched) {
            for limit in &self.limits {
                if trail.is_true(limit.guard) {
                    budget.spend(limit.weights.len() / 4)?;
                    if let Some(conflict) = limit.propagate(trail) {
                        return Ok(Some(conflict));
                    }
                }
            }
        }
        self.read = length;
        Ok(None)
    }

    fn retract(&mut self, length: usize) {
        self.read = self.read.min(length);
    }
}
