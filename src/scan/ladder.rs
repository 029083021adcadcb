//! The way up the `rungs` for one loop.

use std::hash::BuildHasher;
use std::time::Duration;

use rustc_hash::{FxBuildHasher, FxHashMap};

use super::entry::from_entry;
use super::fate::{Fate, Proved};
use super::rungs::{ENDING, ENTRY_WORK, FINITE_INPUT, PRECONDITION, Rung, STEADY_MEMORY};
use crate::budget::{Budget, Stop};
use crate::c::base::{Base, Cycle, Shape};
use crate::c::isolate::{Hindrance, Isolated, Legend, hindrance, isolate_within};
use crate::certificate::{Step, Verdict};
use crate::program::{Abstraction, Lead, Location, Program, View};
use crate::prove::{Options, Outcome, one_loop};

/// The limits of the rungs are for this timeout, and grow with a longer one.
const USUAL_TIMEOUT: Duration = Duration::from_secs(10);
/// A loop's exits are tried one at a time up to this number.
const MAX_EXITS: u8 = 5;
/// A condition names this many places in memory at most.
const MAX_STEADY: usize = 3;

pub(super) struct Ladder<'a> {
    base: &'a Base,
    cycle: Cycle,
    options: &'a Options,
    budget: Budget,
    /// The factor on all limits.
    effort: u64,
    reads_input: bool,
    tests_its_index: bool,
    /// By a hash of each system that has failed: with how many rounds, and how much work.
    tried: FxHashMap<u64, (u32, u64)>,
}

impl<'a> Ladder<'a> {
    pub fn new(base: &'a Base, cycle: Cycle, options: &'a Options) -> Self {
        let timeout = options.allowance.timeout.unwrap_or(USUAL_TIMEOUT);
        let effort = (timeout.as_secs() / USUAL_TIMEOUT.as_secs()).clamp(1, 1 << 20);
        let budget = Budget::new(options.allowance.start());
        Ladder {
            base,
            cycle,
            options,
            budget,
            effort,
            reads_input: false,
            tests_its_index: false,
            tried: FxHashMap::default(),
        }
    }

    pub fn climb(&mut self) -> Result<Fate, Stop> {
        if self.cycle.shape == Shape::Hidden {
            return Err(Stop::Exhausted);
        }
        let has_known_callers =
            self.base.members(self.cycle).iter().all(|&own| !self.base.is_open(own));
        for rung in ENDING {
            let is_idle = match rung.abstraction.lead {
                Lead::Nothing => false,
                Lead::Callers if !has_known_callers => true,
                _ => self.follows_links(),
            };
            if !is_idle && let Some(proved) = self.step(rung)? {
                return Ok(Fate::Ends(proved));
            }
        }
        if self.reads_input
            && let Some(proved) = self.step(FINITE_INPUT)?
        {
            return Ok(Fate::EndsIf(proved));
        }
        let found = from_entry(self.base, self.cycle, self.options, ENTRY_WORK * self.effort);
        match found.filter(|own| !self.may_end_by_a_crash(own)) {
            Some(own) if own.outcome.verdict() == Verdict::Yes => Ok(Fate::Ends(own)),
            Some(own) => Ok(Fate::Endless(own, self.condition().ok().flatten().map(Box::new))),
            None => self.condition()?.map(Fate::EndsIf).ok_or(Stop::Exhausted),
        }
    }

    /// A loop that tests its index is meant to end by that test, and not at the end of its array.
    fn may_end_by_a_crash(&self, Proved { program, outcome, .. }: &Proved) -> bool {
        self.tests_its_index
            && outcome.verdict() == Verdict::Yes
            && program
                .system(View::Termination)
                .context
                .assumptions
                .iter()
                .any(|own| own.kind == "no-invalid-access")
    }

    /// A list ends if it has no cycle, and no fact about its first node says that.
    fn follows_links(&self) -> bool {
        matches!(hindrance(self.base, self.cycle), Hindrance::Follows(_))
    }

    fn condition(&mut self) -> Result<Option<Proved>, Stop> {
        self.budget.check_limits()?;
        if self.follows_links() {
            return Ok(None);
        }
        self.step(PRECONDITION)?.map_or_else(|| self.step(STEADY_MEMORY), |proved| Ok(Some(proved)))
    }

    /// Tries each exit alone, and then all together.
    fn step(&mut self, rung: Rung) -> Result<Option<Proved>, Stop> {
        let (budget, mut exits) = (self.budget.portion(rung.total_work * self.effort), MAX_EXITS);
        for exit in (0..MAX_EXITS).map(Some).chain([None]) {
            budget.check_limits()?;
            if exit.is_some_and(|own| own >= exits) || budget.remaining() == 0 {
                continue;
            }
            let mut abstraction = Abstraction { exit, ..rung.abstraction };
            let (found, count) = self.attempt(abstraction, rung, &budget)?;
            exits = exits.min(count.try_into().unwrap_or(u8::MAX));
            let Some(mut proved) = found else { continue };
            // A verdict lists only what it rests on.
            let without: [fn(Abstraction) -> Abstraction; 2] = [
                |own| Abstraction { access_bounds: false, ..own },
                |own| Abstraction { type_bounds: false, ..own },
            ];
            for fewer in without {
                if fewer(abstraction) != abstraction
                    && let (Some(own), _) =
                        self.attempt(fewer(abstraction), rung, &self.budget.clone())?
                {
                    (proved, abstraction) = (own, fewer(abstraction));
                }
            }
            return Ok(Some(proved));
        }
        Ok(None)
    }

    /// With the number of the loop's exits that are worth trying.
    fn attempt(
        &mut self,
        abstraction: Abstraction,
        rung: Rung,
        budget: &Budget,
    ) -> Result<(Option<Proved>, usize), Stop> {
        let size = rung.size.saturating_mul(self.effort as usize);
        let isolated = isolate_within(self.base, self.cycle, abstraction, size, budget);
        let Some(Isolated { program, legend }) = isolated else {
            // What is too large with one exit and the code before the loop is so with any.
            return Ok((None, if abstraction.lead == Lead::Nothing { usize::MAX } else { 0 }));
        };
        self.tests_its_index |= legend.tests_its_index;
        self.reads_input |= !legend.readers.is_empty();
        let part = budget.portion(rung.work * self.effort);
        let outcome = match self.search(&program, &legend, rung, &part) {
            Err(Stop::Exhausted) => None,
            other => other?,
        };
        let exits = legend.exits;
        Ok((outcome.map(|outcome| Proved { program, outcome, legend: Some(legend) }), exits))
    }

    fn search(
        &mut self,
        program: &Program,
        legend: &Legend,
        rung: Rung,
        budget: &Budget,
    ) -> Result<Option<Outcome>, Stop> {
        let (transitions, effort) =
            (&program.system(View::Termination).transitions, (rung.rounds, budget.remaining()));
        let key = FxBuildHasher.hash_one((transitions, rung.seeks_condition));
        if self
            .tried
            .get(&key)
            .is_some_and(|before| before.0 >= effort.0 && 2 * before.1 >= effort.1)
        {
            return Ok(None);
        }
        let steady = legend.steady.len();
        let is_idle = rung.abstraction.steady_memory && !(1..=MAX_STEADY).contains(&steady);
        let outcome = match () {
            () if is_idle => return Ok(None),
            () if rung.seeks_condition => {
                one_loop::ends_if(program, &legend.heads, self.options, budget)
            }
            () => one_loop::ends(program, rung.rounds, self.options, budget),
        };
        // A hang before or inside the loop, or a condition that fails, may be all that stops it.
        let may_be_moot = legend.has_other_loops
            || matches!(rung.abstraction.lead, Lead::Function | Lead::Callers);
        let runs = |found: &Outcome| {
            !rung.abstraction.steady_memory && ranks_at(found, &legend.heads)
                || one_loop::really_runs(program, &legend.heads, &budget.overdraft(rung.work))
                    == Ok(true)
        };
        let outcome = outcome.map(|found| found.filter(|own| !may_be_moot || runs(own)));
        if !matches!(outcome, Ok(Some(_))) {
            self.tried.insert(key, effort);
        }
        outcome
    }
}

/// Whether the proof needs a ranking function for one of these locations.
fn ranks_at(outcome: &Outcome, locations: &[Location]) -> bool {
    let mut steps = outcome.certificate().into_iter().flat_map(|own| &own.steps);
    steps.any(|step| match &step.content {
        Step::Rank(ranking) => ranking.functions.iter().any(|own| locations.contains(&own.0)),
        _ => false,
    })
}
