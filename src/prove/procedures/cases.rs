//! The cases that the guards after a location tell apart.

use std::collections::VecDeque;

use super::layout::Layout;
use crate::arith::{Constraint, Var};
use crate::budget::{Budget, Stop};
use crate::certificate::State;
use crate::program::{Location, Transition};
use crate::prove::logic::{Context, project};

/// The steps that are followed from the location, over all paths.
const MAX_STEPS: usize = 48;

/// What each path from the location asks of the state there, shortest first. A path goes into up to
/// `depth` calls, of which the last is not back to that location, and around no loop.
fn demands(
    state: &State,
    layout: &Layout,
    (from, depth): (Location, usize),
    budget: &Budget,
) -> Result<Vec<Vec<Constraint>>, Stop> {
    let mut pending = VecDeque::from([(Transition::skip(from, from), vec![from], depth)]);
    let mut found = Vec::new();
    while let Some((way, visited, depth)) = pending.pop_front() {
        for &id in state.outgoing(way.target) {
            let (step, enters) = (&state[id], layout.enters(state, id));
            if found.len() == MAX_STEPS {
                return Ok(found);
            } else if enters && depth <= usize::from(step.target == from) {
                continue;
            }
            budget.spend(300 + 60 * (way.polys().count() + step.polys().count()))?;
            let Some(longer) = way.then(step, state.width).filter(|way| !way.is_blocked()) else {
                continue;
            };
            let is_known = |var: Var| layout.live[from.index()].contains(var.index());
            let atoms = project(longer.guard.clone(), is_known, budget)?;
            found.push(atoms.iter().flat_map(Constraint::inequalities).collect());
            if enters {
                pending.push_back((longer, vec![step.target], depth - 1));
            } else if !visited.contains(&step.target) {
                pending.push_back((longer, [&visited[..], &[step.target]].concat(), depth));
            }
        }
    }
    Ok(found)
}

/// The first test that a case leaves open, on a path that is possible in it.
fn open_test<'a>(
    case: &[Constraint],
    demands: &'a [Vec<Constraint>],
    budget: &Budget,
) -> Result<Option<&'a Constraint>, Stop> {
    let mut context = Context::new(case);
    for demand in demands {
        for atom in demand {
            if !context.entails(atom, budget)? {
                if Context::new(case.iter().chain(demand)).is_feasible(budget)? {
                    return Ok(Some(atom));
                }
                break;
            }
        }
    }
    Ok(None)
}

/// Up to `most` conjunctions of inequalities, of which each state satisfies exactly one.
pub(super) fn cases(
    state: &State,
    layout: &Layout,
    (from, depth): (Location, usize),
    most: usize,
    budget: &Budget,
) -> Result<Vec<Vec<Constraint>>, Stop> {
    if most < 2 {
        return Ok(vec![Vec::new()]);
    }
    let demands = demands(state, layout, (from, depth), budget)?;
    let (mut done, mut pending) = (Vec::new(), VecDeque::from([Vec::new()]));
    while done.len() + pending.len() < most
        && let Some(case) = pending.pop_front()
    {
        match open_test(&case, &demands, budget)? {
            None => done.push(case),
            Some(atom) => pending.extend([atom.clone(), atom.opposite()].map(|side| {
                let rest = case.iter().filter(|&old| !side.subsumes(old)).cloned();
                rest.chain([side.clone()]).collect::<Vec<_>>()
            })),
        }
    }
    done.extend(pending);
    Ok(done)
}
