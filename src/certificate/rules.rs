//! The rules that reshape the program.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::claim::{as_congruence, quotient};
use super::state::Place;
use super::{Id, Judge, Redirect, State, Step, derive, fits, require, within};
use crate::arith::Constraint;
use crate::program::{Location, Transition, live_variables};

/// Each chain can square the number of transitions, so a short certificate could fill the memory.
const MAX_CHAIN_GROWTH: usize = 10_000;

impl State {
    /// An error in `Summarize`, `Forget` or `Refine` leaves the state unusable, and any other leaves it
    /// as it was.
    pub fn apply(&mut self, step: &Step, judge: Judge) -> Result<(), String> {
        self.reshape(step, judge)?;
        if !self.calls.is_empty() && !matches!(step, Step::Return { .. }) {
            self.calls = Arc::default();
        }
        Ok(())
    }

    fn reshape(&mut self, step: &Step, judge: Judge) -> Result<(), String> {
        let derived = match step {
            Step::Chain(_) | Step::Forget if self.keeps_states => {
                return Err("this goal needs every state".to_owned());
            }
            Step::Invariants(facts) => return self.add_invariants(facts, judge),
            Step::Drop(ids) => return self.drop_infeasible(ids, judge),
            Step::Absorb { transition, into } => return self.absorb(*transition, *into, judge),
            Step::Chain(location) => return self.chain(*location),
            Step::Forget => return self.forget(),
            Step::Separate | Step::Prune => {
                if matches!(step, Step::Prune) {
                    self.prune()
                } else {
                    self.separate()
                };
                return Ok(());
            }
            Step::Split { transition, by } => return self.split(*transition, by),
            Step::Refine { copies, redirects } => return self.refine(copies, redirects),
            Step::Rank(ranking) => return self.rank(ranking, judge),
            Step::Summarize(regions) => {
                return self.summarize(regions, &mut |_, claim| judge(claim));
            }
            Step::Return { skip, path } => self.real_return(*skip, path)?,
            Step::Compose(first, second) => {
                derive::compose(self.get(*first)?, self.get(*second)?, self.width)?
            }
            Step::Restrict { transition, choices, guard } => {
                derive::restrict(self.get(*transition)?, choices, guard, self.width)?
            }
            Step::Repeat { transition, closed_form, guard } => {
                derive::repeat(self.get(*transition)?, closed_form, guard, self.width, judge)?
            }
        };
        require(!derived.is_blocked(), || "the new transition's guard is false".to_owned())?;
        self.insert(derived, true);
        Ok(())
    }

    fn add_invariants(
        &mut self,
        facts: &[(Location, Vec<Constraint>)],
        judge: Judge,
    ) -> Result<(), String> {
        facts.iter().try_for_each(|entry| self.known(entry.0))?;
        let old: Vec<_> =
            facts.iter().map(|(at, _)| (at, self.shared_facts(*at).clone())).collect();
        self.assume_and_establish(facts, judge).inspect_err(|_| {
            old.into_iter().for_each(|(at, facts)| self.places[at.index()].facts = facts)
        })
    }

    fn assume_and_establish(
        &mut self,
        facts: &[(Location, Vec<Constraint>)],
        judge: Judge,
    ) -> Result<(), String> {
        for (location, added) in facts {
            require(*location != Location::START, || "the start holds any values".to_owned())?;
            added.iter().try_for_each(|fact| {
                within(
                    &as_congruence(fact).map_or_else(|| fact.poly().clone(), |parts| parts.0),
                    self.width,
                )
            })?;
            let mut quotients = rustc_hash::FxHashSet::default();
            let distinct = self
                .facts(*location)
                .iter()
                .chain(added)
                .filter_map(quotient)
                .all(|var| quotients.insert(var));
            require(distinct, || "two congruences share a quotient".to_owned())?;
            let old = self
                .facts(*location)
                .iter()
                .filter(|old| !added.iter().any(|new| new.subsumes(old)));
            self.places[location.index()].facts = old.chain(added).cloned().collect();
        }
        for (location, added) in facts {
            for &id in self.incoming(*location) {
                for fact in added {
                    require(self.establishes(id, fact, judge), || {
                        format!("{id} is not shown to establish `{fact}`")
                    })?;
                }
            }
        }
        Ok(())
    }

    /// Whether a fact holds after a transition.
    pub fn establishes(&self, id: Id, fact: &Constraint, judge: Judge) -> bool {
        self.premises(self[id].source, &self[id].guard).establish(&self[id], fact, judge)
    }

    fn drop_infeasible(&mut self, ids: &[Id], judge: Judge) -> Result<(), String> {
        for &id in ids {
            let transition = self.get(id)?;
            let infeasible =
                self.premises(transition.source, &transition.guard).imply_one_of(&[], judge);
            require(infeasible, || format!("{id} is not shown to be impossible"))?;
        }
        ids.iter().for_each(|&id| self.remove(id));
        Ok(())
    }

    fn absorb(&mut self, id: Id, into: Id, judge: Judge) -> Result<(), String> {
        let (part, whole) = (self.get(id)?, self.get(into)?);
        let alike = (part.source, part.target, &part.updates)
            == (whole.source, whole.target, &whole.updates);
        require(id != into && alike, || {
            format!("{id} and {into} are not two with the same effect")
        })?;
        let premises = self.premises(part.source, &part.guard);
        let covered = whole.guard.iter().all(|constraint| premises.imply(constraint, judge));
        require(covered, || format!("{into} is not shown to be possible whenever {id} is"))?;
        self.marks[into.index()] |= self.is_marked(id);
        self.remove(id);
        Ok(())
    }

    fn chain(&mut self, location: Location) -> Result<(), String> {
        self.known(location)?;
        let (incoming, outgoing) =
            (self.incoming(location).to_vec(), self.outgoing(location).to_vec());
        let loops = incoming.iter().any(|&id| self[id].source == location);
        require(location != Location::START && !loops, || {
            "the location is the start, or has a loop".to_owned()
        })?;
        let growth =
            (incoming.len() * outgoing.len()).saturating_sub(incoming.len() + outgoing.len());
        require(growth <= MAX_CHAIN_GROWTH, || "this makes too many transitions".to_owned())?;
        let mut chained = Vec::new();
        for (&first, &second) in
            incoming.iter().flat_map(|first| outgoing.iter().map(move |second| (first, second)))
        {
            let marked = self.is_marked(first) && self.is_marked(second);
            chained.push((fits(self[first].then(&self[second], self.width))?, marked));
        }
        chained.into_iter().for_each(|(transition, marked)| self.insert(transition, marked));
        incoming.into_iter().chain(outgoing).for_each(|id| self.remove(id));
        Ok(())
    }

    fn forget(&mut self) -> Result<(), String> {
        let (ids, transitions): (Vec<Id>, Vec<&Transition>) = self.transitions().unzip();
        let live = live_variables(self.width, self.places.len(), &transitions);
        for id in ids {
            let matters = |index: usize| live[self[id].target.index()].contains(index);
            if !self[id].updates.iter().all(|(var, _)| matters(var.index())) {
                let mut shorter = Transition::clone(&self[id]);
                shorter.updates.retain(|(var, _)| matters(var.index()));
                self.replace(id, fits(shorter.normalized(self.width))?);
            }
        }
        for (place, live) in self.places.iter_mut().zip(&live).filter(|own| !own.0.facts.is_empty())
        {
            let lasting = |fact: &&Constraint| fact.vars().all(|var| live.contains(var.index()));
            place.facts = place.facts.iter().filter(lasting).cloned().collect();
        }
        Ok(())
    }

    fn separate(&mut self) {
        let component = self.graph(|id| self.is_marked(id)).components();
        let crossing = |t: &Transition| component[t.source.index()] != component[t.target.index()];
        let unmarked: Vec<Id> =
            self.marked().filter(|(_, t)| crossing(t)).map(|(id, _)| id).collect();
        unmarked.into_iter().for_each(|id| self.marks[id.index()] = false);
    }

    fn prune(&mut self) {
        let graph = self.graph(|_| true);
        let reachable = graph.reachable_from(Location::START);
        let useful =
            graph.leading_to(self.marked().map(|(_, t)| t.source).filter(|l| reachable[l.index()]));
        let idle = |t: &Transition| {
            !reachable[t.source.index()] || !self.keeps_states && !useful[t.target.index()]
        };
        let removed: Vec<Id> =
            self.transitions().filter(|(_, t)| idle(t)).map(|(id, _)| id).collect();
        removed.into_iter().for_each(|id| self.remove(id));
    }

    fn split(&mut self, id: Id, by: &Constraint) -> Result<(), String> {
        let whole = Arc::clone(self.get(id)?);
        require(!by.is_equation(), || "a split needs an inequality".to_owned())?;
        within(by.poly(), self.width + whole.choices)?;
        let [holds, fails] = [by.clone(), by.opposite()].map(|case| {
            let mut part = Transition::clone(&whole);
            part.guard.push(case);
            part.normalized(self.width)
        });
        for part in [fits(holds)?, fits(fails)?] {
            self.insert(part, self.is_marked(id));
        }
        self.remove(id);
        Ok(())
    }

    fn refine(&mut self, copies: &[Location], redirects: &[Redirect]) -> Result<(), String> {
        let first_copy = self.places.len();
        copies.iter().try_for_each(|&original| self.known(original))?;
        let mut copied: FxHashMap<(Location, Id), Id> = FxHashMap::default();
        for &original in copies {
            let (source, place) =
                (Location::new(self.places.len()), &self.places[original.index()]);
            self.places.push(Place::new(place.origin, Arc::clone(&place.facts)));
            for id in self.outgoing(original).to_vec() {
                let number = self.next_id();
                self.insert(
                    Transition { source, ..Transition::clone(&self[id]) },
                    self.is_marked(id),
                );
                copied.extend((self.next_id() != number).then_some(((source, id), number)));
            }
        }
        for &Redirect { from, transition, to } in redirects {
            let own = (self.get(transition)?.source == from).then_some(transition);
            let id = own.or_else(|| copied.get(&(from, transition)).copied());
            let id =
                id.ok_or_else(|| format!("no copy of {transition} leaves location {}", from.0))?;
            let original = to.index().checked_sub(first_copy).and_then(|index| copies.get(index));
            require(original == Some(&self[id].target), || {
                format!("{transition} is led to no copy of its target")
            })?;
            self.replace(id, Transition { target: to, ..Transition::clone(&self[id]) });
        }
        Ok(())
    }
}
