//! Recurrent sets over several transitions and locations, guessed from a run.
//!
//! The candidates are the guards and the signs that hold at each visit of a location. Those that some
//! move does not keep are dropped, and what is left is a recurrent set if it always allows a move.

use std::collections::{BTreeMap, BTreeSet};

use super::path::Path;
use super::pool::Pool;
use crate::arith::{Constraint, Poly, Rational, Var};
use crate::budget::{Budget, Stop};
use crate::certificate::{Id, Move, Node};
use crate::program::{Location, Transition, live_variables, merge_parallel};
use crate::prove::logic::{Context, covers};

/// A value for each choice, over the state and the node's quotients, to which it may add: a bound
/// that the guard gives it, or else the value that it had in the run.
fn resolve(
    step: &Transition,
    sample: &[Rational],
    quotients: &mut Vec<(Poly, Rational)>,
    width: usize,
) -> Option<Vec<Poly>> {
    let mut values: Vec<Option<Poly>> = vec![None; step.choices];
    while let Some(first_open) = values.iter().position(Option::is_none) {
        let known = |var: Var| values.get(var.index().checked_sub(width)?)?.as_ref();
        let bound = |constraint: &Constraint| {
            let mut open = constraint.vars().filter(|&v| v.index() >= width && known(v).is_none());
            let choice = open.next().filter(|_| open.next().is_none())?;
            let factor = constraint.poly().linear_coefficient(choice)?;
            let rest = constraint.poly().plus_scaled(&-factor, &choice.into());
            rest.as_constant().is_none().then_some(())?;
            Some((choice.index() - width, factor.clone(), rest.substitute(known)?))
        };
        let bounds = step.guard.iter().filter_map(|c| Some((!c.is_equation(), bound(c)?)));
        let Some((_, (index, factor, rest))) = bounds.min_by_key(|bound| bound.0) else {
            values[first_open] = Some(sample[first_open].clone().into());
            continue;
        };
        // `factor * choice + rest >= 0` is met most narrowly by `rest / |factor|`, rounded down.
        let size = if factor.is_unit() {
            rest
        } else {
            quotients.push((rest, factor.abs()));
            Var::new(width + quotients.len() - 1).into()
        };
        values[index] = Some(if factor.is_positive() { -size } else { size });
    }
    values.into_iter().collect()
}

fn candidates(
    steps: &[&Transition],
    live: impl Iterator<Item = Var>,
    width: usize,
) -> BTreeSet<Constraint> {
    let guards = steps.iter().flat_map(|step| &step.guard).flat_map(Constraint::inequalities);
    let signs = live
        .flat_map(|var| [0, -1].map(|bound| Constraint::non_negative(Poly::from(var).plus(bound))));
    let atoms = guards.filter(|guard| guard.vars().all(|var| var.index() < width)).chain(signs);
    atoms.flat_map(|atom| [atom.opposite(), atom]).collect()
}

/// The steps of the path from `start` on must be a cycle. The first node is at its location.
pub(super) fn find_closure(
    path: &Path,
    start: usize,
    pool: &Pool,
    budget: &Budget,
) -> Result<Option<Vec<Node>>, Stop> {
    let (width, run) = (pool.width, path.run());
    let moves: BTreeMap<Id, &[Rational]> =
        run[start..].iter().map(|(id, choices)| (*id, &choices[..])).collect();
    let steps: Vec<&Transition> = moves.keys().map(|&id| &*pool[id]).collect();
    let mut locations: Vec<Location> = vec![path.location()];
    for step in &steps {
        locations.extend((!locations.contains(&step.source)).then_some(step.source));
    }
    let number = |location| locations.iter().position(|&other| other == location).unwrap_or(0);
    let live =
        live_variables(width, locations.iter().map(|l| l.index() + 1).max().unwrap_or(0), &steps);
    let node = |&location: &Location| Node {
        location,
        hidden: 0,
        constraints: Vec::from_iter(candidates(
            &steps,
            live[location.index()].ones().map(Var::new),
            width,
        )),
        quotients: Vec::new(),
        moves: Vec::new(),
    };
    let mut nodes: Vec<Node> = locations.iter().map(node).collect();
    for at in start..=path.frames.len() {
        let (state, node) = (path.state(at), &mut nodes[number(path.frames[at - 1].target)]);
        budget.spend(20 * (width + node.constraints.len()))?;
        node.constraints.retain(|candidate| candidate.holds_at(&state));
    }
    for (&transition, sample) in &moves {
        let (step, node) = (&pool[transition], &mut nodes[number(pool[transition].source)]);
        let Some(choices) = resolve(step, sample, &mut node.quotients, width) else {
            return Ok(None);
        };
        let mut next = Move {
            when: Vec::new(),
            transition,
            choices,
            node: number(step.target),
            hidden: Vec::new(),
        };
        let Some(guard) = next.goals(step, &[], width) else { return Ok(None) };
        next.when = guard.into_iter().filter(|constraint| !constraint.is_true()).collect();
        node.moves.push(next);
    }
    // Dropping candidates only makes it harder to cover a node.
    while nodes.iter().try_fold(true, |all, node| Ok(all && is_covered(node, width, budget)?))? {
        if !weaken(&mut nodes, pool, budget)? {
            for node in &mut nodes {
                merge_parallel(&mut node.constraints);
            }
            return Ok(Some(nodes));
        }
    }
    Ok(None)
}

fn is_covered(node: &Node, width: usize, budget: &Budget) -> Result<bool, Stop> {
    let case = |step: &Move| step.when.iter().flat_map(Constraint::inequalities).collect();
    let cases: Vec<Vec<Constraint>> = node.moves.iter().map(case).collect();
    node.known(width).map_or(Ok(false), |known| covers(&known, &cases, budget))
}

/// Drops the candidates that some move does not establish. Returns whether there were any.
fn weaken(nodes: &mut [Node], pool: &Pool, budget: &Budget) -> Result<bool, Stop> {
    let mut changed = false;
    for index in 0..nodes.len() {
        let known = nodes[index].known(pool.width).map_err(|_| Stop::Exhausted)?;
        for step in nodes[index].moves.clone() {
            let (transition, next) = (&pool[step.transition], &mut nodes[step.node].constraints);
            let goals = step.goals(transition, next, pool.width).ok_or(Stop::Exhausted)?;
            let mut context = Context::new(known.iter().chain(&step.when));
            for (candidate, goal) in
                std::mem::take(next).into_iter().zip(&goals[transition.guard.len()..])
            {
                match context.proves(goal, budget)? {
                    true => next.push(candidate),
                    false => changed = true,
                }
            }
        }
    }
    Ok(changed)
}
