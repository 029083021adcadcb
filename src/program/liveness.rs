//! Which variables can still influence a guard.

use std::collections::VecDeque;

use fixedbitset::FixedBitSet;

use super::Transition;
use crate::arith::{Constraint, Var};

/// By location, the variables whose values can reach a guard of these transitions, directly or
/// through updates. No other variable has any influence on which steps are possible.
pub(crate) fn live_variables(
    width: usize,
    locations: usize,
    transitions: &[&Transition],
) -> Vec<FixedBitSet> {
    let mut live = vec![FixedBitSet::with_capacity(width); locations];
    let mut incoming = vec![Vec::new(); locations];
    let state = |var: Var| Some(var.index()).filter(|&index| index < width);
    for (at, transition) in transitions.iter().enumerate() {
        incoming[transition.target.index()].push(at);
    }
    let mut pending: VecDeque<usize> = (0..transitions.len()).rev().collect();
    let mut queued = vec![true; transitions.len()];
    while let Some(at) = pending.pop_front() {
        queued[at] = false;
        let transition = transitions[at];
        let later = &live[transition.target.index()];
        let mut needed = later.clone();
        transition.updates.iter().for_each(|(var, _)| needed.remove(var.index()));
        let used = transition.updates.iter().filter(|(var, _)| later.contains(var.index()));
        needed.extend(used.flat_map(|(_, value)| value.vars()).filter_map(state));
        needed.extend(transition.guard.iter().flat_map(Constraint::vars).filter_map(state));
        let source = transition.source.index();
        if !needed.is_subset(&live[source]) {
            live[source].union_with(&needed);
            pending.extend(
                incoming[source].iter().filter(|&&t| !std::mem::replace(&mut queued[t], true)),
            );
        }
    }
    live
}
