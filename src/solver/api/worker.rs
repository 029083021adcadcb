//! One strategy with an engine of its own, which keeps what it learns from check to check.
//!
//! The first scope is asserted for good. Every other hangs on a selector that is assumed while the
//! scope is open.

use std::sync::{Mutex, MutexGuard};

use super::problem::{Cost, Problem, Progress, Standing};
use super::term::Identity;
use super::{NiaStrategy, NraStrategy, Options};
use crate::arith::{Poly, Rational};
use crate::budget::{Budget, Stop};
use crate::solver::engine::{Engine, Outcome};
use crate::solver::lower::Lowering;
use crate::solver::nonlinear::{Enlargement, Method};
use crate::solver::objectives::Target;
use crate::solver::optimize::Extended;
use crate::solver::term::{Assignment, Formula};

/// An engine is built anew once it has this many nodes more from popped scopes than from open ones.
const TOLERATED_WASTE: usize = 500;

pub(super) enum Turn {
    Solved,
    GivenUp,
}

struct Frame {
    scope: Identity,
    selector: Formula,
    /// How many of its assertions the engine has, and how many nodes they made.
    asserted: usize,
    nodes: usize,
}

pub(super) struct Worker {
    method: Method,
    lowering: Lowering,
    frames: Vec<Frame>,
    waste: usize,
    /// The state of the search for the current objective.
    streak: u32,
    /// An approximated quantifier has been needed true. Its literal then says for good that it is
    /// proved or refuted, which may exclude models of later checks too.
    doubted: bool,
}

/// An objective, for this engine.
enum Lowered {
    Soft(Vec<(Formula, u64)>),
    Term(Poly, bool),
}

/// What a stretch of work has found: models, each with its objective and the cost that it shows,
/// and lower bounds.
#[derive(Default)]
struct Findings {
    models: Vec<(Assignment, usize, Extended)>,
    bounds: Vec<(usize, Extended)>,
    core: Option<Vec<Formula>>,
    stop: Option<Stop>,
}

fn lock(progress: &Mutex<Progress>) -> MutexGuard<'_, Progress> {
    progress.lock().unwrap_or_else(std::sync::PoisonError::into_inner)
}

impl Worker {
    fn new(method: Method) -> Worker {
        Worker {
            method,
            lowering: Lowering::new(Engine::new(method)),
            frames: Vec::new(),
            waste: 0,
            streak: 0,
            doubted: false,
        }
    }

    pub fn team(options: &Options) -> Vec<Worker> {
        let ways: &[Enlargement] = match (options.nia_strategy, options.nra_strategy) {
            (NiaStrategy::Incremental, _) | (NiaStrategy::Auto, NraStrategy::Incremental) => {
                &[Enlargement::Lemmas]
            }
            (NiaStrategy::Auto, _) => &[Enlargement::MaxSmt, Enlargement::LemmasAndCases],
            (NiaStrategy::Cores, _) => &[Enlargement::Cores],
            (NiaStrategy::MaxSmt, _) => &[Enlargement::MaxSmt],
            (NiaStrategy::Omt, _) => &[Enlargement::Omt],
            (NiaStrategy::Ninc, _) => &[Enlargement::Ninc],
            (NiaStrategy::NincCores, _) => &[Enlargement::NincCores],
        };
        ways.iter()
            .map(|&enlargement| Worker::new(Method { enlargement, cost: options.domain_cost }))
            .collect()
    }

    pub fn is_linear(&self) -> bool {
        self.lowering.engine.is_linear()
    }

    pub fn enlargements(&self) -> u64 {
        self.lowering.engine.counters.enlargements
    }

    /// Brings the engine up to date with the scopes.
    fn synchronize(&mut self, problem: &Problem, budget: &Budget) -> Result<(), Stop> {
        let open = self
            .frames
            .iter()
            .zip(problem.scopes)
            .take_while(|(frame, scope)| frame.scope == scope.identity)
            .count();
        // A popped product would keep asking for larger domains, and a quantifier would cast doubt.
        let stale =
            open < self.frames.len() && (!self.is_linear() || self.lowering.has_approximations());
        for frame in self.frames.drain(open..) {
            self.lowering.engine.assert(!frame.selector);
            self.waste += frame.nodes;
        }
        if stale || 2 * self.waste > self.lowering.engine.terms().len() + TOLERATED_WASTE {
            *self = Worker::new(self.method);
        }
        for (depth, scope) in problem.scopes.iter().enumerate() {
            if depth == self.frames.len() {
                let selector = if depth == 0 {
                    Formula::TRUE
                } else {
                    self.lowering.engine.terms().new_bool()
                };
                self.frames.push(Frame { scope: scope.identity, selector, asserted: 0, nodes: 0 });
            }
            let (frame, before) = (&mut self.frames[depth], self.lowering.engine.terms().len());
            self.lowering.assert(&scope.assertions[frame.asserted..], frame.selector, budget)?;
            frame.asserted = scope.assertions.len();
            frame.nodes += self.lowering.engine.terms().len() - before;
        }
        Ok(())
    }

    fn lower(&mut self, cost: &Cost, budget: &Budget) -> Result<Lowered, Stop> {
        Ok(match cost {
            Cost::Soft { goals, .. } => {
                let goals = goals
                    .iter()
                    .map(|(goal, weight)| Ok((self.lowering.formula(goal, budget)?, *weight)));
                Lowered::Soft(goals.collect::<Result<_, Stop>>()?)
            }
            Cost::Terms { terms, negated } => {
                Lowered::Term(self.lowering.greatest(terms, budget)?, *negated)
            }
        })
    }

    fn at_most(&mut self, cost: &Lowered, limit: &Rational) -> Formula {
        let terms = self.lowering.engine.terms();
        match cost {
            Lowered::Term(poly, _) => terms.non_negative(&Poly::from(limit.clone()) - poly),
            Lowered::Soft(goals) => limit
                .to_i64()
                .and_then(|limit| limit.try_into().ok())
                .map_or(Formula::FALSE, |limit| terms.limit(goals, limit)),
        }
    }

    /// Works on the objectives that are due, or on finding any model if there are none.
    fn work(
        &mut self,
        problem: &Problem,
        due: &[(usize, &Lowered, &Standing)],
        mut assumptions: Vec<Formula>,
        budget: &Budget,
    ) -> Findings {
        let target = |&(number, cost, standing): &(usize, &Lowered, &Standing)| match cost {
            Lowered::Term(cost, negated) => Some(Target {
                cost: cost.clone(),
                range: standing.range.clone(),
                witness: None,
                number,
                negated: *negated,
            }),
            Lowered::Soft(_) => None,
        };
        let mut targets: Vec<Target> = due.iter().filter_map(target).collect();
        if !targets.is_empty() {
            let narrowed = self.lowering.engine.narrow(
                &mut targets,
                &assumptions,
                (&problem.options.objectives, &mut self.streak),
                budget,
            );
            let bounds =
                targets.iter().map(|target| (target.number, target.range.low.clone())).collect();
            let models = targets
                .into_iter()
                .filter_map(|target| Some((target.witness?, target.number, target.range.high)))
                .collect();
            return Findings {
                models,
                bounds,
                stop: narrowed.as_ref().err().copied(),
                core: narrowed.ok().flatten(),
            };
        }
        let (index, goals, best) = match due.first() {
            Some(&(index, cost @ Lowered::Soft(goals), standing)) => {
                let best = standing.best.as_ref().map(|best| best.1.clone());
                assumptions
                    .extend(best.as_ref().map(|best| self.at_most(cost, &(best - &Rational::ONE))));
                (index, &goals[..], best)
            }
            _ => (0, &[][..], None),
        };
        let (found, mut findings) =
            (self.lowering.engine.optimize(goals, &assumptions, budget), Findings::default());
        let least = found.best.as_ref().map(|model| Rational::from(model.1 as i64)).or(best);
        findings
            .models
            .extend(found.best.map(|model| (model.0, index, Extended::PositiveInfinity)));
        match (found.outcome, least) {
            (Outcome::Unknown(stop), _) => findings.stop = Some(stop),
            (Outcome::Unsat(core), None) => findings.core = Some(core),
            (_, least) => findings.bounds.extend(
                least.filter(|_| !due.is_empty()).map(|least| (index, Extended::Exactly(least))),
            ),
        }
        findings
    }

    /// Works on until the problem is solved or `turn` is spent. Lowering and evaluation cannot be
    /// resumed, so `whole` pays for them.
    pub fn turn(
        &mut self,
        problem: &Problem,
        progress: &Mutex<Progress>,
        turn: &Budget,
        whole: &Budget,
    ) -> Result<Turn, Stop> {
        let allowed = turn.remaining();
        self.synchronize(problem, whole)?;
        let assumed = problem
            .assumptions
            .iter()
            .map(|term| self.lowering.formula(term, whole))
            .collect::<Result<Vec<_>, _>>()?;
        let costs = problem
            .objectives
            .iter()
            .map(|entry| self.lower(&entry.1, whole))
            .collect::<Result<Vec<_>, _>>()?;
        let goals = costs
            .iter()
            .flat_map(|cost| if let Lowered::Soft(goals) = cost { &goals[..] } else { &[] })
            .map(|goal| goal.0);
        let complete = self.lowering.is_complete(assumed.iter().copied().chain(goals));
        if complete && self.doubted {
            *self = Worker::new(self.method);
            return self.turn(problem, progress, turn, whole);
        }
        self.doubted = !complete;
        let turn = whole.portion(allowed);
        loop {
            let known = lock(progress);
            if problem.is_finished(&known) {
                return Ok(Turn::Solved);
            }
            let (due, standings) = (problem.due(&known), known.standings.clone());
            drop(known);
            let mut assumptions: Vec<Formula> = self
                .frames
                .iter()
                .map(|frame| frame.selector)
                .chain(assumed.iter().copied())
                .collect();
            let settled = costs
                .iter()
                .zip(&standings)
                .take(due.first().filter(|_| !problem.is_boxed()).map_or(0, |&first| first));
            assumptions.extend(
                settled
                    .filter_map(|(cost, standing)| {
                        Some(self.at_most(cost, &standing.best.as_ref()?.1))
                    })
                    .collect::<Vec<_>>(),
            );
            let findings = self.work(
                problem,
                &due.iter().map(|&at| (at, &costs[at], &standings[at])).collect::<Vec<_>>(),
                assumptions,
                &turn,
            );
            for (assignment, index, claim) in findings.models {
                let model = self.lowering.model(&assignment, problem.owner);
                let Some(costs) = problem.evaluate(&model, whole) else {
                    return whole.spend(0).map(|()| Turn::GivenUp);
                };
                problem.record(&mut lock(progress), (model, costs), index, claim);
            }
            let mut known = lock(progress);
            if complete {
                known.core = findings
                    .core
                    .map(|core| {
                        (0..assumed.len()).filter(|&at| core.contains(&assumed[at])).collect()
                    })
                    .or(known.core.take());
                for (index, bound) in findings.bounds {
                    let low = &mut known.standings[index].range.low;
                    *low = bound.max(low.clone());
                }
            }
            match findings.stop {
                _ if problem.is_finished(&known) => {}
                Some(Stop::Exhausted) => return turn.spend(0).map(|()| Turn::GivenUp),
                Some(stop) => return Err(stop),
                None if complete || problem.due(&known).first() != due.first() => self.streak = 0,
                None => return Ok(Turn::GivenUp),
            }
        }
    }
}
