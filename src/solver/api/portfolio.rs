//! One check: its workers take turns of growing length, or run side by side, and share what they find.

use std::sync::Mutex;

use rustc_hash::FxHashMap;

use super::term::Identity;
use super::worker::{Turn, Worker};
use super::{Interval, Model, Objective, Options, Scope, Solution, Status, Term, Value};
use crate::arith::Rational;
use crate::budget::{Budget, Cancel, Stop};

/// The work of the first turn. Each later one is longer by a quarter.
const FIRST_TURN: u64 = 2_000_000;

/// A group of soft assertions, with its weights as positive integers.
pub(super) struct Group {
    objective: Objective,
    pub goals: Vec<(Term, u64)>,
    /// The true cost is `offset + unit * cost`.
    offset: Rational,
    unit: Rational,
}

pub(super) struct Problem<'a> {
    pub owner: Identity,
    pub scopes: &'a [Scope],
    pub assumptions: &'a [Term],
    pub groups: Vec<Group>,
    /// False if some weights do not fit in machine words, and were cut.
    exact: bool,
}

/// What the workers know together.
#[derive(Default)]
pub(super) struct Progress {
    /// The best model, and its cost in each group.
    pub best: Option<(Model, Vec<u64>)>,
    /// For how many groups that cost is proved optimal.
    pub settled: usize,
    pub core: Option<Vec<usize>>,
}

impl<'a> Problem<'a> {
    pub fn new(owner: Identity, scopes: &'a [Scope], assumptions: &'a [Term]) -> Self {
        let mut exact = true;
        let mut group = |&objective: &Objective| {
            let soft = || {
                scopes
                    .iter()
                    .flat_map(|scope| &scope.soft)
                    .filter(|soft| soft.0 == objective && !soft.2.is_zero())
            };
            let unit = soft().fold(Rational::ZERO, |unit, soft| unit.gcd(&soft.2));
            let most = i64::MAX / (soft().count() as i64 + 1);
            let mut goal = |(_, term, weight): &(Objective, Term, Rational)| {
                let scaled = (&weight.abs() / &unit).to_i64().filter(|&scaled| scaled <= most);
                exact &= scaled.is_some();
                (
                    if weight.is_negative() { !term } else { term.clone() },
                    scaled.unwrap_or(most) as u64,
                )
            };
            let goals = soft().map(&mut goal).collect();
            let offset = soft()
                .filter(|soft| soft.2.is_negative())
                .fold(Rational::ZERO, |sum, soft| &sum + &soft.2);
            Group { objective, goals, offset, unit }
        };
        let groups = scopes.iter().flat_map(|scope| &scope.objectives).map(&mut group).collect();
        Problem { owner, scopes, assumptions, groups, exact }
    }

    /// The model's cost in each group, if it satisfies everything hard as the user wrote it.
    pub fn evaluate(&self, model: &Model, budget: &Budget) -> Option<Vec<u64>> {
        let mut known = FxHashMap::default();
        let mut holds = |term: &Term| {
            model.evaluate(term, &mut known, budget).ok().map(|value| value == Value::Bool(true))
        };
        for term in self.scopes.iter().flat_map(|scope| &scope.assertions).chain(self.assumptions) {
            holds(term).filter(|&holds| holds)?;
        }
        let mut cost = |group: &Group| {
            group
                .goals
                .iter()
                .map(|(goal, weight)| Some(if holds(goal)? { 0 } else { *weight }))
                .sum()
        };
        self.groups.iter().map(&mut cost).collect()
    }

    pub fn is_solved(&self, progress: &Progress) -> bool {
        progress.core.is_some() || progress.best.is_some() && progress.settled == self.groups.len()
    }

    fn interval(&self, index: usize, progress: &Progress) -> Interval {
        let group = &self.groups[index];
        let at = |cost: u64| group.offset.plus_product(&group.unit, &(cost as i64).into());
        let soft = self
            .scopes
            .iter()
            .flat_map(|scope| &scope.soft)
            .filter(|soft| soft.0 == group.objective);
        let worst = soft
            .filter(|soft| soft.2.is_positive())
            .fold(Rational::ZERO, |sum, soft| &sum + &soft.2);
        // A later group's cost may still rise while an earlier one falls.
        match progress.best.as_ref().filter(|_| self.exact && index <= progress.settled) {
            Some((_, costs)) => Interval {
                low: at(if index < progress.settled { costs[index] } else { 0 }),
                high: at(costs[index]),
            },
            None => Interval { low: at(0), high: worst },
        }
    }
}

/// Gives the workers turns until the problem is solved, or all have given up.
fn take_turns(
    problem: &Problem,
    mut workers: Vec<&mut Worker>,
    progress: &Mutex<Progress>,
    budget: &Budget,
) -> Result<(), Stop> {
    let mut length = FIRST_TURN;
    while !workers.is_empty() {
        let mut at = 0;
        while let Some(worker) = workers.get_mut(at) {
            match budget.attempt(length.saturating_mul(worker.share()), |part| {
                worker.turn(problem, progress, part, budget)
            })? {
                Some(Turn::Solved) => return Ok(()),
                Some(Turn::GivenUp) => drop(workers.remove(at)),
                None => at += 1,
            }
        }
        length = length.saturating_add(length / 4);
    }
    Err(Stop::Exhausted)
}

fn race(
    problem: &Problem,
    workers: &mut [Worker],
    threads: usize,
    progress: &Mutex<Progress>,
    budget: &Budget,
) -> Result<(), Stop> {
    let (solved, mut limits) = (Cancel::new(), budget.limits().clone());
    limits.cancels.push(solved.clone());
    let mut teams: Vec<Vec<&mut Worker>> =
        (0..threads.min(workers.len())).map(|_| Vec::new()).collect();
    let last = teams.len() - 1;
    workers.iter_mut().enumerate().for_each(|(index, worker)| teams[index.min(last)].push(worker));
    std::thread::scope(|scope| {
        let run = |team| {
            take_turns(problem, team, progress, &Budget::new(limits.clone()))
                .inspect(|()| solved.cancel())
        };
        let handles: Vec<_> =
            teams.into_iter().map(|team| scope.spawn(move || run(team))).collect();
        let outcomes = handles
            .into_iter()
            .map(|handle| handle.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)));
        let telling =
            |outcome: &Result<(), Stop>| (outcome.is_ok(), *outcome != Err(Stop::Exhausted));
        outcomes.max_by_key(telling).unwrap_or(Err(Stop::Exhausted))
    })
}

pub(super) fn solve(
    problem: &Problem,
    workers: &mut Vec<Worker>,
    options: &Options,
    budget: &Budget,
) -> Solution {
    if workers.is_empty() {
        *workers = Worker::team(options);
    }
    let progress = Mutex::new(Progress::default());
    // Most checks are over before a thread would have started.
    let first =
        budget.attempt(FIRST_TURN, |part| workers[0].turn(problem, &progress, part, budget));
    let outcome = first.and_then(|first| {
        let active = if workers[0].is_linear() { 1 } else { workers.len() };
        match first {
            Some(Turn::Solved) => Ok(()),
            _ if options.threads > 1 && active > 1 => {
                race(problem, workers, options.threads, &progress, budget)
            }
            _ => take_turns(problem, workers[..active].iter_mut().collect(), &progress, budget),
        }
    });
    let progress = progress.into_inner().expect("a panic has been passed on");
    let status = match outcome {
        _ if progress.core.is_some() => Status::Unsat,
        _ if problem.is_solved(&progress) && problem.exact => Status::Sat,
        _ => Status::Unknown(outcome.err().unwrap_or(Stop::Exhausted)),
    };
    let optima = (0..problem.groups.len())
        .map(|index| (problem.groups[index].objective, problem.interval(index, &progress)));
    let (optima, enlargements) = (optima.collect(), workers.iter().map(Worker::enlargements).sum());
    Solution {
        status,
        optima,
        model: progress.best.map(|best| best.0),
        core: progress.core.unwrap_or_default(),
        enlargements,
    }
}
