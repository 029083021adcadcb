//! Cheap invariants: polyhedra whose joins only use forms that the program itself suggests, with
//! bounds from the simplex, the affine hull, and widening to thresholds.

use std::collections::{BTreeMap, BTreeSet, VecDeque};

use fixedbitset::FixedBitSet;

use super::polyhedra::{Target, form, independent, is_plain};
use crate::arith::{Constraint, Poly, Var};
use crate::budget::{Budget, Stop};
use crate::certificate::{Id, State};
use crate::program::{Location, Transition};
use crate::prove::component::Component;
use crate::prove::logic::Context;
use crate::prove::proof::Proof;

/// How often each transition is joined in before its target is widened.
const JOINS: u8 = 2;
/// Sums and differences are tried for all pairs among up to this many changing variables.
const MAX_PAIRED: usize = 6;

struct Flow<'a> {
    state: &'a State,
    live: Vec<FixedBitSet>,
    /// By location; `None` until it is reached.
    found: Vec<Option<Vec<Constraint>>>,
    joins: Vec<u8>,
    /// Forms without a constant that the current component suggests.
    hints: BTreeSet<Poly>,
}

/// Strengthens the facts of the components that have a location in `region`, each with `work` to
/// spend, and drops the transitions that this rules out. Returns whether anything was learnt.
pub(in crate::prove) fn add_cheap_invariants(
    proof: &mut Proof,
    region: impl Fn(Location) -> bool,
    work: u64,
    budget: &Budget,
) -> Result<bool, Stop> {
    let state = proof.state();
    let mut flow = Flow {
        state,
        live: super::wanted_variables(state),
        found: vec![Some(Vec::new()); state.location_count()],
        joins: vec![0; state.next_id().index()],
        hints: BTreeSet::new(),
    };
    let mut facts = Vec::new();
    for component in
        Component::all(state, |_| true).iter().filter(|c| c.locations.iter().any(|&l| region(l)))
    {
        let learnt = budget.attempt(work, |part| flow.analyze(component, part))?;
        component
            .locations
            .iter()
            .for_each(|location| flow.found[location.index()] = Some(Vec::new()));
        for (location, added) in learnt.into_iter().flatten().filter(|entry| !entry.1.is_empty()) {
            flow.found[location.index()] = (!added[0].is_false()).then(|| added.clone());
            facts.push((location, added));
        }
    }
    super::add_facts(proof, facts, budget)
}

impl Flow<'_> {
    /// The new facts of each location.
    fn analyze(
        &mut self,
        component: &Component,
        budget: &Budget,
    ) -> Result<Vec<(Location, Vec<Constraint>)>, Stop> {
        self.hints = hints(&component.steps(self.state), self.state.width);
        component.locations.iter().for_each(|location| self.found[location.index()] = None);
        let mut pending: VecDeque<Id> = component.entries(self.state).into();
        let mut queued: BTreeSet<Id> = BTreeSet::new();
        while let Some(id) = pending.pop_front() {
            queued.remove(&id);
            if let Some(weaker) = self.follow(id, budget)? {
                let target = self.state[id].target;
                self.found[target.index()] = Some(weaker);
                let onward = self.state.outgoing(target).iter().copied();
                pending.extend(onward.filter(|&next| {
                    component.contains(self.state[next].target) && queued.insert(next)
                }));
            }
        }
        component
            .locations
            .iter()
            .map(|&location| Ok((location, self.news(location, budget)?)))
            .collect()
    }

    /// What was found and does not follow from shorter facts.
    fn news(&self, location: Location, budget: &Budget) -> Result<Vec<Constraint>, Stop> {
        let Some(found) = self.found[location.index()].clone() else {
            return Ok(vec![Constraint::truth(false)]);
        };
        independent(found, self.state.facts(location), budget)
    }

    /// The target's facts, weakened to hold after this transition, unless they do already.
    fn follow(&mut self, id: Id, budget: &Budget) -> Result<Option<Vec<Constraint>>, Stop> {
        let transition = &*self.state[id];
        let Some(known) = &self.found[transition.source.index()] else { return Ok(None) };
        let mut context = Context::of_step(
            transition,
            known.iter().chain(self.state.facts(transition.source)),
            budget,
        )?;
        if !context.is_feasible(budget)? {
            return Ok(None);
        }
        let (at, joins) = (transition.target.index(), &mut self.joins[id.index()]);
        let target = Target { width: self.state.width, live: &self.live[at], hints: &self.hints };
        let old = self.found[at].as_deref();
        let weaker = target.admit(old, transition, &mut context, *joins >= JOINS, budget)?;
        *joins += u8::from(old.is_some() && weaker.is_some() && *joins < JOINS);
        Ok(weaker)
    }
}

/// The forms of the guards, and the sums and differences of the variables that change.
fn hints(transitions: &[&Transition], width: usize) -> BTreeSet<Poly> {
    let on_state = |c: &&Constraint| {
        is_plain(c) && c.poly().is_linear() && c.vars().all(|var| var.index() < width)
    };
    let mut forms: Vec<Poly> =
        transitions.iter().flat_map(|t| &t.guard).filter(on_state).map(form).collect();
    let changing: BTreeMap<Var, Poly> =
        transitions.iter().flat_map(|t| &t.updates).map(|u| (u.0, u.0.into())).collect();
    forms.extend(changing.values().cloned());
    for (var, x) in changing.iter().filter(|_| changing.len() <= MAX_PAIRED) {
        forms.extend(changing.range(..var).flat_map(|(_, y)| [x + y, x - y]));
    }
    forms.into_iter().flat_map(|form| [-&form, form]).collect()
}
