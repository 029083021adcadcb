//! The search for a run, in turns: one in which no call returns, and one with ever more real returns.

use rustc_hash::FxHashSet;

use super::layout::skip;
use super::returns::Returns;
use crate::budget::{Budget, Stop};
use crate::certificate::{Certificate, Goal};
use crate::program::{Location, System};
use crate::prove::Options;
use crate::prove::nontermination::Nontermination;
use crate::prove::proof::Proof;
use crate::prove::side::Side;
use crate::prove::simplify::simplify_around;
use crate::prove::termination::Termination;

/// The paths to each location of a procedure: at first, the factor to the next stage, and at most.
const FIRST_ROOM: usize = 4;
const GROWTH: usize = 3;
const MAX_ROOM: usize = 1_000;
const LEAST_TURN: u64 = 300_000;
/// The search with returns gets this many times the work of the other.
const SHARE: u64 = 3;
/// What it may take to find the loops that need not be searched.
const GUIDE_WORK: u64 = 2_000_000;

struct Stages<'a> {
    system: &'a System,
    goal: Goal,
    options: &'a Options,
    returns: Option<Returns>,
    room: usize,
    /// With the returns that there is room for, and the work that it has left.
    search: Option<(Nontermination, u64)>,
    spent: u64,
}

pub(in crate::prove) struct Returning<'a> {
    /// Either is `None` once it has nothing left to try.
    plain: Option<Nontermination>,
    stages: Option<Stages<'a>>,
    spent: u64,
}

impl Stages<'_> {
    /// The ends of calls are not chained away, so the run shows each call with its result.
    fn begin(&self, mut proof: Proof, budget: &Budget) -> Result<Nontermination, Stop> {
        let skips = self.system.calls.iter().map(|call| &proof.state()[skip(call)]);
        let ends: FxHashSet<Location> = skips.flat_map(|step| [step.source, step.target]).collect();
        simplify_around(&mut proof, |at| ends.contains(&at), budget)?;
        let mut guide = Termination::new(proof.clone(), self.options);
        if self.goal == Goal::Termination {
            budget.attempt(GUIDE_WORK, |part| guide.advance(part))?;
        }
        Ok(Nontermination::new(proof, guide.parts().0.state(), self.options))
    }

    fn search(&mut self, budget: &Budget, whole: &Budget) -> Result<Option<Certificate>, Stop> {
        loop {
            let returns = match &mut self.returns {
                Some(returns) => returns,
                none => {
                    none.insert(Returns::new(Proof::new(self.system, self.goal.clone()), whole)?)
                }
            };
            let Some((search, left)) = &mut self.search else {
                returns.grow(self.room, budget, whole)?;
                let proof = returns.proof.clone();
                self.search = Some((self.begin(proof, whole)?, LEAST_TURN + 2 * self.spent));
                continue;
            };
            if returns.is_complete() || self.room * GROWTH > MAX_ROOM {
                return search.search(budget, whole);
            }
            let before = budget.spent();
            let found = budget.attempt(*left, |part| search.search(part, whole));
            *left = left.saturating_sub(budget.spent() - before);
            if let Some(certificate) = found?.flatten() {
                return Ok(Some(certificate));
            }
            (self.search, self.room) = (None, self.room * GROWTH);
        }
    }
}

impl<'a> Returning<'a> {
    /// `plain` is the search on the system as it is.
    pub fn new(
        plain: Nontermination,
        system: &'a System,
        goal: &Goal,
        options: &'a Options,
    ) -> Self {
        let stages = (!system.calls.is_empty()).then(|| Stages {
            system,
            goal: goal.clone(),
            options,
            returns: None,
            room: FIRST_ROOM,
            search: None,
            spent: 0,
        });
        Returning { plain: Some(plain), stages, spent: 0 }
    }

    /// As [`Nontermination::search`].
    pub fn search(&mut self, budget: &Budget, whole: &Budget) -> Result<Option<Certificate>, Stop> {
        loop {
            let before = budget.spent();
            let found = match (&mut self.plain, &mut self.stages) {
                (None, None) => return Ok(None),
                (Some(plain), None) => return plain.search(budget, whole),
                (Some(plain), Some(stages)) if SHARE * self.spent < stages.spent => {
                    let turn = LEAST_TURN + self.spent / 2;
                    let found = budget.attempt(turn, |part| plain.search(part, whole));
                    self.spent += budget.spent() - before;
                    self.plain.take_if(|_| matches!(found, Ok(Some(None))));
                    found
                }
                (_, Some(stages)) => {
                    let turn = LEAST_TURN + stages.spent / 2;
                    let found = budget.attempt(turn, |part| stages.search(part, whole));
                    stages.spent += budget.spent() - before;
                    self.stages.take_if(|_| matches!(found, Ok(Some(None))));
                    found
                }
            };
            if let Some(certificate) = found?.flatten() {
                return Ok(Some(certificate));
            }
        }
    }
}
