//! A CDCL core with assumptions and a theory.
//!
//! [`Sat::search`] returns with the trail in place. Whoever called it may look at the theory, add
//! atoms and lemmas, and search on: that is how branching and cuts reach the core.

mod analyze;
mod clauses;
mod literal;
mod order;
mod schedule;
mod search;
#[cfg(test)]
mod tests;
mod theory;
mod trail;

use clauses::Clauses;
pub(crate) use literal::{BoolVar, Lit};
use order::Order;
use schedule::Schedule;
pub(crate) use theory::{Conflict, Theory};
use trail::Reason;
pub(crate) use trail::Trail;

#[derive(Debug, PartialEq, Eq)]
pub(crate) enum Answer {
    Sat,
    /// The assumptions that together are refuted.
    Unsat(Vec<Lit>),
}

#[derive(Default)]
pub(crate) struct Sat<T> {
    pub theory: T,
    trail: Trail,
    clauses: Clauses,
    order: Order,
    schedule: Schedule,
    saved_phase: Vec<bool>,
    /// Scratch marks of conflict analysis, all false in between.
    seen: Vec<bool>,
    /// The first decisions, a level each.
    assumptions: Vec<Lit>,
    /// How much of the trail the watches have seen.
    propagated: usize,
    /// The next decision, where the caller has asked for one.
    requested: Option<Lit>,
    refuted: bool,
    /// Atoms that no clause needed when their turn came, each with the level at that time.
    idle: Vec<(BoolVar, usize)>,
    /// By variable: whether it gets a value even if no clause needs one.
    wanted: Vec<bool>,
}

impl<T: Theory> Sat<T> {
    pub fn new_var(&mut self) -> BoolVar {
        let var = BoolVar(self.saved_phase.len() as u32);
        self.saved_phase.push(false);
        self.seen.push(false);
        self.wanted.push(false);
        self.trail.add_var();
        self.clauses.add_var();
        self.order.add_var(var);
        var
    }

    pub fn trail(&self) -> &Trail {
        &self.trail
    }

    /// The clauses that were added, but for units and hints.
    pub fn given_clauses(&self) -> impl Iterator<Item = &[Lit]> {
        self.clauses.given()
    }

    /// Makes `lit` the first guess for its variable, which is never left without a value.
    pub fn prefer(&mut self, lit: Lit) {
        self.wanted[lit.var().index()] = true;
        self.saved_phase[lit.var().index()] = lit.is_positive();
    }

    /// Makes `lit` the next decision, unless it is assigned by then.
    pub fn branch(&mut self, lit: Lit) {
        self.requested = Some(lit);
    }

    /// Sets the assumptions of the searches to come, keeping the levels of those that stay.
    pub fn assume(&mut self, assumptions: &[Lit]) {
        let shared = self.assumptions.iter().zip(assumptions).take_while(|(a, b)| a == b).count();
        self.backtrack(shared);
        self.assumptions.clear();
        self.assumptions.extend_from_slice(assumptions);
    }

    /// Adds a clause at any point of a search, undoing as little of the trail as it can.
    pub fn add_clause(&mut self, clause: &[Lit]) {
        self.attach(clause, None);
    }

    /// Adds a clause that the theory would enforce anyway. It propagates, but asks for no decision.
    pub fn add_hint(&mut self, clause: &[Lit]) {
        self.attach(clause, Some(0));
    }

    fn attach(&mut self, clause: &[Lit], glue: Option<u32>) {
        let fixed = |lit: Lit| self.trail.is_true(lit) && self.trail.level_of(lit) == 0;
        let mut lits: Vec<Lit> = clause.iter().copied().filter(|&lit| !fixed(!lit)).collect();
        lits.sort_unstable();
        lits.dedup();
        if lits.iter().any(|&lit| fixed(lit)) || lits.windows(2).any(|pair| pair[0] == !pair[1]) {
            return;
        }
        let false_at = |lit: Lit| self.trail.is_true(!lit).then(|| self.trail.level_of(lit));
        lits.sort_by_key(|&lit| std::cmp::Reverse(false_at(lit).unwrap_or(usize::MAX)));
        match lits[..] {
            [] => self.refuted = true,
            [unit] => {
                self.backtrack(0);
                self.trail.assign(unit, Reason::Decision);
            }
            [first, second, ..] => {
                let (first_false, second_false) = (false_at(first), false_at(second));
                let clause = self.clauses.add(&lits, glue);
                let Some(level) = second_false else { return };
                if first_false == second_false {
                    self.backtrack(level - 1);
                } else if !self.trail.is_true(first) || self.trail.level_of(first) > level {
                    self.backtrack(level);
                    self.trail.assign(first, Reason::Clause(clause));
                }
            }
        }
    }

    pub fn backtrack(&mut self, level: usize) {
        if level >= self.trail.level() {
            return;
        }
        self.trail.backtrack(level, |lit| {
            self.saved_phase[lit.var().index()] = lit.is_positive();
            self.order.insert(lit.var());
        });
        while let Some((var, _)) = self.idle.pop_if(|idle| idle.1 > level) {
            self.order.insert(var);
        }
        self.propagated = self.propagated.min(self.trail.len());
        self.theory.retract(self.trail.len());
    }
}
