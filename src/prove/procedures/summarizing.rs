//! A search that removes marks: first with the calls skipped, then after ever richer summaries.

use std::collections::BTreeSet;

use super::analysis::Precision;
use super::analysis::Tests::{Guards, Signs};
use super::support::{Fact, Summaries};
use crate::budget::{Budget, Stop};
use crate::certificate::Region;
use crate::program::Location;
use crate::prove::proof::Proof;
use crate::prove::side::Side;
use crate::prove::simplify::simplify;
use crate::prove::{Options, Stats};

/// Each with the first round in which it is tried.
const PRECISIONS: [(u32, Precision); 6] = [
    (1, Precision { in_context: true, cases: [1, 1], tests: Guards(1), joins: 2 }),
    (1, Precision { in_context: false, cases: [8, 1], tests: Guards(1), joins: 2 }),
    (1, Precision { in_context: true, cases: [4, 8], tests: Signs, joins: 2 }),
    (2, Precision { in_context: true, cases: [8, 1], tests: Guards(1), joins: 3 }),
    (3, Precision { in_context: false, cases: [12, 3], tests: Guards(2), joins: 4 }),
    (4, Precision { in_context: true, cases: [16, 4], tests: Guards(3), joins: 8 }),
];
/// What finding summaries may take in round 0, and the factor from each round to the next.
const FIRST_WORK: u64 = 2_000_000;
const GROWTH: u64 = 3;
/// With the step that states them, it may take this many times as much.
const STEP_FACTOR: u64 = 4;
/// After this round the search without summaries rests, and each round gives up one attempt between
/// the first and the last.
const NARROWING_ROUND: u32 = 3;
/// Doing without some of the summaries may take this many times what the proof took, up to a limit.
const THINNING_FACTOR: u64 = 12;
const THINNING_WORK: u64 = 15_000_000;

struct Attempt<S> {
    summaries: Summaries,
    search: S,
    rounds: u32,
    spent: u64,
}

pub(in crate::prove) struct Summarizing<'a, S> {
    options: &'a Options,
    side: fn(Proof, &'a Options) -> S,
    /// With the calls skipped. It gets the proof of the attempt that succeeds.
    plain: S,
    /// Before any step, if summaries can be of use.
    start: Option<Proof>,
    round: u32,
    untried: Vec<(u32, Precision)>,
    /// The summaries that were found so far.
    seen: Vec<Vec<(Location, Region)>>,
    attempts: Vec<Attempt<S>>,
}

impl<'a, S: Side> Summarizing<'a, S> {
    pub fn new(proof: Proof, options: &'a Options, side: fn(Proof, &'a Options) -> S) -> Self {
        let start = (!proof.state().calls.is_empty()).then(|| proof.clone());
        let (plain, untried, seen, attempts) =
            (side(proof, options), PRECISIONS.to_vec(), Vec::new(), Vec::new());
        Summarizing { options, side, plain, start, round: 0, untried, seen, attempts }
    }

    fn search_after(
        &self,
        summaries: &Summaries,
        facts: &BTreeSet<Fact>,
        budget: &Budget,
    ) -> Result<Option<S>, Stop> {
        let Some(mut proof) = self.start.clone() else { return Ok(None) };
        if !proof.apply(summaries.step(facts), budget)? {
            return Ok(None);
        }
        simplify(&mut proof, budget)?;
        Ok(Some((self.side)(proof, self.options)))
    }

    /// `None` if this precision gives nothing new.
    fn prepare(
        &mut self,
        precision: Precision,
        work: u64,
        budget: &Budget,
    ) -> Result<Option<Attempt<S>>, Stop> {
        let Some(start) = &self.start else { return Ok(None) };
        let mut summaries = Summaries::find(start.state(), precision, &budget.portion(work))?;
        let wanted = summaries.at_exits();
        let regions = summaries.regions(wanted.iter().copied());
        if regions.is_empty() || self.seen.contains(&regions) {
            return Ok(None);
        }
        log::debug!("summaries: {regions:?}");
        let (facts, before) = (summaries.closure(&wanted, budget)?, budget.spent());
        let search = self.search_after(&summaries, &facts, budget)?;
        self.seen.push(regions);
        Ok(search.map(|search| Attempt {
            summaries,
            search,
            rounds: 0,
            spent: budget.spent() - before,
        }))
    }

    /// Runs a round of an attempt, and takes its proof if it succeeds.
    fn pursue(&mut self, at: usize, budget: &Budget) -> Result<bool, Stop> {
        let (attempt, before) = (&mut self.attempts[at], budget.spent());
        let closed = !attempt.search.is_exhausted() && attempt.search.advance(budget)?;
        attempt.rounds += 1;
        attempt.spent += budget.spent() - before;
        let (own, total) = (std::mem::take(attempt.search.parts().1), self.plain.parts().1);
        total.maxsmt_calls += own.maxsmt_calls;
        total.enlargements += own.enlargements;
        total.rejected_proofs += own.rejected_proofs;
        if closed {
            let mut attempt = self.attempts.remove(at);
            let work = THINNING_WORK.min(THINNING_FACTOR.saturating_mul(attempt.spent));
            budget.attempt(work, |part| self.thin(&mut attempt, part))?;
            *self.plain.parts().0 = attempt.search.parts().0.clone();
        }
        Ok(closed)
    }

    /// Leaves out ever smaller groups of the facts at the exits, where the search succeeds without.
    fn thin(&self, attempt: &mut Attempt<S>, budget: &Budget) -> Result<(), Stop> {
        let mut wanted = attempt.summaries.at_exits();
        let mut best = attempt.summaries.closure(&wanted, budget)?;
        let mut group = wanted.len();
        while group > 1 {
            group = group.div_ceil(2);
            let mut end = wanted.len();
            while end > 0 {
                let first = end.saturating_sub(group);
                let fewer = [&wanted[..first], &wanted[end..]].concat();
                let facts = attempt.summaries.closure(&fewer, budget)?;
                end = first;
                if facts != best {
                    let work = 2 * attempt.spent;
                    let found =
                        budget.attempt(work, |part| self.prove_with(attempt, &facts, part))?;
                    let Some(search) = found.flatten() else { continue };
                    (attempt.search, best) = (search, facts);
                }
                wanted = fewer;
            }
        }
        Ok(())
    }

    fn prove_with(
        &self,
        attempt: &Attempt<S>,
        facts: &BTreeSet<Fact>,
        budget: &Budget,
    ) -> Result<Option<S>, Stop> {
        let Some(mut search) = self.search_after(&attempt.summaries, facts, budget)? else {
            return Ok(None);
        };
        for _ in 0..attempt.rounds {
            if search.advance(budget)? {
                return Ok(Some(search));
            }
        }
        Ok(None)
    }

    /// Starts an attempt for each precision that is due. One that runs out of work is tried again.
    fn start_attempts(&mut self, budget: &Budget) -> Result<bool, Stop> {
        let work = FIRST_WORK.saturating_mul(GROWTH.saturating_pow(self.round));
        for (round, precision) in std::mem::take(&mut self.untried) {
            let prepared = match round <= self.round {
                true => budget.attempt(work.saturating_mul(STEP_FACTOR), |part| {
                    self.prepare(precision, work, part)
                })?,
                false => None,
            };
            match prepared {
                None => self.untried.push((round, precision)),
                Some(None) => {}
                Some(Some(attempt)) => {
                    self.attempts.push(attempt);
                    if self.pursue(self.attempts.len() - 1, budget)? {
                        return Ok(true);
                    }
                }
            }
        }
        Ok(false)
    }

    fn plain_rests(&self) -> bool {
        self.plain.is_exhausted() || self.round > NARROWING_ROUND && !self.attempts.is_empty()
    }

    fn later_round(&mut self, budget: &Budget) -> Result<bool, Stop> {
        if self.round > NARROWING_ROUND && self.attempts.len() > 2 {
            self.attempts.remove(1);
        }
        if self.start_attempts(budget)? || !self.plain_rests() && self.plain.advance(budget)? {
            return Ok(true);
        }
        for at in 0..self.attempts.len() {
            if self.pursue(at, budget)? {
                return Ok(true);
            }
        }
        Ok(false)
    }
}

impl<S: Side> Side for Summarizing<'_, S> {
    fn parts(&mut self) -> (&mut Proof, &mut Stats) {
        self.plain.parts()
    }

    fn advance(&mut self, budget: &Budget) -> Result<bool, Stop> {
        // A transition that skips a call is not exact. If none is left, no result matters.
        if self.start.is_some() && self.plain.parts().0.state().transitions().all(|t| t.1.exact) {
            (self.start, self.attempts) = (None, Vec::new());
        }
        let closed = match self.round > 0 && self.start.is_some() {
            true => self.later_round(budget),
            false => self.plain.advance(budget),
        };
        self.round += 1;
        closed
    }

    fn is_exhausted(&self) -> bool {
        self.plain_rests()
            && (self.start.is_none() || self.untried.is_empty())
            && self.attempts.iter().all(|attempt| attempt.search.is_exhausted())
    }
}
