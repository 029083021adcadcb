//! One strategy with an engine of its own, which keeps what it learns from check to check.
//!
//! The first scope is asserted for good. Every other hangs on a selector that is assumed while the
//! scope is open.

use std::sync::{Mutex, MutexGuard};

use super::portfolio::{Problem, Progress};
use super::term::Identity;
use super::{NiaStrategy, Options};
use crate::budget::{Budget, Stop};
use crate::solver::engine::{Engine, Outcome};
use crate::solver::lower::Lowering;
use crate::solver::nonlinear::{Enlargement, Method};
use crate::solver::term::Formula;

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
    /// Its turns are this many times as long as the shortest.
    share: u64,
    lowering: Lowering,
    frames: Vec<Frame>,
    waste: usize,
}

fn lock(progress: &Mutex<Progress>) -> MutexGuard<'_, Progress> {
    progress.lock().unwrap_or_else(std::sync::PoisonError::into_inner)
}

impl Worker {
    fn new(method: Method, share: u64) -> Worker {
        Worker {
            method,
            share,
            lowering: Lowering::new(Engine::new(method)),
            frames: Vec::new(),
            waste: 0,
        }
    }

    pub fn team(options: &Options) -> Vec<Worker> {
        let splitting = |enlargement| Method { enlargement, cost: options.domain_cost };
        let alone = |enlargement| vec![Worker::new(splitting(enlargement), 1)];
        match options.nia_strategy {
            NiaStrategy::Auto => [Enlargement::MaxSmt, Enlargement::LemmasAndCases]
                .map(|way| Worker::new(splitting(way), 1))
                .into(),
            NiaStrategy::Incremental => alone(Enlargement::Lemmas),
            NiaStrategy::Cores => alone(Enlargement::Cores),
            NiaStrategy::MaxSmt => alone(Enlargement::MaxSmt),
            NiaStrategy::Omt => alone(Enlargement::Omt),
            NiaStrategy::Ninc => alone(Enlargement::Ninc),
            NiaStrategy::NincCores => alone(Enlargement::NincCores),
        }
    }

    pub fn share(&self) -> u64 {
        self.share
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
            *self = Worker::new(self.method, self.share);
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
        let mut groups: Vec<Vec<(Formula, u64)>> = Vec::new();
        for group in &problem.groups {
            let goals = group
                .goals
                .iter()
                .map(|(goal, weight)| Ok((self.lowering.formula(goal, whole)?, *weight)));
            groups.push(goals.collect::<Result<_, Stop>>()?);
        }
        let turn = whole.portion(allowed);
        loop {
            let (costs, settled) = {
                let known = lock(progress);
                if problem.is_solved(&known) {
                    return Ok(Turn::Solved);
                }
                (known.best.as_ref().map(|best| best.1.clone()), known.settled)
            };
            let mut assumptions: Vec<Formula> = self
                .frames
                .iter()
                .map(|frame| frame.selector)
                .chain(assumed.iter().copied())
                .collect();
            for (index, &cost) in costs.iter().flatten().enumerate().take(settled + 1) {
                let limit = cost.checked_sub(u64::from(index == settled));
                assumptions.push(limit.map_or(Formula::FALSE, |limit| {
                    self.lowering.engine.terms().limit(&groups[index], limit)
                }));
            }
            let soft = groups.get(settled).map_or(&[][..], Vec::as_slice);
            let found = self.lowering.engine.optimize(soft, &assumptions, &turn);
            let model = found.best.map(|best| self.lowering.model(&best.0, problem.owner));
            let evaluated =
                model.map(|model| problem.evaluate(&model, whole).map(|costs| (model, costs)));
            let mut known = lock(progress);
            match evaluated {
                Some(None) => return whole.spend(0).map(|()| Turn::GivenUp),
                Some(Some(better)) if known.best.as_ref().is_none_or(|best| better.1 < best.1) => {
                    known.best = Some(better)
                }
                _ => {}
            }
            match found.outcome {
                Outcome::Unknown(stop) => {
                    return turn.spend(0).and(if stop == Stop::Exhausted {
                        Ok(Turn::GivenUp)
                    } else {
                        Err(stop)
                    });
                }
                Outcome::Optimal if groups.is_empty() => {}
                _ if !self.lowering.is_complete(
                    assumptions.iter().copied().chain(soft.iter().map(|goal| goal.0)),
                ) && known.best.as_ref().is_none_or(|best| best.1[settled] > 0) =>
                {
                    return Ok(Turn::GivenUp);
                }
                Outcome::Unsat(core) if costs.is_none() => {
                    known.core = Some(
                        (0..assumed.len()).filter(|&at| core.contains(&assumed[at])).collect(),
                    );
                }
                _ => known.settled = known.settled.max(settled + 1),
            }
        }
    }
}
