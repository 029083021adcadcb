//! Recurrent sets of one loop: its guard, strengthened until the loop cannot leave it.

use std::collections::VecDeque;

use crate::arith::{Constraint, Poly, Var};
use crate::budget::{Budget, Stop};
use crate::certificate::{Id, Move, Node};
use crate::program::Transition;
use crate::prove::logic::Context;

/// How often differences are taken before one is asked to be 0, and how often at all.
const MAX_GROWING_LEVEL: usize = 3;
const MAX_LEVEL: usize = 8;
/// How many rounds ahead a constraint is demanded, in the hope that it holds from there on.
const MAX_LOOKAHEAD: usize = 2;
const MAX_DEGREE: u32 = 5;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Style {
    /// What the guard looks at never changes: a fixed point.
    Frozen,
    /// What the guard looks at may grow, and each choice by a constant in each round.
    Growing,
}

/// The choices are the node's hidden variables, and so are the constants by which they grow.
pub(super) fn find_trap(
    id: Id,
    body: &Transition,
    width: usize,
    style: Style,
    budget: &Budget,
) -> Result<Option<Node>, Stop> {
    let hidden = body.choices * if style == Style::Growing { 2 } else { 1 };
    let own = |index: usize| Poly::from(Var::new(width + index));
    let next = |index: usize| {
        if index + body.choices < hidden {
            &own(index) + &own(index + body.choices)
        } else {
            own(index)
        }
    };
    let step = Move {
        when: Vec::new(),
        transition: id,
        choices: (0..body.choices).map(own).collect(),
        node: 0,
        hidden: (0..hidden).map(next).collect(),
    };
    let later = |constraint: &Constraint| {
        let value = |var: Var| {
            var.index()
                .checked_sub(width)
                .map_or_else(|| body.update(var), |index| step.hidden.get(index))
        };
        constraint.poly().substitute(value).filter(|poly| poly.degree() <= MAX_DEGREE)
    };
    let mut context = Context::new(&body.guard);
    let mut pending: VecDeque<(Constraint, usize)> =
        body.guard.iter().map(|constraint| (constraint.clone(), 0)).collect();
    let mut doubtful = 0;
    while let Some((constraint, level)) = pending.pop_front() {
        let Some(value) = later(&constraint).filter(|_| level < MAX_LEVEL) else { return Ok(None) };
        let (change, goal) =
            (&value - constraint.poly(), Constraint::new(value, constraint.relation()));
        if context.proves(&goal, budget)? {
            continue;
        }
        let mut options = Vec::new();
        if style == Style::Growing {
            if let Some(ahead) = lookahead(&goal, &later, &context, budget)? {
                ahead.into_iter().for_each(|constraint| context.assume(constraint));
                continue;
            }
            // What is added for the other constraints may settle this one.
            if doubtful < pending.len() && level == 0 && !change.is_linear() {
                doubtful += 1;
                pending.push_back((constraint, level));
                continue;
            }
            options.extend(
                (level < MAX_GROWING_LEVEL)
                    .then(|| Constraint::new(change.clone(), constraint.relation())),
            );
        }
        let stronger = options.pop().unwrap_or_else(|| Constraint::zero(change));
        context.assume(stronger.clone());
        if !context.is_feasible(budget)? {
            return Ok(None);
        }
        pending.push_front((stronger, level + 1));
    }
    let Ok(hidden) = u16::try_from(hidden) else { return Ok(None) };
    let mut constraints = context.constraints().to_vec();
    crate::program::merge_parallel(&mut constraints);
    let possible = !context.is_contradictory(budget)?;
    Ok(possible.then(|| Node {
        location: body.source,
        hidden,
        constraints,
        quotients: Vec::new(),
        moves: vec![step],
    }))
}

/// The constraint for the next few rounds, if it then holds for ever. No trap asks for less.
fn lookahead(
    goal: &Constraint,
    later: &impl Fn(&Constraint) -> Option<Poly>,
    context: &Context,
    budget: &Budget,
) -> Result<Option<Vec<Constraint>>, Stop> {
    let (mut trial, mut ahead) = (Context::new(context.constraints()), vec![goal.clone()]);
    for round in 0..MAX_LOOKAHEAD {
        trial.assume(ahead[round].clone());
        let Some(next) = later(&ahead[round]).map(|poly| Constraint::new(poly, goal.relation()))
        else {
            break;
        };
        if !trial.is_feasible(budget)? {
            break;
        } else if trial.proves(&next, budget)? {
            return Ok(Some(ahead));
        }
        ahead.push(next);
    }
    Ok(None)
}
