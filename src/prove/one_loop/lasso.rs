//! Quick looks at the runs of a program. They steer the search, and prove nothing.

use std::collections::VecDeque;

use crate::arith::{Constraint, Poly, Var};
use crate::budget::{Budget, Stop};
use crate::certificate::{Id, State};
use crate::program::{Location, Transition};
use crate::prove::component::{Component, variables};
use crate::prove::logic::Context;

/// The ways that are extended in one look.
const MAX_WAYS: usize = 40;
const MAX_ROUND_WAYS: usize = 300;
/// The cycles through a location, and the ways to it, that are put together.
const MAX_CYCLES: usize = 12;
const MAX_STEMS: usize = 3;
/// A loop really runs if it can go round this often.
const LEAST_ROUNDS: usize = 3;

/// The feasible ways one step longer.
fn longer(
    way: &Transition,
    state: &State,
    keep: impl Fn(Id) -> bool,
    budget: &Budget,
) -> Result<Vec<Transition>, Stop> {
    let mut found = Vec::new();
    for &id in state.outgoing(way.target).iter().filter(|&&id| keep(id)) {
        budget.spend(500)?;
        if let Some(next) = way.then(&state[id], state.width).filter(|own| !own.is_blocked())
            && Context::new(&next.guard).is_feasible(budget)?
        {
            found.push(next);
        }
    }
    Ok(found)
}

/// The shortest ways between two locations, as many as are wanted at most.
fn ways(
    state: &State,
    ([from, to], wanted): ([Location; 2], usize),
    keep: impl Fn(Id) -> bool + Copy,
    budget: &Budget,
) -> Result<Vec<Transition>, Stop> {
    let (mut open, mut found) = (VecDeque::from([Transition::skip(from, from)]), Vec::new());
    let moves =
        |id: Id| keep(id) && (state[id].source != state[id].target || state[id].target == to);
    for _ in 0..MAX_WAYS {
        let Some(way) = open.pop_front().filter(|_| found.len() < wanted) else { break };
        for next in longer(&way, state, moves, budget)? {
            if next.target == to { found.push(next) } else { open.push_back(next) }
        }
    }
    found.truncate(wanted);
    Ok(found)
}

/// The part of a cycle that can be taken for ever with the same choices, because it moves these
/// variables along a line on which no guard gets any tighter.
fn along_a_line(cycle: &Transition, vars: impl Iterator<Item = Var>) -> Option<Transition> {
    let change = |poly: &Poly| Some(&cycle.after(poly)? - poly);
    let mut guard = cycle.guard.clone();
    for own in &cycle.guard {
        guard.push(Constraint::new(change(own.poly())?, own.relation()));
    }
    for var in vars {
        guard.push(Constraint::zero(change(&change(&var.into())?)?));
    }
    let line = Transition { guard, updates: Vec::new(), ..cycle.clone() };
    Some(line).filter(|line| line.polys().all(Poly::is_linear))
}

#[derive(PartialEq, Eq)]
pub(super) enum Lasso {
    NoneSeen,
    /// The known facts allow an endless run.
    Possible,
    Reached,
}

/// Whether the program seems to have an endless run, so that a search for YES is in vain.
pub(super) fn lasso(state: &State, budget: &Budget) -> Result<Lasso, Stop> {
    let mut seen = Lasso::NoneSeen;
    for component in Component::open(state) {
        let (at, relevant) = (component.locations[0], component.relevant(state));
        let inside = |id: Id| component.transitions.binary_search(&id).is_ok();
        let mut stems = None;
        for cycle in ways(state, ([at, at], MAX_CYCLES), inside, budget)? {
            let Some(line) = along_a_line(&cycle, variables(&relevant[at])) else { continue };
            if Context::new(line.guard.iter().chain(state.facts(at))).is_contradictory(budget)? {
                continue;
            }
            seen = Lasso::Possible;
            if stems.is_none() {
                stems = Some(ways(state, ([Location::START, at], MAX_STEMS), |_| true, budget)?);
            }
            for run in stems.iter().flatten().filter_map(|stem| stem.then(&line, state.width)) {
                if !run.is_blocked() && !Context::new(&run.guard).is_contradictory(budget)? {
                    return Ok(Lasso::Reached);
                }
            }
        }
    }
    Ok(seen)
}

/// Whether some way from the start seems to pass these locations several times.
pub(super) fn goes_round(state: &State, heads: &[Location], budget: &Budget) -> Result<bool, Stop> {
    // By how often they have passed one. The oldest is extended, which gets out of inner loops.
    let mut open = vec![VecDeque::new(); LEAST_ROUNDS + 1];
    open[0].push_back(Transition::skip(Location::START, Location::START));
    for _ in 0..MAX_ROUND_WAYS {
        let furthest =
            open.iter_mut().enumerate().rev().find_map(|(at, own)| Some((at, own.pop_front()?)));
        let Some((passed, way)) = furthest else { break };
        for next in longer(&way, state, |_| true, budget)? {
            match open.get_mut(passed + usize::from(heads.contains(&next.target))) {
                Some(ways) => ways.push_back(next),
                None => return Ok(true),
            }
        }
    }
    Ok(false)
}
