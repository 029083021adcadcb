//! The search for YES: which technique is tried when.
//!
//! A *direct* technique removes marks or adds facts, and is kept whenever it succeeds. A *reshaping*
//! one copies parts of the program, and is kept only if all the copies can then be closed.

mod growth;
mod maxsmt;
mod ranking;
mod refine;
mod signs;
mod split;

use std::hash::{Hash, Hasher};

use rustc_hash::{FxHashMap, FxHashSet, FxHasher};

use super::component::Component;
use super::invariants::add_cheap_invariants;
use super::proof::Proof;
use super::side::Side;
use super::simplify::separate;
use super::{Options, Stats, Technique};
use crate::budget::{Budget, Stop};
use crate::certificate::Step;
use crate::program::Location;
pub(super) use refine::{by_guards, by_last_step, unroll};
pub(super) use split::split_locations;

/// Returns whether it changed the proof.
type Method = fn(&mut Proof, &Component, &mut Stats, &Budget) -> Result<bool, Stop>;

struct Tactic {
    name: &'static str,
    needs: Option<Technique>,
    /// The first round in which it runs.
    round: u32,
    run: Method,
}

const fn tactic(name: &'static str, needs: Option<Technique>, round: u32, run: Method) -> Tactic {
    Tactic { name, needs, round, run }
}

const MAXSMT: Option<Technique> = Some(Technique::MaxSmt);
const MULTIPHASE: Option<Technique> = Some(Technique::Multiphase);
const POLYNOMIAL: Option<Technique> = Some(Technique::PolynomialLoops);
const REFINEMENT: Option<Technique> = Some(Technique::Refinement);

const DIRECT: &[Tactic] = &[
    tactic("a guard as ranking function", None, 0, |p, c, _, b| ranking::by_guard(p, c, b)),
    tactic("a linear ranking function", None, 0, |p, c, _, b| ranking::by_template(p, c, 1, b)),
    tactic("two phases", MULTIPHASE, 1, |p, c, _, b| ranking::by_template(p, c, 2, b)),
    tactic("a dominant term", POLYNOMIAL, 1, |p, c, _, b| growth::by_dominant_term(p, c, b)),
    tactic("Max-SMT with one invariant", MAXSMT, 1, |p, c, s, b| {
        maxsmt::rank_with_invariants(p, c, 1, s, b)
    }),
    tactic("three phases", MULTIPHASE, 2, |p, c, _, b| ranking::by_template(p, c, 3, b)),
    tactic("Max-SMT with two invariants", MAXSMT, 2, |p, c, s, b| {
        maxsmt::rank_with_invariants(p, c, 2, s, b)
    }),
    tactic("showing the loop unreachable", MAXSMT, 2, maxsmt::rule_out),
    tactic("a quadratic ranking function", POLYNOMIAL, 2, |p, c, _, b| {
        ranking::by_quadratic_template(p, c, b)
    }),
    tactic("five phases", MULTIPHASE, 3, |p, c, _, b| ranking::by_template(p, c, 5, b)),
];

const RESHAPING: &[Tactic] = &[
    tactic("chaining", None, 1, |p, c, _, b| refine::chain_fully(p, c, b)),
    tactic("refinement by guards", REFINEMENT, 1, |p, c, _, b| refine::by_guards(p, c, b)),
    tactic("the sign of a quotient", POLYNOMIAL, 1, |p, c, _, b| signs::split_by_factors(p, c, b)),
    tactic("a conditional invariant", MAXSMT, 1, |p, c, s, b| {
        maxsmt::split_by_condition(p, c, 1, s, b)
    }),
    tactic("the sign of a dominant term", POLYNOMIAL, 2, |p, c, _, b| {
        growth::split_by_dominant_term(p, c, b)
    }),
    tactic("refinement by the last step", REFINEMENT, 2, |p, c, _, b| {
        refine::by_last_step(p, c, b)
    }),
    tactic("a quasi-ranking function", MAXSMT, 2, maxsmt::split_by_quasi_ranking),
    tactic("unrolling", REFINEMENT, 2, |p, c, _, b| refine::unroll(p, c, b)),
    tactic("two conditional invariants", MAXSMT, 2, |p, c, s, b| {
        maxsmt::split_by_condition(p, c, 2, s, b)
    }),
];

/// What one tactic may spend in round 0, and the factor from each round to the next.
const FIRST_WORK: u64 = 1_000_000;
const GROWTH: u64 = 3;
/// A reshaping, with all that follows it, may spend this many times what one tactic may.
const RESHAPING_FACTOR: u64 = 3;
/// No round goes deeper than this many reshapings.
const MAX_DEPTH: u32 = 6;

pub(super) struct Termination<'a> {
    proof: Proof,
    stats: Stats,
    options: &'a Options,
    round: u32,
    /// By a hash of the tactic and its component: the work with which it failed.
    failures: FxHashMap<u64, u64>,
    /// The work with which cheap invariants were last sought for the whole program.
    analyzed: u64,
    /// Whether the current round cut anything short.
    curtailed: bool,
}

impl<'a> Termination<'a> {
    pub fn new(proof: Proof, options: &'a Options) -> Self {
        let failures = FxHashMap::default();
        Termination {
            proof,
            stats: Stats::default(),
            options,
            round: 0,
            failures,
            analyzed: 0,
            curtailed: true,
        }
    }

    fn work(&self) -> u64 {
        FIRST_WORK.saturating_mul(GROWTH.saturating_pow(self.round))
    }

    fn close_all(&mut self, proof: &mut Proof, budget: &Budget) -> Result<bool, Stop> {
        if self.round == 0 && self.close(proof, &|_| true, 0, budget)? {
            return Ok(true);
        }
        if self.options.uses(Technique::CheapInvariants) && self.analyzed < self.work() {
            let start = budget.spent();
            add_cheap_invariants(proof, |_| true, self.work(), budget)?;
            self.analyzed =
                if budget.spent() - start < self.work() { u64::MAX } else { self.work() };
            separate(proof, budget)?;
        }
        self.close(proof, &|_| true, self.round.min(MAX_DEPTH), budget)
    }

    /// Tries to remove the marks at all copies of the locations in `scope`.
    fn close(
        &mut self,
        proof: &mut Proof,
        scope: &dyn Fn(Location) -> bool,
        depth: u32,
        budget: &Budget,
    ) -> Result<bool, Stop> {
        let mut stuck: FxHashSet<Location> = FxHashSet::default();
        // No tactic gives marks back to an earlier location, and copies come last.
        let mut next = 0;
        while next < proof.state().location_count() {
            let (state, at) = (proof.state(), Location::new(next));
            budget.spend(20)?;
            let is_wanted = scope(state.origin(at)) && !stuck.contains(&at);
            let Some(component) = is_wanted.then(|| Component::open_at(state, at)).flatten() else {
                next += 1;
                continue;
            };
            budget.spend(50 * component.transitions.len())?;
            if self.rank(proof, &component, budget)?
                || depth > 0 && self.reshape(proof, &component, depth, budget)?
            {
                continue;
            }
            if self.round > 0 {
                return Ok(false);
            }
            stuck.extend(component.locations);
        }
        Ok(stuck.is_empty())
    }

    fn is_due(&self, tactic: &Tactic) -> bool {
        tactic.round <= self.round
            && tactic.needs.is_none_or(|technique| self.options.uses(technique))
    }

    /// Runs a tactic, unless it has failed on the same component with as much work.
    fn attempt(
        &mut self,
        tactic: &Tactic,
        proof: &mut Proof,
        component: &Component,
        budget: &Budget,
    ) -> Result<bool, Stop> {
        let (key, work) =
            (fingerprint(tactic, proof, component), self.work().min(budget.remaining()));
        let tried = self.failures.get(&key).copied().unwrap_or(0);
        let start = budget.spent();
        let outcome = match tried < work {
            true => budget
                .attempt(work, |part| (tactic.run)(proof, component, &mut self.stats, part))?,
            false => (tried == u64::MAX).then_some(false),
        };
        log::trace!(
            "round {}: {} on {} transitions: {outcome:?} after {} work",
            self.round,
            tactic.name,
            component.transitions.len(),
            budget.spent() - start
        );
        match outcome {
            Some(true) => log::info!(
                "progress by {} on {} transitions",
                tactic.name,
                component.transitions.len()
            ),
            Some(false) => drop(self.failures.insert(key, u64::MAX)),
            None => {
                self.failures.insert(key, work.max(tried));
                self.curtailed = true;
            }
        }
        Ok(outcome == Some(true))
    }

    fn rank(
        &mut self,
        proof: &mut Proof,
        component: &Component,
        budget: &Budget,
    ) -> Result<bool, Stop> {
        for tactic in DIRECT {
            let before = proof.length();
            // A tactic that ran out of work may have taken steps first, and the component is stale then.
            if self.is_due(tactic) && self.attempt(tactic, proof, component, budget)?
                || proof.length() > before
            {
                return Ok(true);
            }
        }
        Ok(false)
    }

    fn reshape(
        &mut self,
        proof: &mut Proof,
        component: &Component,
        depth: u32,
        budget: &Budget,
    ) -> Result<bool, Stop> {
        let origins: FxHashSet<Location> =
            component.locations.iter().map(|&l| proof.state().origin(l)).collect();
        for tactic in RESHAPING {
            if !self.is_due(tactic) {
                continue;
            }
            let mut trial = proof.clone();
            let work = self.work().saturating_mul(RESHAPING_FACTOR).min(budget.remaining() / 2);
            let closed = budget.attempt(work, |part| {
                if !self.attempt(tactic, &mut trial, component, part)? {
                    return Ok(false);
                }
                if self.options.uses(Technique::CheapInvariants) {
                    let state = trial.state().clone();
                    add_cheap_invariants(
                        &mut trial,
                        |l| origins.contains(&state.origin(l)),
                        part.remaining() / 3,
                        part,
                    )?;
                }
                separate(&mut trial, part)?;
                self.close(&mut trial, &|origin| origins.contains(&origin), depth - 1, part)
            })?;
            self.curtailed |= closed.is_none();
            if closed == Some(true) {
                *proof = trial;
                return Ok(true);
            }
        }
        Ok(false)
    }
}

/// A collision would only make the search skip a tactic.
fn fingerprint(tactic: &Tactic, proof: &Proof, component: &Component) -> u64 {
    let (state, mut hasher) = (proof.state(), FxHasher::default());
    tactic.name.hash(&mut hasher);
    for &id in component.transitions.iter().chain(&component.entries(state)) {
        (&state[id], state.facts(state[id].source)).hash(&mut hasher);
    }
    hasher.finish()
}

impl Side for Termination<'_> {
    fn parts(&mut self) -> (&mut Proof, &mut Stats) {
        (&mut self.proof, &mut self.stats)
    }

    fn advance(&mut self, budget: &Budget) -> Result<bool, Stop> {
        self.curtailed = false;
        let mut proof = self.proof.clone();
        let closed = self.close_all(&mut proof, budget);
        // Dropping a transition may have left others marked that lie on no cycle.
        if closed == Ok(true) && proof.state().marked().next().is_some() {
            proof.apply(Step::Separate, budget)?;
        }
        self.proof = proof;
        self.round += 1;
        closed
    }

    fn is_exhausted(&self) -> bool {
        self.round > MAX_DEPTH && !self.curtailed
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::certificate::Goal;
    use crate::program::{Program, View};

    fn work_for_loops_in_a_row(count: usize) -> u64 {
        let rules = (0..count).map(|at| {
            format!("l{at} -> l{at} when i < n do i := i + 1\nl{at} -> l{} do i := 0\n", at + 1)
        });
        let text = format!("vars i, n\nstart l0\n{}", rules.collect::<String>());
        let (program, options) = (Program::read(text).unwrap(), Options::new());
        let mut proof = Proof::new(program.system(View::Termination), Goal::Termination);
        let budget = Budget::unlimited();
        crate::prove::simplify::simplify(&mut proof, &budget).unwrap();
        assert_eq!(Termination::new(proof, &options).advance(&budget), Ok(true));
        budget.spent()
    }

    #[test]
    fn ten_times_the_loops_take_ten_times_the_work() {
        assert!(work_for_loops_in_a_row(500) <= 11 * work_for_loops_in_a_row(50));
    }
}
