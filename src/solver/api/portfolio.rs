//! One check: its workers take turns of growing length, or run side by side, and share what they find.

use std::sync::Mutex;

use super::problem::{Problem, Progress};
use super::worker::{Turn, Worker};
use super::{Priority, Solution, Status, Term};
use crate::budget::{Budget, Cancel, Stop};

/// The work of the first turn. Each later one is longer by a quarter.
const FIRST_TURN: u64 = 2_000_000;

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
            match budget.attempt(length, |part| worker.turn(problem, progress, part, budget))? {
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

/// With the Pareto priority, also returns what the front's next point must satisfy.
pub(super) fn solve(
    problem: &Problem,
    workers: &mut Vec<Worker>,
    budget: &Budget,
) -> (Solution, Option<Term>) {
    if workers.is_empty() {
        *workers = Worker::team(problem.options);
    }
    let (progress, threads) = (Mutex::new(problem.start()), problem.options.threads);
    // Most checks are over before a thread would have started.
    let first =
        budget.attempt(FIRST_TURN, |part| workers[0].turn(problem, &progress, part, budget));
    let outcome = first.and_then(|first| {
        let active = if workers[0].is_linear() { 1 } else { workers.len() };
        match first {
            Some(Turn::Solved) => Ok(()),
            _ if threads > 1 && active > 1 => race(problem, workers, threads, &progress, budget),
            _ => take_turns(problem, workers[..active].iter_mut().collect(), &progress, budget),
        }
    });
    let progress = progress.into_inner().expect("a panic has been passed on");
    let pareto = problem.options.priority == Priority::Pareto && !problem.objectives.is_empty();
    // A point of a front is one that a model reaches.
    let proved = progress
        .standings
        .iter()
        .all(|own| own.range.is_closed() && (!pareto || own.range.high.as_rational().is_some()));
    let status = match outcome {
        _ if progress.core.is_some() => Status::Unsat,
        _ if progress.model.is_some() && proved && problem.exact => Status::Sat,
        _ => Status::Unknown(outcome.err().unwrap_or(Stop::Exhausted)),
    };
    let next = (pareto && status == Status::Sat).then(|| problem.improves_on(&progress));
    let own_model = |index: usize| {
        progress.standings[index]
            .best
            .as_ref()
            .filter(|_| problem.is_boxed())
            .map(|best| best.0.clone())
    };
    let optima = problem
        .objectives
        .iter()
        .enumerate()
        .map(|(index, entry)| (entry.0, problem.interval(index, &progress), own_model(index)));
    let (optima, enlargements) = (optima.collect(), workers.iter().map(Worker::enlargements).sum());
    (
        Solution {
            status,
            optima,
            model: progress.model,
            core: progress.core.unwrap_or_default(),
            enlargements,
        },
        next,
    )
}
