//! Which variables can still influence a guard.

use std::collections::VecDeque;

use fixedbitset::FixedBitSet;

use super::{Graph, Location, Locations, Transition};
use crate::arith::{Constraint, Var};

/// The same as [`live_variables`], at a cost that does not depend on the rest of the program.
pub(crate) struct Liveness {
    locations: Locations,
    /// By their numbers, and last an empty one for all other locations.
    sets: Vec<FixedBitSet>,
}

impl Liveness {
    pub fn of(width: usize, transitions: &[&Transition]) -> Liveness {
        let locations = Locations::of(transitions.iter().copied());
        let ends = |t: &&Transition| (locations.number(t.source), locations.number(t.target));
        let ends: Vec<_> = transitions.iter().map(ends).collect();
        Liveness { sets: propagate(width, locations.count() + 1, transitions, &ends), locations }
    }
}

impl std::ops::Index<Location> for Liveness {
    type Output = FixedBitSet;

    fn index(&self, at: Location) -> &FixedBitSet {
        &self.sets[self.locations.find(at).map_or(self.locations.count(), Location::index)]
    }
}

/// By location, the variables whose values can reach a guard of these transitions, directly or
/// through updates. No other variable has any influence on which steps are possible.
pub(crate) fn live_variables(
    width: usize,
    locations: usize,
    transitions: &[&Transition],
) -> Vec<FixedBitSet> {
    let ends: Vec<_> = transitions.iter().map(|step| (step.source, step.target)).collect();
    propagate(width, locations, transitions, &ends)
}

/// In a smaller program, finding the best order would cost more than it saves.
const FEW_LOCATIONS: usize = 128;

/// Settles each component before those that lead to it, so that no change crosses the program twice.
fn propagate(
    width: usize,
    locations: usize,
    transitions: &[&Transition],
    ends: &[(Location, Location)],
) -> Vec<FixedBitSet> {
    let components = match locations > FEW_LOCATIONS {
        true => Graph::new(locations, ends.iter().copied()).components(),
        false => vec![0; locations],
    };
    let component = |at: usize| components[ends[at].0.index()];
    let mut live = vec![FixedBitSet::with_capacity(width); locations];
    let mut incoming = vec![Vec::new(); locations];
    let state = |var: Var| Some(var.index()).filter(|&index| index < width);
    for (at, (_, target)) in ends.iter().enumerate() {
        incoming[target.index()].push(at);
    }
    let mut waiting: Vec<usize> = (0..transitions.len()).collect();
    waiting.sort_by_key(|&at| component(at));
    let mut pending = VecDeque::new();
    let mut queued = vec![true; transitions.len()];
    let mut needed = FixedBitSet::with_capacity(width);
    loop {
        if let (Some(&last), true) = (waiting.last(), pending.is_empty()) {
            let first = waiting.partition_point(|&at| component(at) < component(last));
            pending.extend(waiting.drain(first..).rev());
        }
        let Some(at) = pending.pop_front() else { return live };
        queued[at] = false;
        let transition = transitions[at];
        let later = &live[ends[at].1.index()];
        needed.clone_from(later);
        transition.updates.iter().for_each(|(var, _)| needed.remove(var.index()));
        let used = transition.updates.iter().filter(|(var, _)| later.contains(var.index()));
        needed.extend(used.flat_map(|(_, value)| value.vars()).filter_map(state));
        needed.extend(transition.guard.iter().flat_map(Constraint::vars).filter_map(state));
        let source = ends[at].0.index();
        if !needed.is_subset(&live[source]) {
            live[source].union_with(&needed);
            pending.extend(
                incoming[source].iter().filter(|&&t| !std::mem::replace(&mut queued[t], true)),
            );
        }
    }
}
