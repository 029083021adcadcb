//! The whole program as the steps so far have left it.
//!
//! Every step keeps three things true:
//! - If the original has an endless run, this has one that takes unmarked transitions finitely often.
//! - If this has an endless run of exact transitions, the original has an endless run.
//! - A location's facts hold in every state that is reachable there.

use std::fmt;
use std::sync::Arc;

use rustc_hash::FxHashSet;
use serde::{Deserialize, Serialize};

use super::Premises;
use crate::arith::Constraint;
use crate::program::{Call, Graph, Location, System, Transition};

/// A transition's number. New ones are numbered on, and none is used twice.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord, Serialize, Deserialize)]
pub(crate) struct Id(pub u32);

impl Id {
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

impl fmt::Display for Id {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "transition {}", self.0)
    }
}

#[derive(Clone)]
pub(super) struct Place {
    /// The location of the program that this is, or is a copy of.
    pub origin: Location,
    pub facts: Arc<[Constraint]>,
    /// Both in rising order.
    incoming: Vec<Id>,
    outgoing: Vec<Id>,
}

impl Place {
    pub fn new(origin: Location, facts: Arc<[Constraint]>) -> Place {
        Place { origin, facts, incoming: Vec::new(), outgoing: Vec::new() }
    }
}

#[derive(Clone)]
pub(crate) struct State {
    pub width: usize,
    /// No step may lose a reachable state, or change one.
    pub keeps_states: bool,
    /// Where assertions lead, if the goal is safety.
    pub failure: Option<Location>,
    /// The program's, until a step changes its transitions. Then each skip is just what it says.
    pub calls: Arc<[Call]>,
    pub(super) places: Vec<Place>,
    transitions: Vec<Option<Arc<Transition>>>,
    pub(super) marks: Vec<bool>,
}

impl std::ops::Index<Id> for State {
    type Output = Arc<Transition>;

    fn index(&self, id: Id) -> &Arc<Transition> {
        self.transitions[id.index()].as_ref().expect("the transition exists")
    }
}

impl State {
    pub fn new(system: &System) -> State {
        let place = |index| Place::new(Location::new(index), Arc::default());
        let places = (0..system.names.len()).map(place).collect();
        let mut state = State {
            width: system.width,
            keeps_states: false,
            failure: None,
            calls: system.calls[..].into(),
            places,
            transitions: Vec::new(),
            marks: Vec::new(),
        };
        system.transitions.iter().for_each(|transition| state.insert(Arc::clone(transition), true));
        state
    }

    pub fn location_count(&self) -> usize {
        self.places.len()
    }

    pub fn locations(&self) -> impl Iterator<Item = Location> + use<> {
        (0..self.places.len()).map(Location::new)
    }

    pub fn origin(&self, location: Location) -> Location {
        self.places[location.index()].origin
    }

    pub fn facts(&self, location: Location) -> &[Constraint] {
        self.shared_facts(location)
    }

    pub fn shared_facts(&self, location: Location) -> &Arc<[Constraint]> {
        &self.places[location.index()].facts
    }

    pub fn incoming(&self, location: Location) -> &[Id] {
        &self.places[location.index()].incoming
    }

    pub fn outgoing(&self, location: Location) -> &[Id] {
        &self.places[location.index()].outgoing
    }

    pub fn next_id(&self) -> Id {
        Id(self.transitions.len() as u32)
    }

    pub fn has(&self, id: Id) -> bool {
        self.transitions.get(id.index()).is_some_and(Option::is_some)
    }

    pub fn get(&self, id: Id) -> Result<&Arc<Transition>, String> {
        let found = self.transitions.get(id.index()).and_then(Option::as_ref);
        found.ok_or_else(|| format!("there is no {id}"))
    }

    pub(super) fn known(&self, location: Location) -> Result<(), String> {
        super::require(location.index() < self.places.len(), || {
            format!("there is no location {}", location.0)
        })
    }

    pub fn is_marked(&self, id: Id) -> bool {
        self.marks[id.index()]
    }

    pub fn transitions(&self) -> impl Iterator<Item = (Id, &Transition)> {
        let entries = self.transitions.iter().enumerate();
        entries.filter_map(|(index, entry)| Some((Id(index as u32), &**entry.as_ref()?)))
    }

    pub fn marked(&self) -> impl Iterator<Item = (Id, &Transition)> {
        self.transitions().filter(|(id, _)| self.is_marked(*id))
    }

    /// The graph of the transitions that `keep` accepts.
    pub fn graph(&self, keep: impl Fn(Id) -> bool) -> Graph {
        let kept = self.transitions().filter(|(id, _)| keep(*id));
        Graph::new(self.places.len(), kept.map(|(_, t)| (t.source, t.target)))
    }

    /// Of the transitions that `keep` accepts, those of a location's strongly connected component, in
    /// rising order. It looks only at what they can reach from there.
    pub fn component(&self, at: Location, keep: impl Fn(Id) -> bool) -> Vec<Id> {
        let (mut ahead, mut pending) = (FxHashSet::from_iter([at]), vec![at]);
        while let Some(next) = pending.pop() {
            let onward = self.outgoing(next).iter().filter(|&&id| keep(id));
            pending.extend(onward.map(|&id| self[id].target).filter(|&to| ahead.insert(to)));
        }
        let (mut behind, mut pending, mut members) = (FxHashSet::from_iter([at]), vec![at], vec![]);
        while let Some(next) = pending.pop() {
            for &id in self.incoming(next) {
                let from = self[id].source;
                if keep(id) && ahead.contains(&from) {
                    members.push(id);
                    pending.extend(behind.insert(from).then_some(from));
                }
            }
        }
        members.sort_unstable();
        members
    }

    pub fn premises<'a>(
        &'a self,
        location: Location,
        constraints: &'a [Constraint],
    ) -> Premises<'a> {
        Premises { constraints, location, facts: self.facts(location) }
    }

    /// Gives the transition the next number, unless its guard is `false`.
    pub(super) fn insert(&mut self, transition: impl Into<Arc<Transition>>, marked: bool) {
        let (transition, id): (Arc<Transition>, Id) = (transition.into(), self.next_id());
        if !transition.is_blocked() {
            self.places[transition.source.index()].outgoing.push(id);
            self.places[transition.target.index()].incoming.push(id);
            self.transitions.push(Some(transition));
            self.marks.push(marked);
        }
    }

    pub(super) fn remove(&mut self, id: Id) {
        if let Some(transition) = self.transitions[id.index()].take() {
            self.places[transition.source.index()].outgoing.retain(|&other| other != id);
            self.places[transition.target.index()].incoming.retain(|&other| other != id);
            self.marks[id.index()] = false;
        }
    }

    /// Changes a transition, but not its number or its source.
    pub(super) fn replace(&mut self, id: Id, transition: Transition) {
        let old_target = self[id].target;
        if old_target != transition.target {
            self.places[old_target.index()].incoming.retain(|&other| other != id);
            let incoming = &mut self.places[transition.target.index()].incoming;
            incoming.insert(incoming.partition_point(|&other| other < id), id);
        }
        self.transitions[id.index()] = Some(Arc::new(transition));
    }
}
