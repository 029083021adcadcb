//! Cases by the branches on single variables that lie ahead, such as whether a pointer is null.
//! These follow a value back through copies, arguments and results, however far away the branch is.

use std::collections::VecDeque;

use itertools::Itertools;

use super::layout::Layout;
use crate::arith::{Constraint, Var};
use crate::budget::{Budget, Stop};
use crate::certificate::State;
use crate::program::Location;

/// Each location keeps this many of the nearest tests.
const MAX_TESTS: usize = 3;

/// By location, lower bounds on single variables.
pub(super) struct Signs(Vec<Vec<(Var, Constraint)>>);

/// By variable, whether it ever gets anything but a constant. Cases of a mere flag are wasted: the
/// analysis either knows its value, or gains nothing from it.
fn computed(state: &State, layout: &Layout) -> Vec<bool> {
    let mut computed = vec![false; state.width];
    for (_, step) in state.transitions().filter(|(id, _)| layout.skipped(state, *id).is_none()) {
        for (var, value) in &step.updates {
            computed[var.index()] |= value.as_constant().is_none();
        }
    }
    computed
}

/// The tests on which the ways out of a location part.
fn branches(state: &State, at: Location, computed: &[bool]) -> Vec<(Var, Constraint)> {
    let guards = state.outgoing(at).iter().flat_map(|&id| &state[id].guard);
    let atoms = guards.flat_map(Constraint::inequalities).collect_vec();
    let present: rustc_hash::FxHashSet<&Constraint> = atoms.iter().collect();
    let test = |atom: &Constraint| {
        let [(monomial, factor)] = atom.poly().terms() else { return None };
        let var = monomial.as_var().filter(|var| computed.get(var.index()) == Some(&true))?;
        (factor.is_positive() && present.contains(&atom.opposite())).then(|| (var, atom.clone()))
    };
    atoms.iter().filter_map(test).collect()
}

impl Signs {
    pub fn of(state: &State, layout: &Layout, budget: &Budget) -> Result<Signs, Stop> {
        let (computed, mut signs) =
            (computed(state, layout), vec![Vec::new(); state.location_count()]);
        let own = |at| branches(state, at, &computed).into_iter().map(move |test| (at, test));
        let mut pending: VecDeque<_> = state.locations().flat_map(own).collect();
        while let Some((at, (var, test))) = pending.pop_front() {
            let known = &mut signs[at.index()];
            if known.len() == MAX_TESTS || known.iter().any(|(_, other)| *other == test) {
                continue;
            }
            budget.spend(20 * state.incoming(at).len())?;
            for &id in state.incoming(at) {
                let results = layout.skipped(state, id).and_then(|call| {
                    Some((call.exit, call.results.iter().find(|pair| pair.0 == var)?.1))
                });
                let copied = state[id].update(var).map_or(Some(var), |value| value.as_var());
                let copied = copied.filter(|from| from.index() < state.width);
                let earlier = results.or(copied.map(|from| (state[id].source, from)));
                pending.extend(earlier.map(|(at, from)| (at, (from, test.rename(|_| from)))));
            }
            known.push((var, test));
        }
        signs[Location::START.index()].clear();
        Ok(Signs(signs))
    }

    /// Up to `most` conjunctions of inequalities, of which each state satisfies exactly one.
    pub fn cases(&self, at: Location, most: usize) -> Vec<Vec<Constraint>> {
        let mut cases = vec![Vec::new()];
        for (_, test) in self.0[at.index()].iter().take(most.ilog2() as usize) {
            let sides = cases.iter().cartesian_product([test.clone(), test.opposite()]);
            cases = sides.map(|(case, side)| [&case[..], &[side]].concat()).collect();
        }
        cases
    }
}
