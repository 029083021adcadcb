//! Strongly connected parts of the program.

use std::collections::BTreeMap;

use fixedbitset::FixedBitSet;

use crate::arith::Var;
use crate::certificate::{Id, State};
use crate::program::{Location, Transition, live_variables};

#[derive(Clone, Debug, Default)]
pub(super) struct Component {
    /// Both in rising order.
    pub locations: Vec<Location>,
    pub transitions: Vec<Id>,
}

impl Component {
    /// The components of the transitions that `keep` accepts, from the start on. A location on no
    /// cycle is one too, if some transition leads there.
    pub fn all(state: &State, keep: impl Fn(Id) -> bool) -> Vec<Component> {
        let number = state.graph(&keep).components();
        let mut components: BTreeMap<usize, Component> = BTreeMap::new();
        for location in state.locations().filter(|&location| !state.incoming(location).is_empty()) {
            components.entry(number[location.index()]).or_default().locations.push(location);
        }
        for (id, transition) in state.transitions().filter(|(id, _)| keep(*id)) {
            if number[transition.source.index()] == number[transition.target.index()] {
                components
                    .entry(number[transition.source.index()])
                    .or_default()
                    .transitions
                    .push(id);
            }
        }
        components.into_values().collect()
    }

    /// The cycles of marked transitions: what is left to prove.
    pub fn open(state: &State) -> Vec<Component> {
        let mut open = Component::all(state, |id| state.is_marked(id));
        open.retain(|component| !component.transitions.is_empty());
        open
    }

    /// The component of all transitions, marked or not, that a location lies in.
    pub fn around(state: &State, location: Location) -> Component {
        let mut all = Component::all(state, |_| true).into_iter();
        all.find(|component| component.contains(location)).unwrap_or_default()
    }

    pub fn contains(&self, location: Location) -> bool {
        self.locations.binary_search(&location).is_ok()
    }

    /// The transitions that lead here and are not part of it.
    pub fn entries(&self, state: &State) -> Vec<Id> {
        let incoming = self.locations.iter().flat_map(|&location| state.incoming(location));
        incoming.copied().filter(|id| self.transitions.binary_search(id).is_err()).collect()
    }

    pub fn steps<'a>(&self, state: &'a State) -> Vec<&'a Transition> {
        self.transitions.iter().map(|&id| &*state[id]).collect()
    }

    /// By location, the variables that can influence one of its guards.
    pub fn relevant(&self, state: &State) -> Vec<FixedBitSet> {
        live_variables(state.width, state.location_count(), &self.steps(state))
    }
}

pub(super) fn variables(set: &FixedBitSet) -> impl Iterator<Item = Var> + '_ {
    set.ones().map(Var::new)
}
