//! The search for SAFE: invariants that rule out every transition into the failure.
//!
//! Each round starts from the analyses of the whole program. Then it tells cases apart, one random
//! refinement after the other, and after each it analyzes again and asks Max-SMT for the rest.
//! `reachability` runs beside these rounds, and they meet in the `exchange`.

mod assertions;
mod exchange;
mod reachability;

use super::component::Component;
use super::invariants::{
    add_cheap_invariants, add_congruences, add_facts, add_polynomial_equations, discharge,
};
use super::logic::project;
use super::proof::Proof;
use super::side::Side;
use super::simplify::separate;
use super::termination::{by_guards, by_last_step, split_locations, unroll};
use super::{Options, Stats, Technique};
use crate::arith::Constraint;
use crate::budget::{Budget, Stop};
use crate::certificate::Id;
pub use assertions::Assertions;
pub(super) use assertions::Audit;
use assertions::failing;
pub(super) use exchange::Exchange;
pub(super) use reachability::Reachability;

/// What one analysis may take in round 0. It grows by a twentieth of that in each round.
const FIRST_WORK: u64 = 2_000_000;
/// A round makes up to this many refinements, while there are fewer transitions than this.
const MAX_REFINEMENTS: usize = 5;
const MAX_TRANSITIONS: usize = 400;
/// Round 1 goes on past this many assertions that it cannot prove, so that a MAYBE names fewer.
const MAX_OPEN_ASSERTIONS: usize = 4;

pub(super) struct Safety<'a> {
    proof: Proof,
    stats: Stats,
    options: &'a Options,
    round: u64,
    random: fastrand::Rng,
}

impl<'a> Safety<'a> {
    pub fn new(proof: Proof, options: &'a Options) -> Self {
        Safety {
            proof,
            stats: Stats::default(),
            options,
            round: 0,
            random: fastrand::Rng::with_seed(1),
        }
    }

    fn work(&self) -> u64 {
        FIRST_WORK + FIRST_WORK * self.round / 20
    }

    fn is_safe(proof: &mut Proof, budget: &Budget) -> Result<bool, Stop> {
        separate(proof, budget).map(|()| proof.state().marked().next().is_none())
    }

    fn analyze(&self, proof: &mut Proof, budget: &Budget) -> Result<bool, Stop> {
        if self.options.uses(Technique::CheapInvariants) {
            add_cheap_invariants(proof, |_| true, self.work(), budget)?;
            if !Self::is_safe(proof, budget)?
                && budget.attempt(self.work(), |part| add_congruences(proof, part))? == Some(true)
            {
                add_cheap_invariants(proof, |_| true, self.work(), budget)?;
            }
        }
        Self::is_safe(proof, budget)
    }

    /// Rules out one failing transition after the other, until that has failed for `most` assertions.
    fn conclude(&mut self, proof: &mut Proof, most: usize, budget: &Budget) -> Result<bool, Stop> {
        let mut open = Vec::new();
        for id in
            failing(proof.state()).into_iter().filter(|_| self.options.uses(Technique::MaxSmt))
        {
            let Ok(line) = proof.state().get(id).map(|step| step.lines.last().copied()) else {
                continue;
            };
            if open.len() < most && !open.contains(&line) {
                let duty = vec![(id, Constraint::truth(false))];
                let found = budget.attempt(self.work(), |part| {
                    discharge(proof.state(), duty, &mut self.stats, part)
                })?;
                match found.flatten() {
                    Some(facts) => _ = add_facts(proof, facts, budget)?,
                    None => open.push(line),
                }
            }
        }
        Self::is_safe(proof, budget)
    }

    fn refine(&mut self, proof: &mut Proof, budget: &Budget) -> Result<bool, Stop> {
        let state = proof.state();
        let mut loops = Component::all(state, |id| !state.is_marked(id));
        loops.retain(|component| !component.transitions.is_empty());
        let Some(component) = self.random.choice(loops) else { return Ok(false) };
        match self.random.u8(..10) {
            0 | 1 => return by_guards(proof, &component, budget),
            2 | 3 => return by_last_step(proof, &component, budget),
            4 => return unroll(proof, &component, budget),
            _ => {}
        }
        let own: Vec<Id> = component
            .locations
            .iter()
            .flat_map(|&location| state.outgoing(location))
            .copied()
            .collect();
        let source = if self.random.u8(..4) == 0 {
            state.transitions().map(|entry| entry.0).collect()
        } else {
            own
        };
        let Some(id) = self.random.choice(source) else { return Ok(false) };
        let atoms = project(state[id].guard.clone(), |var| var.index() < state.width, budget)?;
        let Some(atom) =
            self.random.choice(atoms.iter().flat_map(Constraint::inequalities).collect::<Vec<_>>())
        else {
            return Ok(false);
        };
        split_locations(
            proof,
            &component.locations.iter().map(|&location| (location, vec![atom.clone()])).collect(),
            budget,
        )
    }

    fn round(&mut self, proof: &mut Proof, budget: &Budget) -> Result<bool, Stop> {
        match self.round {
            0 => return self.analyze(proof, budget),
            1 => {
                budget.attempt(4 * self.work(), |part| add_polynomial_equations(proof, part))?;
                return Ok(Self::is_safe(proof, budget)?
                    || self.conclude(proof, MAX_OPEN_ASSERTIONS, budget)?);
            }
            _ => {}
        }
        let mut trial = proof.clone();
        for _ in (0..MAX_REFINEMENTS).filter(|_| self.options.uses(Technique::Refinement)) {
            let mut refined = trial.clone();
            if budget.attempt(self.work(), |part| self.refine(&mut refined, part))? != Some(true)
                || refined.state().transitions().count() > MAX_TRANSITIONS
            {
                continue;
            }
            trial = refined;
            separate(&mut trial, budget)?;
            let safe = self.analyze(&mut trial, budget)?
                || self.random.u8(..3) == 0 && self.conclude(&mut trial, 1, budget)?;
            if safe {
                *proof = trial;
                return Ok(true);
            }
        }
        Ok(false)
    }
}

impl Side for Safety<'_> {
    fn parts(&mut self) -> (&mut Proof, &mut Stats) {
        (&mut self.proof, &mut self.stats)
    }

    fn advance(&mut self, budget: &Budget) -> Result<bool, Stop> {
        let mut proof = self.proof.clone();
        let safe = self.round(&mut proof, budget);
        (self.proof, self.round) = (proof, self.round + 1);
        safe
    }

    fn is_exhausted(&self) -> bool {
        let state = self.proof.state();
        let loops = || Component::all(state, |id| !state.is_marked(id));
        let has_loop = || loops().iter().any(|component| !component.transitions.is_empty());
        self.round > 1 && !(self.options.uses(Technique::Refinement) && has_loop())
    }
}
