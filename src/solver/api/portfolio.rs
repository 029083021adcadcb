//! One check: its workers take turns of growing length, or run side by side, and share what they find.

use std::sync::Mutex;

use super::problem::{Problem, Progress};
use super::worker::{Turn, Worker};
use super::{Priority, Solution, Status, Term};
use crate::budget::{Budget, Cancel, Stop};

/// The work of the first turn. Each later one is longer by a quarter.
const FIRST_TURN: u64 = 2_000_000;
/// Over the integers, coverings seldom refute what lemmas cannot. They then sit out the turns that
/// are shorter than this, and get a small share of the others.
const FALLBACK_TURN: u64 = 20_000_000;
const FALLBACK_SHARE: u64 = 12;

/// The workers of one thread.
struct Team<'a> {
    workers: Vec<&'a mut Worker>,
    real_products: bool,
}

/// Gives the workers turns until the problem is solved, or all have given up.
fn take_turns(
    problem: &Problem,
    Team { mut workers, real_products }: Team,
    progress: &Mutex<Progress>,
    budget: &Budget,
) -> Result<(), Stop> {
    let mut length = FIRST_TURN;
    while !workers.is_empty() {
        let mut at = 0;
        let alone = workers.len() == 1;
        while let Some(worker) = workers.get_mut(at) {
            let fallback = worker.uses_coverings() && !real_products && !alone;
            if fallback && length < FALLBACK_TURN {
                at += 1;
                continue;
            }
            let share = if fallback { length / FALLBACK_SHARE } else { length };
            match budget.attempt(share, |part| worker.turn(problem, progress, part, budget))? {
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
    Team { mut workers, real_products }: Team,
    threads: usize,
    progress: &Mutex<Progress>,
    budget: &Budget,
) -> Result<(), Stop> {
    let (solved, mut limits) = (Cancel::new(), budget.limits().clone());
    limits.cancels.push(solved.clone());
    // The first has a thread to itself. No thread is spent on the fallback alone.
    workers.sort_by_key(|worker| worker.uses_coverings() != real_products);
    let last = threads.min(workers.len() - usize::from(!real_products)) - 1;
    let mut teams: Vec<Team> =
        (0..=last).map(|_| Team { workers: Vec::new(), real_products }).collect();
    for (index, worker) in workers.into_iter().enumerate() {
        teams[index.min(last)].workers.push(worker);
    }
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
        if matches!(first, Some(Turn::Solved)) {
            return Ok(());
        }
        let active = if workers[0].is_linear() { 1 } else { workers.len() };
        let real_products = active > 1 && workers[0].has_real_products();
        let team = Team { workers: workers[..active].iter_mut().collect(), real_products };
        match threads > 1 && active > 1 {
            true => race(problem, team, threads, &progress, budget),
            false => take_turns(problem, team, &progress, budget),
        }
    });
    let progress = progress.into_inner().expect("a panic has been passed on");
    let pareto = problem.options.priority == Priority::Pareto && !problem.objectives.is_empty();
    // A point of a front is one that a model reaches.
    let proved = progress
        .standings
        .iter()
        .all(|own| own.range.is_closed() && (!pareto || own.range.high.is_reached()));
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
