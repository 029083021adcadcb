//! The CDCL loop.

use super::trail::Reason;
use super::{Answer, BoolVar, Lit, Sat, Theory};
use crate::budget::{Budget, Stop};

/// The work charged for analysing a conflict, and for a decision.
const CONFLICT_WORK: usize = 100;
const DECISION_WORK: usize = 5;

impl<T: Theory> Sat<T> {
    /// Extends the trail to a full assignment that the theory accepts, under the assumptions.
    pub fn search(&mut self, budget: &Budget) -> Result<Answer, Stop> {
        while !self.refuted {
            if let Some(falsified) = self.propagate(budget)? {
                match self.learn(&falsified) {
                    Some(glue) => self.schedule.record(glue),
                    None => self.refuted = true,
                }
                budget.spend(CONFLICT_WORK + falsified.len())?;
                continue;
            }
            budget.spend(DECISION_WORK)?;
            if self.schedule.restart_is_due() {
                self.backtrack(self.assumptions.len());
                continue;
            }
            if self.schedule.reduction_is_due() {
                budget.spend(self.clauses.reduce(&mut self.trail))?;
            }
            let decision = match self.assumptions.get(self.trail.level()) {
                Some(&lit) if self.trail.is_true(!lit) => return Ok(Answer::Unsat(self.core(lit))),
                Some(&lit) => lit,
                None => match self.decide(budget) {
                    Some(lit) => lit,
                    None => return Ok(Answer::Sat),
                },
            };
            self.trail.open_level();
            if !self.trail.is_true(decision) {
                self.trail.assign(decision, Reason::Decision);
            }
        }
        Ok(Answer::Unsat(Vec::new()))
    }

    /// Derives all that follows without a decision, so that the theory holds the facts of level 0.
    pub fn settle(&mut self, budget: &Budget) -> Result<(), Stop> {
        self.backtrack(0);
        self.refuted = self.refuted || self.propagate(budget)?.is_some();
        Ok(())
    }

    /// An atom that no open clause watches is left without a value, and so costs the theory nothing.
    fn decide(&mut self, budget: &Budget) -> Option<Lit> {
        if let Some(lit) = self.requested.take().filter(|&lit| !self.trail.is_assigned(lit)) {
            return Some(lit);
        }
        let (Sat { trail, clauses, order, theory, wanted, idle, .. }, mut work) = (&mut *self, 0);
        let mut is_due = |var: BoolVar| {
            !trail.is_assigned(var.lit(true))
                && (wanted[var.index()]
                    || !theory.is_atom(var)
                    || [true, false]
                        .iter()
                        .any(|&sign| clauses.waits_for(var.lit(sign), trail, &mut work)))
        };
        let chosen = loop {
            match order.pop() {
                Some(var) if is_due(var) => break Some(var),
                Some(var) if !trail.is_assigned(var.lit(true)) => idle.push((var, trail.level())),
                Some(_) => {}
                None => {
                    // Watches may have moved on to atoms that were passed over.
                    let due: Vec<BoolVar> =
                        idle.extract_if(.., |entry| is_due(entry.0)).map(|entry| entry.0).collect();
                    if due.is_empty() {
                        break None;
                    }
                    due.into_iter().for_each(|var| order.insert(var));
                }
            }
        };
        // The next step notices a spent budget.
        let _ = budget.spend(work);
        chosen.map(|var| var.lit(self.theory.phase(var).unwrap_or(self.saved_phase[var.index()])))
    }

    /// Runs clauses and theory to a fixed point. Returns a false clause if there is one.
    fn propagate(&mut self, budget: &Budget) -> Result<Option<Vec<Lit>>, Stop> {
        loop {
            let mut work = 0;
            while let Some(&lit) = self.trail.lits().get(self.propagated) {
                self.propagated += 1;
                if let Some(clause) = self.clauses.visit(!lit, &mut self.trail, &mut work) {
                    self.clauses.mark_used(clause);
                    // The conflict must be handled first; the next step notices a spent budget.
                    let _ = budget.spend(work);
                    return Ok(Some(self.clauses.lits(clause).to_vec()));
                }
            }
            budget.spend(work)?;
            if let Some(conflict) = self.theory.propagate(&mut self.trail, budget)? {
                return Ok(Some(conflict.into_iter().map(|lit| !lit).collect()));
            }
            if self.propagated == self.trail.len() {
                return Ok(None);
            }
        }
    }
}
