//! Which procedure a location belongs to, and which variables matter there.

use fixedbitset::FixedBitSet;
use rustc_hash::FxHashMap;

use crate::arith::Constraint;
use crate::certificate::{Id, State};
use crate::program::{Call, Location, Transition, live_variables};

pub(super) fn enter(call: &Call) -> Id {
    Id(call.enter as u32)
}

pub(super) fn skip(call: &Call) -> Id {
    Id(call.skip as u32)
}

pub(super) struct Layout {
    /// By location from which a call can still return: where it began. Of several, the first.
    pub entry: Vec<Option<Location>>,
    pub is_exit: Vec<bool>,
    /// By location, the variables that can reach a guard or a result.
    pub live: Vec<FixedBitSet>,
    /// The position of the call that a transition is a part of.
    calls: FxHashMap<Id, usize>,
}

impl Layout {
    pub fn of(state: &State) -> Layout {
        let count = state.location_count();
        let parts = state.calls.iter().enumerate();
        let calls = parts.flat_map(|(at, call)| [(enter(call), at), (skip(call), at)]).collect();
        let reading = |call: &Call| Transition {
            guard: call.results.iter().map(|pair| Constraint::zero(pair.1.into())).collect(),
            ..Transition::skip(call.exit, call.exit)
        };
        let readings: Vec<Transition> = state.calls.iter().map(reading).collect();
        let all: Vec<&Transition> = state.transitions().map(|t| t.1).chain(&readings).collect();
        let live = live_variables(state.width, count, &all);
        let mut layout =
            Layout { entry: vec![None; count], is_exit: vec![false; count], live, calls };
        state.calls.iter().for_each(|call| layout.is_exit[call.exit.index()] = true);
        let returns = state
            .graph(|id| !layout.enters(state, id))
            .leading_to(state.calls.iter().map(|call| call.exit));
        let entries = state.calls.iter().map(|call| state[enter(call)].target);
        let mut pending: std::collections::VecDeque<_> = entries.map(|at| (at, at)).collect();
        while let Some((at, entry)) = pending.pop_front() {
            if returns[at.index()] && layout.entry[at.index()].is_none() {
                layout.entry[at.index()] = Some(entry);
                let onward = state.outgoing(at).iter().filter(|&&id| !layout.enters(state, id));
                pending.extend(onward.map(|&id| (state[id].target, entry)));
            }
        }
        layout
    }

    pub fn enters(&self, state: &State, id: Id) -> bool {
        self.calls.get(&id).is_some_and(|&at| enter(&state.calls[at]) == id)
    }

    pub fn skipped<'a>(&self, state: &'a State, id: Id) -> Option<&'a Call> {
        Some(&state.calls[*self.calls.get(&id)?]).filter(|call| skip(call) == id)
    }
}
