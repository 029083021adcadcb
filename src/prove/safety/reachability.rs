//! Property-directed reachability on a program: first on every run, for SAFE, and if the failure is
//! reached by something over-approximated, on the real runs alone.

use std::sync::Arc;
use std::sync::atomic::Ordering;

use rustc_hash::{FxHashMap, FxHashSet};

use super::exchange::{Exchange, bounds_of, region_of};
use crate::arith::Constraint;
use crate::budget::{Budget, Stop};
use crate::certificate::{Certificate, Deduction, Goal, HornProof, Region, Step};
use crate::program::{Clause, Clauses, Location, Program, View};
use crate::prove::clauses::StateClauses;
use crate::prove::invariants::Facts;
use crate::prove::pdr::{Answer, Pdr};
use crate::prove::proof::{Proof, certify_horn};
use crate::prove::simplify::simplify;

/// Its work for each unit of the templates', and where those see less of the program than it does.
const SHARE: u64 = 2;
const SHARE_WITH_CALLS: u64 = 8;
const SHARE_AFTER_HEAD_START: u64 = 32;
/// What taking in the templates' facts may cost.
const SUGGESTION_WORK: u64 = 20_000_000;
/// A clause with this many disjunctions makes a transition system that is slow to build, and of
/// little use. PDR gets this much work for each of them before that is built, up to a limit.
const MANY_DISJUNCTIONS: u64 = 32;
const HEAD_START_FOR_DISJUNCTION: u64 = 2_000_000;
const MAX_HEAD_START: u64 = 1_000_000_000;
const HEAD_START_FOR_SEVERAL_PREMISES: u64 = 100_000_000;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Stage {
    Clauses,
    ExactClauses,
    Runs,
    RealRuns,
}

enum Subject {
    /// The file's clauses, or some of them: these, by number.
    Horn(Vec<usize>),
    Program(Box<(Proof, StateClauses)>),
}

struct Attempt {
    stage: Stage,
    subject: Subject,
    clauses: Arc<Clauses>,
    pdr: Pdr,
    spent: u64,
}

pub(in crate::prove) struct Reachability<'a> {
    program: &'a Program,
    exchange: &'a Exchange,
    /// The next one is last.
    stages: Vec<Stage>,
    attempt: Option<Attempt>,
    /// The facts and bounds that have been sent either way.
    traded: FxHashSet<(Location, Constraint)>,
}

impl<'a> Reachability<'a> {
    pub fn new(program: &'a Program, exchange: &'a Exchange) -> Self {
        let stages = match program.clauses {
            Some(_) => vec![Stage::RealRuns, Stage::ExactClauses, Stage::Clauses],
            None => vec![Stage::RealRuns, Stage::Runs],
        };
        let traded = FxHashSet::default();
        Reachability { program, exchange, stages, attempt: None, traded }
    }

    /// The work that it should get before any other search begins.
    pub fn head_start(&self) -> u64 {
        let work = |clause: &Clause| {
            let count = clause.excluded.len() as u64;
            let for_cases =
                u64::from(count >= MANY_DISJUNCTIONS) * HEAD_START_FOR_DISJUNCTION * count;
            for_cases.max(u64::from(clause.body.len() > 1) * HEAD_START_FOR_SEVERAL_PREMISES)
        };
        let clauses = self.program.clauses.iter().flat_map(|all| &all.clauses);
        clauses.map(work).fold(0, u64::max).min(MAX_HEAD_START)
    }

    pub fn share(&self) -> u64 {
        if self.head_start() > 0 {
            SHARE_AFTER_HEAD_START
        } else if self.program.system(View::Safety).calls.is_empty() {
            SHARE
        } else {
            SHARE_WITH_CALLS
        }
    }

    /// Searches for this much more work, or until it is over. The checker has accepted the result.
    pub fn turn(&mut self, work: u64, budget: &Budget) -> Result<Option<Certificate>, Stop> {
        let end = budget.spent().saturating_add(work);
        loop {
            let mut attempt = match (self.attempt.take(), self.stages.last().copied()) {
                (Some(attempt), _) => attempt,
                (None, Some(stage)) => {
                    self.stages.pop();
                    self.begin(stage, budget)?
                }
                (None, None) => break self.exchange.is_over.cancel(),
            };
            let start = budget.spent();
            let shares = matches!(attempt.stage, Stage::Clauses | Stage::Runs)
                && self.exchange.simplified.get().is_some();
            if shares {
                self.take_facts(&mut attempt, budget)?;
            }
            let answer =
                budget.attempt(end.saturating_sub(start), |part| attempt.pdr.search(part))?;
            attempt.spent += budget.spent() - start;
            let Some(answer) = answer else {
                if shares {
                    self.post_bounds(&attempt);
                }
                break self.attempt = Some(attempt);
            };
            log::info!("PDR ends on {:?} after {} units of work", attempt.stage, attempt.spent);
            let start = budget.spent();
            if let Some(certificate) = self.conclude(attempt, answer, budget)? {
                log::info!("its certificate took {} units of work", budget.spent() - start);
                return Ok(Some(certificate));
            }
        }
        Ok(None)
    }

    /// Searches in growing turns until it is over.
    pub fn finish(&mut self, mut turn: u64, budget: &Budget) -> Result<Certificate, Stop> {
        while !self.exchange.is_over.is_cancelled() {
            if let Some(certificate) = self.turn(turn, budget)? {
                return Ok(certificate);
            }
            turn = turn.saturating_add(turn / 4);
        }
        Err(Stop::Exhausted)
    }

    fn begin(&self, stage: Stage, budget: &Budget) -> Result<Attempt, Stop> {
        let (subject, clauses) = match (stage, &self.program.clauses) {
            (Stage::Clauses, Some(all)) => {
                (Subject::Horn((0..all.clauses.len()).collect()), Arc::clone(all))
            }
            (Stage::ExactClauses, Some(all)) => {
                let exact =
                    all.clauses.iter().cloned().enumerate().filter(|own| !own.1.approximate);
                let (numbers, clauses) = exact.unzip();
                let predicates = all.predicates.clone();
                (Subject::Horn(numbers), Arc::new(Clauses { predicates, clauses }))
            }
            _ => {
                let is_exact = stage == Stage::RealRuns;
                let proof = self.start(is_exact, budget)?;
                let own = match is_exact {
                    true => StateClauses::exact(proof.state()),
                    false => StateClauses::of(proof.state()),
                };
                let clauses = Arc::clone(&own.clauses);
                (Subject::Program(Box::new((proof, own))), clauses)
            }
        };
        log::info!("PDR begins on {stage:?}, with {} clauses", clauses.clauses.len());
        Ok(Attempt { stage, subject, pdr: Pdr::new(Arc::clone(&clauses)), clauses, spent: 0 })
    }

    /// A proof that still has the calls, or else a simplified one.
    fn start(&self, has_witness: bool, budget: &Budget) -> Result<Proof, Stop> {
        let system = self.program.system(Goal::Safety.view(has_witness));
        let is_same =
            system.calls.is_empty() && !(has_witness && self.program.has_separate_views());
        if let Some(simplified) = self.exchange.simplified.get().filter(|_| is_same) {
            return Ok(simplified.clone());
        }
        let mut proof = Proof::new(system, Goal::Safety);
        if system.calls.is_empty() {
            simplify(&mut proof, budget)?;
        }
        Ok(proof)
    }

    /// For Horn clauses, the location and the arity of each predicate that has a location.
    fn locations(&self, clauses: &Clauses) -> Vec<Option<(Location, usize)>> {
        let names = self.program.system(View::Safety).names.iter().enumerate().skip(1);
        let places = names.filter_map(|(at, names)| {
            Some((&names.location, (Location::new(at), names.booleans.as_ref()?.len())))
        });
        let places: FxHashMap<&String, (Location, usize)> = places.collect();
        let place = |own: &crate::program::Predicate| {
            places.get(&own.name).copied().filter(|place| place.1 == own.booleans.len())
        };
        clauses.predicates.iter().map(place).collect()
    }

    /// Whether any of the facts has not been sent before.
    fn note(&mut self, facts: &Facts) -> bool {
        let known = self.traded.len();
        self.traded
            .extend(facts.iter().flat_map(|(at, own)| own.iter().map(|fact| (*at, fact.clone()))));
        self.traded.len() > known
    }

    fn take_facts(&mut self, attempt: &mut Attempt, budget: &Budget) -> Result<(), Stop> {
        let (facts, width) = (self.exchange.facts.take(), self.program.system(View::Safety).width);
        if !self.note(&facts) {
            return Ok(());
        }
        let regions = match &attempt.subject {
            Subject::Horn(_) => {
                let facts: FxHashMap<Location, Vec<Constraint>> = facts.into_iter().collect();
                let region = |place: Option<(Location, usize)>| {
                    place.and_then(|(at, arity)| Some(region_of(facts.get(&at)?, arity, arity)))
                };
                let places = self.locations(&attempt.clauses).into_iter();
                places.map(|place| region(place).unwrap_or_default()).collect()
            }
            Subject::Program(own) => {
                let located = facts.iter().map(|(at, own)| (*at, region_of(own, width, 2 * width)));
                own.1.regions(&located.collect::<Vec<_>>())
            }
        };
        budget.attempt(SUGGESTION_WORK, |part| attempt.pdr.suggest(regions, part)).map(|_| ())
    }

    fn post_bounds(&mut self, attempt: &Attempt) {
        let (regions, width) = (attempt.pdr.invariants(), self.program.system(View::Safety).width);
        let bounds: Facts = match &attempt.subject {
            Subject::Horn(_) => {
                let bounds = |(place, region): (Option<(Location, usize)>, Region)| {
                    place.map(|(at, arity)| (at, bounds_of(&region, arity)))
                };
                self.locations(&attempt.clauses)
                    .into_iter()
                    .zip(regions)
                    .filter_map(bounds)
                    .collect()
            }
            Subject::Program(own) => {
                let Step::Summarize(located) = own.1.step(regions) else { return };
                located.iter().map(|(at, region)| (*at, bounds_of(region, width))).collect()
            }
        };
        if self.note(&bounds) {
            self.exchange.bounds.post(bounds);
        }
    }

    fn conclude(
        &mut self,
        attempt: Attempt,
        answer: Option<Answer>,
        budget: &Budget,
    ) -> Result<Option<Certificate>, Stop> {
        let (stage, all) = (attempt.stage, &attempt.clauses.clauses);
        let is_approximate = |deduction: &Deduction| all[deduction.clause].approximate;
        let has_other_runs = stage == Stage::Runs && self.program.has_separate_views();
        if matches!(stage, Stage::Clauses | Stage::Runs)
            && !has_other_runs
            && all.iter().all(|clause| !clause.approximate)
        {
            self.stages.clear();
        }
        let certified = match (answer, stage) {
            (None, _) | (Some(Answer::Model(_)), Stage::ExactClauses) => return Ok(None),
            (Some(Answer::Model(_)), Stage::RealRuns) => {
                self.exchange.no_run.cancel();
                return Ok(None);
            }
            (Some(Answer::Model(model)), _) => {
                let is_linear = attempt.clauses.clauses.iter().all(Clause::is_linear);
                match self.certify_model(attempt, model, budget)? {
                    // With products the engine refutes more than the refuter, so this is no fault.
                    Err(_) if !is_linear => return budget.check_limits().map(|()| None),
                    certified => certified,
                }
            }
            (Some(Answer::Derivation(deductions)), _) => {
                // The system of Horn clauses may be exact where the clauses are not.
                let steps = || self.program.system(View::Safety).transitions.iter();
                let is_real = !has_other_runs && !deductions.iter().any(is_approximate);
                if is_real || stage != Stage::Clauses || steps().any(|step| !step.exact) {
                    self.exchange.no_proof.cancel();
                }
                if !is_real {
                    return Ok(None);
                }
                match self.certify_derivation(attempt, deductions, budget)? {
                    Some(certified) => certified,
                    None => return Ok(None),
                }
            }
        };
        if certified.is_err() {
            budget.check_limits()?;
        }
        let issue = |own: Certificate| own.issued_for(self.program).map_err(|why| why.to_string());
        let reject = |reason: &String| {
            log::warn!("a proof by PDR could not be certified: {reason}");
            self.exchange.rejected_proofs.fetch_add(1, Ordering::Relaxed);
        };
        Ok(certified.and_then(issue).inspect_err(reject).ok())
    }

    fn certify_model(
        &self,
        attempt: Attempt,
        model: Vec<Region>,
        budget: &Budget,
    ) -> Result<Result<Certificate, String>, Stop> {
        let Subject::Program(own) = attempt.subject else {
            return Ok(certify_horn(HornProof::Model(model), &attempt.clauses, budget));
        };
        let (mut proof, clauses) = *own;
        Ok(match proof.apply(clauses.step(model), budget)? {
            true => proof.certify(None, budget),
            false => Err("the model is not shown to be inductive".to_owned()),
        })
    }

    /// `None` if the derivation stands for no run that can be written down.
    fn certify_derivation(
        &self,
        attempt: Attempt,
        mut deductions: Vec<Deduction>,
        budget: &Budget,
    ) -> Result<Option<Result<Certificate, String>>, Stop> {
        let (mut proof, clauses) = match attempt.subject {
            Subject::Program(own) => *own,
            Subject::Horn(numbers) => {
                deductions.iter_mut().for_each(|own| own.clause = numbers[own.clause]);
                let proof = HornProof::Derivation(deductions);
                return Ok(self
                    .program
                    .clauses
                    .as_ref()
                    .map(|all| certify_horn(proof, all, budget)));
            }
        };
        let Some((returns, witness)) = clauses.run(&deductions, budget)? else { return Ok(None) };
        for step in returns {
            proof.apply(step, budget)?;
        }
        Ok(Some(proof.certify(Some(witness), budget)))
    }
}
