//! What property-directed reachability and the other searches tell each other, on one thread or two.

use std::sync::atomic::AtomicU64;
use std::sync::{Mutex, OnceLock, PoisonError};

use crate::arith::{Constraint, Poly, Var};
use crate::budget::{Budget, Cancel, Stop};
use crate::certificate::{Region, State, as_congruence};
use crate::program::Location;
use crate::prove::invariants::{Facts, add_facts};
use crate::prove::logic::Context;
use crate::prove::proof::Proof;

/// What it may take to turn bounds into facts.
const ADOPTION_WORK: u64 = 1_000_000;

/// Holds the latest facts that were posted, until they are taken.
#[derive(Default)]
pub(super) struct Mailbox(Mutex<Facts>);

impl Mailbox {
    pub fn post(&self, facts: Facts) {
        *self.0.lock().unwrap_or_else(PoisonError::into_inner) = facts;
    }

    pub fn take(&self) -> Facts {
        std::mem::take(&mut self.0.lock().unwrap_or_else(PoisonError::into_inner))
    }
}

#[derive(Default)]
pub(in crate::prove) struct Exchange {
    /// The program with every run, once it has been simplified.
    pub simplified: OnceLock<Proof>,
    /// From the templates, and to them.
    pub(super) facts: Mailbox,
    pub(super) bounds: Mailbox,
    /// Raised when the failure is reachable in the system with every run, so that SAFE has no proof.
    pub no_proof: Cancel,
    /// Raised when it is unreachable by exact transitions, so that UNSAFE has none.
    pub no_run: Cancel,
    /// Raised when property-directed reachability has nothing left to try.
    pub is_over: Cancel,
    pub rejected_proofs: AtomicU64,
}

impl Exchange {
    /// Offers the proof's facts, and adds to them the bounds that are inductive on their own.
    pub fn trade(&self, proof: &mut Proof, budget: &Budget) -> Result<(), Stop> {
        let state = proof.state();
        let facts = state.locations().map(|at| (at, state.facts(at).to_vec()));
        self.facts.post(facts.filter(|entry| !entry.1.is_empty()).collect());
        let bounds = self.bounds.take();
        match budget.attempt(ADOPTION_WORK, |part| inductive_part(state, bounds, part))? {
            Some(facts) => add_facts(proof, facts, budget).map(|_| ()),
            None => Ok(()),
        }
    }
}

fn inductive_part(state: &State, bounds: Facts, budget: &Budget) -> Result<Facts, Stop> {
    let mut guesses = vec![Vec::new(); state.location_count()];
    for (at, mut own) in bounds.into_iter().filter(|entry| !state.incoming(entry.0).is_empty()) {
        own.retain(|bound| !state.facts(at).iter().any(|fact| fact.subsumes(bound)));
        guesses[at.index()] = own;
    }
    let mut pending: Vec<Location> = state.locations().collect();
    while let Some(at) = pending.pop() {
        let (mut kept, count) = (guesses[at.index()].clone(), guesses[at.index()].len());
        for step in state.incoming(at).iter().map(|&id| &state[id]).filter(|_| count > 0) {
            let known = step.guard.iter().chain(state.facts(step.source));
            let mut context = Context::new(known.chain(&guesses[step.source.index()]));
            for guess in std::mem::take(&mut kept) {
                if let Some(goal) = step.before(&guess)
                    && context.entails(&goal, budget)?
                {
                    kept.push(guess);
                }
            }
        }
        if kept.len() < count {
            guesses[at.index()] = kept;
            pending.extend(state.outgoing(at).iter().map(|&id| state[id].target));
        }
    }
    Ok(state.locations().zip(guesses).collect())
}

/// The linear facts about the first `arity` variables, as a region with quotients from `first` on.
pub(super) fn region_of(facts: &[Constraint], arity: usize, first: usize) -> Region {
    let mut region = Region::default();
    let fits = |poly: &Poly| poly.is_linear() && poly.vars().all(|var| var.index() < arity);
    for fact in facts {
        match as_congruence(fact) {
            Some((form, modulus)) if fits(&form) => {
                let quotient = Var::new(first + region.quotients.len());
                let remainder = form.plus_scaled(&-&modulus, &quotient.into());
                region.excluded.push(vec![Constraint::positive(remainder)]);
                region.quotients.push((form, modulus));
            }
            None if fits(fact.poly()) => {
                region.excluded.extend(fact.negation().map(|side| vec![side]))
            }
            _ => {}
        }
    }
    region
}

/// What a region says of its first `arity` variables by single inequalities.
pub(super) fn bounds_of(region: &Region, arity: usize) -> Vec<Constraint> {
    let bound = |cube: &Vec<Constraint>| match &cube[..] {
        [] => Some(Constraint::truth(false)),
        [side] if !side.is_equation() && side.vars().all(|var| var.index() < arity) => {
            Some(side.opposite())
        }
        _ => None,
    };
    region.excluded.iter().filter_map(bound).collect()
}
