//! Minimal cores, by leaving out one assumption at a time.

use super::turns::solve;
use super::{Problem, Status, Worker};
use crate::budget::{Budget, Stop};
use crate::solver::term::Term;

/// The part of a core that is needed. The assumptions from position `optional` on always hold. An
/// assumption stays unless the others are refuted without it, so the result is a core whatever
/// stops the search.
pub(crate) fn minimize_core(
    problem: &Problem,
    optional: usize,
    mut core: Vec<usize>,
    workers: &mut Vec<Worker>,
    budget: &Budget,
) -> Vec<usize> {
    for candidate in core.clone() {
        let others: Vec<usize> = core.iter().copied().filter(|&own| own != candidate).collect();
        if others.len() == core.len() {
            continue;
        }
        let assumed = others.iter().map(|&position| &problem.assumptions[position]);
        let assumed: Vec<Term> = assumed.chain(&problem.assumptions[optional..]).cloned().collect();
        let (solution, _) = solve(&problem.feasibility(&assumed), workers, budget);
        match solution.status() {
            Status::Unsat => {
                core = solution.core().iter().filter_map(|&at| others.get(at).copied()).collect();
            }
            Status::Sat | Status::Unknown(Stop::Exhausted) => {}
            Status::Unknown(_) => break,
        }
    }
    core
}
