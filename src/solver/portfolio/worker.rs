//! One strategy with an engine of its own, which keeps what it learns from check to check.
//!
//! The first scope is asserted for good. Every other hangs on a selector that is assumed while the
//! scope is open.

use std::sync::{Mutex, MutexGuard};

use super::problem::{Cost, Problem, Progress, Standing};
use crate::arith::algebra::Real;
use crate::arith::{Poly, Rational};
use crate::budget::{Budget, Stop};
use crate::solver::engine::{Engine, Found, Outcome};
use crate::solver::formula::{Assignment, Formula};
use crate::solver::lower::Lowering;
use crate::solver::nonlinear::{Enlargement, Method};
use crate::solver::optimize::Target;
use crate::solver::term::{Extended, Identity, NiaStrategy, NraStrategy, Options};

/// An engine is built anew once it has this many nodes more from popped scopes than from open ones.
const TOLERATED_WASTE: usize = 500;

pub(crate) enum Turn {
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

pub(crate) struct Worker {
    method: Method,
    lowering: Lowering,
    frames: Vec<Frame>,
    waste: usize,
    /// The state of the search for the current objective.
    streak: u32,
    /// An approximated quantifier has been needed true. Its literal then says for good that it is
    /// proved or refuted, which may exclude models of later checks too.
    doubted: bool,
    /// In the last turn, there were quantifiers that a refining worker is better at.
    wants_help: bool,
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
            wants_help: false,
        }
    }

    /// For one check: a worker that claims quantifiers and then tests the claims, if one may help.
    pub fn refining(team: &[Worker]) -> Option<Worker> {
        let method = team.get(1).filter(|own| !own.uses_coverings()).unwrap_or(&team[0]).method;
        let lowering = || Lowering::claiming(Engine::new(method));
        team[0].wants_help.then(|| Worker { lowering: lowering(), ..Worker::new(method) })
    }

    pub fn team(options: &Options) -> Vec<Worker> {
        let ways: &[Enlargement] = match (options.nia_strategy, options.nra_strategy) {
            (NiaStrategy::Incremental, _) | (NiaStrategy::Auto, NraStrategy::Incremental) => {
                &[Enlargement::Lemmas]
            }
            (NiaStrategy::Auto, NraStrategy::Coverings) => &[],
            (NiaStrategy::Auto, _) => &[Enlargement::MaxSmt, Enlargement::LemmasAndCases],
            (NiaStrategy::Cores, _) => &[Enlargement::Cores],
            (NiaStrategy::MaxSmt, _) => &[Enlargement::MaxSmt],
            (NiaStrategy::Omt, _) => &[Enlargement::Omt],
            (NiaStrategy::Ninc, _) => &[Enlargement::Ninc],
            (NiaStrategy::NincCores, _) => &[Enlargement::NincCores],
        };
        let method = Method { cost: options.domain_cost, ..Method::default() };
        let covers = options.nia_strategy == NiaStrategy::Auto
            && options.nra_strategy != NraStrategy::Incremental;
        let methods = ways.iter().map(|&enlargement| Method { enlargement, ..method });
        methods
            .chain(covers.then_some(Method { coverings: true, ..method }))
            .map(Worker::new)
            .collect()
    }

    pub fn uses_coverings(&self) -> bool {
        self.method.coverings
    }

    pub fn has_real_products(&self) -> bool {
        self.lowering.engine.has_real_products()
    }

    /// Whether another worker is likely to be the better one.
    pub fn is_second_best(&self) -> bool {
        self.has_real_products() || self.lowering.approximates_without_templates()
    }

    pub fn nodes(&mut self) -> usize {
        self.lowering.engine.terms().len()
    }

    pub fn is_linear(&self) -> bool {
        self.lowering.engine.is_linear()
    }

    pub fn enlargements(&self) -> u64 {
        self.lowering.engine.counters.enlargements
    }

    /// Brings the engine up to date with the scopes.
    pub fn synchronize(&mut self, problem: &Problem, budget: &Budget) -> Result<(), Stop> {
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

    fn at_most(&mut self, cost: &Lowered, limit: &Real) -> Formula {
        match cost {
            Lowered::Term(poly, _) => self.lowering.at_most_number(poly, limit),
            Lowered::Soft(goals) => limit
                .as_rational()
                .and_then(|limit| limit.to_i64()?.try_into().ok())
                .map_or(Formula::FALSE, |limit| self.lowering.engine.terms().limit(goals, limit)),
        }
    }

    /// Works on the objectives that are due, or on finding any model if there are none.
    fn work(
        &mut self,
        problem: &Problem,
        due: &[(usize, &Lowered, &Standing)],
        mut assumptions: Vec<Formula>,
        covers: bool,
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
            let (engine, settings) = (&mut self.lowering.engine, &problem.options.objectives);
            let narrowed = match covers {
                true => engine.narrow_by_coverings(&mut targets[0], &assumptions, budget),
                false => {
                    engine.narrow(&mut targets, &assumptions, (settings, &mut self.streak), budget)
                }
            };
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
                let best = standing.best.as_ref().and_then(|best| best.1.as_rational().cloned());
                let better = best.as_ref().map(|best| Real::from(best - &Rational::ONE));
                assumptions.extend(better.map(|better| self.at_most(cost, &better)));
                (index, &goals[..], best)
            }
            _ => (0, &[][..], None),
        };
        let mut findings = Findings::default();
        let found = match covers.then(|| self.lowering.engine.cover(&assumptions, None, budget)) {
            None => self.lowering.engine.optimize(goals, &assumptions, budget),
            // It need not be the best one, so the next round asks for a better.
            Some(Ok(Ok((model, reach)))) => {
                return Findings { models: vec![(model, index, reach)], ..findings };
            }
            Some(Ok(Err(core))) => Found { outcome: Outcome::Unsat(core), best: None },
            Some(Err(stop)) => Found { outcome: Outcome::Unknown(stop), best: None },
        };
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
        let formulas: Vec<Formula> = assumed.iter().copied().chain(goals).collect();
        let complete = self.lowering.is_complete(formulas.iter().copied());
        if complete && self.doubted {
            *self = Worker::new(self.method);
            return self.turn(problem, progress, turn, whole);
        }
        self.doubted = !complete;
        self.wants_help =
            !complete || self.lowering.needs_only_linear_quantifiers(formulas.iter().copied());
        self.lowering.relate_divisions(whole)?;
        let covers =
            self.method.coverings && self.lowering.engine.has_products(&formulas, whole)?;
        let turn = whole.portion(allowed);
        loop {
            let known = lock(progress);
            if problem.is_finished(&known) {
                return Ok(Turn::Solved);
            }
            let (mut due, standings) = (problem.due(&known), known.standings.clone());
            let has_model = known.model.is_some();
            drop(known);
            if due.first().is_some_and(|&at| matches!(costs[at], Lowered::Term(..)))
                && !self.lowering.eliminate_claims(&formulas, &turn)?
            {
                // All that can be done then is to find a model, or to show that there is none.
                if has_model {
                    return Ok(Turn::GivenUp);
                }
                due.clear();
            }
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
                covers,
                &turn,
            );
            for (assignment, index, claim) in findings.models {
                let judge = (problem.owner, problem.decide);
                let confirm =
                    |part: &Budget| self.lowering.confirm(&assignment, &formulas, judge, part);
                // It has a turn of its own, since the search may have used up the last.
                let own_turn = whole.portion(allowed);
                match own_turn.attempt(allowed, confirm)? {
                    Some(true) => {}
                    Some(false) => continue,
                    None => return Ok(Turn::GivenUp),
                }
                let model = self.lowering.model(&assignment, problem.owner, whole).ok();
                let evaluated =
                    model.and_then(|model| Some((problem.evaluate(&model, whole)?, model)));
                let Some((costs, model)) = evaluated else {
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
