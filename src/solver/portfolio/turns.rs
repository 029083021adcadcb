//! One check: its workers take turns of growing length, or run side by side, and share what they find.

use std::sync::Mutex;

use super::problem::{Problem, Progress};
use super::worker::{Turn, Worker};
use super::{Solution, Status};
use crate::budget::{Budget, Cancel, Stop};
use crate::solver::term::{Priority, Term};

/// The work of the first turn. Each later one is longer by a quarter.
const FIRST_TURN: u64 = 2_000_000;
/// With products of reals, a cheap method gets this much before coverings start. So does Motzkin's
/// theorem where it is not exact.
const CHEAP_TURN: u64 = 200_000;
/// Their turns are then so many times as long as the others'. Those seldom prove an optimum.
const COVERINGS_LEAD: u64 = 2;
const OPTIMIZING_LEAD: u64 = 16;
/// Over the integers, coverings seldom refute what lemmas cannot. They get one part in so many of a
/// turn, once that is this much for each node that they have to build.
const FALLBACK_SHARE: u64 = 12;
const FALLBACK_NODE_WORK: u64 = 500;

/// The workers of one thread.
struct Team<'a> {
    workers: Vec<&'a mut Worker>,
    real_products: bool,
    nodes: u64,
}

/// Gives the workers turns until the problem is solved, or all have given up.
fn take_turns(
    problem: &Problem,
    Team { mut workers, real_products, nodes }: Team,
    progress: &Mutex<Progress>,
    budget: &Budget,
) -> Result<(), Stop> {
    let lead = if problem.objectives.is_empty() { COVERINGS_LEAD } else { OPTIMIZING_LEAD };
    let mut length = FIRST_TURN;
    while !workers.is_empty() {
        let mut at = 0;
        let alone = workers.len() == 1;
        while let Some(worker) = workers.get_mut(at) {
            let share = match worker.uses_coverings() && !alone {
                false => length,
                true if real_products => length.saturating_mul(lead),
                true if length / FALLBACK_SHARE >= FALLBACK_NODE_WORK * nodes => {
                    length / FALLBACK_SHARE
                }
                true => {
                    at += 1;
                    continue;
                }
            };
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
    Team { workers, real_products, nodes }: Team,
    threads: usize,
    progress: &Mutex<Progress>,
    budget: &Budget,
) -> Result<(), Stop> {
    let (solved, mut limits) = (Cancel::new(), budget.limits().clone());
    limits.cancels.push(solved.clone());
    // The first has a thread to itself. No thread is spent on the fallback alone.
    let last = threads.min(workers.len() - usize::from(!real_products)) - 1;
    let mut teams: Vec<Team> =
        (0..=last).map(|_| Team { workers: Vec::new(), real_products, nodes }).collect();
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
pub(crate) fn solve(
    problem: &Problem,
    workers: &mut Vec<Worker>,
    budget: &Budget,
) -> (Solution, Option<Term>) {
    if workers.is_empty() {
        *workers = Worker::team(problem.options);
    }
    let (progress, threads) = (Mutex::new(problem.start()), problem.options.threads);
    // Most checks are over before a thread would have started.
    let first = workers[0].synchronize(problem, budget).and_then(|()| {
        let length = if workers[0].is_second_best() { CHEAP_TURN } else { FIRST_TURN };
        budget.attempt(length, |part| workers[0].turn(problem, &progress, part, budget))
    });
    let outcome = first.and_then(|first| {
        if matches!(first, Some(Turn::Solved)) {
            return Ok(());
        }
        let active = if workers[0].is_linear() { 1 } else { workers.len() };
        let real_products = active > 1 && workers[0].has_real_products();
        let nodes = workers[0].nodes() as u64;
        let mut refining = Worker::refining(workers);
        let mut team =
            Team { workers: workers[..active].iter_mut().collect(), real_products, nodes };
        team.workers.sort_by_key(|worker| worker.uses_coverings() != real_products);
        team.workers.splice(..0, &mut refining);
        match threads > 1 && active > 1 {
            true => race(problem, team, threads, &progress, budget),
            false => take_turns(problem, team, &progress, budget),
        }
    });
    let mut progress = progress.into_inner().expect("a panic has been passed on");
    let best = progress.standings.iter_mut().filter_map(|own| Some(&mut own.best.as_mut()?.0));
    for model in best.chain(&mut progress.model) {
        model.allowance = problem.options.allowance.clone();
    }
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
