//! A system with calls as one without, in which a stack of limited depth is spelt out.

use std::sync::Arc;

use itertools::Itertools;
use rustc_hash::FxHashMap;

use crate::arith::{Poly, Var};
use crate::program::{Call, Location, Names, System, Transition};

const MAX_DEPTH: usize = 4;
const MAX_LOCATIONS: usize = 3_000;

/// With the location that each one is a copy of: `None` for where the limits end a run.
pub(super) fn unrolled(system: &System) -> (System, Vec<Option<Location>>) {
    let (own, width) = (system.width, system.width * (MAX_DEPTH + 1));
    let saved = |depth: usize, at: usize| Var::new(own * (depth + 1) + at);
    let outgoing = system.transitions.iter().enumerate().into_group_map_by(|step| step.1.source);
    // A place is a location, with the calls that are under way.
    let mut places: Vec<Option<(Location, Vec<usize>)>> =
        vec![Some((Location::START, Vec::new())), None];
    let (mut numbers, mut transitions) = (FxHashMap::default(), Vec::new());
    for source in (0..).map(Location::new) {
        let (at, stack) = match places.get(source.index()) {
            Some(Some(place)) => place.clone(),
            Some(None) => continue,
            None => break,
        };
        let mut add = |step: Transition, stack: Vec<usize>| {
            let is_beyond = stack.len() > MAX_DEPTH || places.len() > MAX_LOCATIONS;
            let place = (step.target, stack);
            let target = match is_beyond {
                true => 1,
                false => *numbers.entry(place.clone()).or_insert_with(|| {
                    places.push(Some(place));
                    places.len() - 1
                }),
            };
            transitions.push(Arc::new(Transition {
                source,
                target: Location::new(target),
                ..step
            }));
        };
        let moved =
            |var: Var| var.index().checked_sub(own).map_or(var, |choice| Var::new(width + choice));
        for &(number, step) in outgoing.get(&at).into_iter().flatten() {
            let (mut step, mut stack) = (step.rename(moved), stack.clone());
            if let Some(call) = system.calls.iter().position(|call| call.enter == number) {
                let depth = stack.len().min(MAX_DEPTH - 1);
                step.updates.extend((0..own).map(|at| (saved(depth, at), Var::new(at).into())));
                stack.push(call);
            }
            if system.calls.iter().all(|call| call.skip != number) {
                add(step, stack);
            }
        }
        let Some((&call, outer)) = stack.split_last() else { continue };
        let Call { skip, exit, results, .. } = &system.calls[call];
        let value = |at: usize| {
            let result = results.iter().find(|result| result.0.index() == at);
            (Var::new(at), Poly::from(result.map_or(saved(outer.len(), at), |result| result.1)))
        };
        if *exit == at {
            let back = Transition::skip(at, system.transitions[*skip].target);
            add(Transition { updates: (0..own).map(value).collect(), ..back }, outer.to_vec());
        }
    }
    let names = vec![Names::default(); places.len()];
    let origins = places.into_iter().map(|place| Some(place?.0)).collect();
    (System { width, names, transitions, calls: Vec::new(), ..system.clone() }, origins)
}
