//! Looks for a run of a transition system, step by step, with the values that it has not fixed as symbols.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use fixedbitset::FixedBitSet;
use itertools::Itertools;
use rustc_hash::FxHashSet;

use super::unroll::unrolled;
use crate::arith::{Constraint, Poly, Var};
use crate::budget::Budget;
use crate::program::{Location, System, Transition, live_variables};
use crate::solver::{Engine, Outcome};

/// The states that one search may visit, and the solver's work for all of them, and for each.
const STATES: usize = 600;
const WORK: u64 = 400_000;
const WORK_PER_STATE: u64 = 100_000;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Answer {
    Reached,
    Unreachable,
    Unknown,
}

/// Whether a run gets to one of the goals. A call returns only as its callee does.
pub(super) fn search(system: &System, goals: &[Location]) -> Answer {
    if system.calls.is_empty() {
        return walk(system, &|at| Some(goals.contains(&at)));
    }
    let (system, origins) = unrolled(system);
    walk(&system, &|at| Some(goals.contains(&origins[at.index()]?)))
}

/// `is_goal` gives `None` where the system does not say how a run goes on.
fn walk(system: &System, is_goal: &dyn Fn(Location) -> Option<bool>) -> Answer {
    let (width, transitions) =
        (system.width, system.transitions.iter().map(|step| &**step).collect_vec());
    let live = live_variables(width, system.names.len(), &transitions);
    let outgoing = transitions.into_iter().into_group_map_by(|step| step.source);
    // A set of states is a step from nowhere, whose updates depend on its choices alone.
    let updates = (0..width).map(|at| (Var::new(at), Var::new(width + at).into())).collect();
    let start = Transition {
        updates,
        choices: width,
        ..Transition::skip(Location::START, Location::START)
    };
    let mut pending = BTreeMap::from([(Location::START, vec![start])]);
    let (mut seen, mut visits) = (FxHashSet::default(), vec![0; system.names.len()]);
    let (budget, mut otherwise) = (Budget::unlimited().portion(WORK), Answer::Unreachable);
    // Turning to the least visited location gets past a loop that may go on for ever.
    while let Some(&at) = pending.keys().min_by_key(|at| (visits[at.index()], Reverse(**at))) {
        let Some(states) = pending.get_mut(&at).and_then(Vec::pop) else {
            pending.remove(&at);
            continue;
        };
        if seen.len() >= STATES || budget.remaining() == 0 {
            return Answer::Unknown;
        }
        visits[at.index()] += 1;
        for step in outgoing.get(&at).into_iter().flatten() {
            let next = states.then(step, width).and_then(|next| {
                let is_possible = is_satisfiable(&next.guard, &budget.portion(WORK_PER_STATE))?;
                if is_possible {
                    reduced(next, &live[step.target.index()], width).map(Some)
                } else {
                    Some(None)
                }
            });
            match next {
                None => otherwise = Answer::Unknown,
                Some(Some(_)) if is_goal(step.target).is_none() => otherwise = Answer::Unknown,
                Some(Some(_)) if is_goal(step.target) == Some(true) => return Answer::Reached,
                Some(Some(next)) if seen.insert(next.clone()) => {
                    pending.entry(step.target).or_default().push(next)
                }
                Some(_) => {}
            }
        }
    }
    otherwise
}

/// Without the dead variables, and what the guard says only of them. The guard must be satisfiable.
fn reduced(mut states: Transition, live: &FixedBitSet, width: usize) -> Option<Transition> {
    states.updates.retain(|update| live.contains(update.0.index()));
    let mut needed: FxHashSet<Var> =
        states.updates.iter().map(|update| &update.1).flat_map(Poly::vars).collect();
    let mut rest = std::mem::take(&mut states.guard);
    while let Some(at) =
        rest.iter().position(|constraint| constraint.vars().any(|var| needed.contains(&var)))
    {
        needed.extend(rest[at].vars());
        states.guard.push(rest.swap_remove(at));
    }
    Transition { exact: true, lines: Vec::new(), ..states }.normalized(width)
}

/// `None` if the solver gives up.
fn is_satisfiable(guard: &[Constraint], budget: &Budget) -> Option<bool> {
    if guard.is_empty() || guard.iter().any(Constraint::is_false) {
        return Some(guard.is_empty());
    }
    let mut engine = Engine::default();
    let vars = guard.iter().flat_map(Constraint::vars).unique();
    let names: BTreeMap<Var, Var> = vars.map(|var| (var, engine.new_var(true))).collect();
    for constraint in guard {
        let formula = engine.terms().constraint(&constraint.rename(|var| names[&var]));
        engine.assert(formula);
    }
    let found = engine.solve(&[], budget);
    if matches!(found.outcome, Outcome::Unsat(_)) {
        Some(false)
    } else {
        found.model().map(|_| true)
    }
}
