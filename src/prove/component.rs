//! Strongly connected parts of the program.

use std::collections::BTreeMap;

use fixedbitset::FixedBitSet;
use itertools::Itertools;

use crate::arith::Var;
use crate::certificate::{Id, State};
use crate::program::{Liveness, Location, Transition};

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
        Component::at(state, location, |_| true)
    }

    /// The part of what is left to prove that a location lies in, if any.
    pub fn open_at(state: &State, location: Location) -> Option<Component> {
        let is_marked = |id| state.is_marked(id);
        let may_loop = state.outgoing(location).iter().copied().any(is_marked);
        let component = may_loop.then(|| Component::at(state, location, is_marked));
        component.filter(|component| !component.transitions.is_empty())
    }

    fn at(state: &State, location: Location, keep: impl Fn(Id) -> bool) -> Component {
        let transitions = state.component(location, keep);
        let locations = transitions.iter().map(|&id| state[id].source).chain([location]);
        Component { locations: locations.sorted_unstable().dedup().collect(), transitions }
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
    pub fn relevant(&self, state: &State) -> Liveness {
        Liveness::of(state.width, &self.steps(state))
    }
}

pub(super) fn variables(set: &FixedBitSet) -> impl Iterator<Item = Var> + '_ {
    set.ones().map(Var::new)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::program::{Program, View};

    #[test]
    fn a_local_search_finds_the_components_of_the_whole_graph() {
        let mut random = fastrand::Rng::with_seed(1);
        for _ in 0..100 {
            let mut rule = |_| format!("l{} -> l{}\n", random.u8(..8), random.u8(..8));
            let rules: String = (0..14).map(&mut rule).collect();
            let program = Program::read(format!("vars x\nstart l0\nl0 -> l1\n{rules}")).unwrap();
            let state = State::new(program.system(View::Termination));
            let keep = |id: Id| id.0 % 4 != 3;
            for whole in Component::all(&state, keep) {
                for &location in &whole.locations {
                    let found = Component::at(&state, location, keep);
                    assert_eq!(found.transitions, whole.transitions, "{rules}");
                    assert_eq!(found.locations, whole.locations, "{rules}");
                }
            }
        }
    }
}
