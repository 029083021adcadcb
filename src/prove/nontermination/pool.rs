//! The exact transitions of the program, and those derived from them.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use crate::arith::Poly;
use crate::budget::{Budget, Stop};
use crate::certificate::{Id, State, Step, restrict};
use crate::program::Transition;
use crate::prove::proof::Proof;

/// Derived transitions beyond these sizes are of no use to the simplex.
const MAX_DEGREE: u32 = 6;
const MAX_TERMS: usize = 3_000;

/// Numbers are those of the state, and go on from there for derived transitions.
pub(super) struct Pool {
    pub width: usize,
    transitions: Vec<Option<Arc<Transition>>>,
    derivations: FxHashMap<Id, Step>,
    composed: FxHashMap<(Id, Id), Option<Id>>,
}

impl std::ops::Index<Id> for Pool {
    type Output = Arc<Transition>;

    fn index(&self, id: Id) -> &Arc<Transition> {
        self.transitions[id.index()].as_ref().expect("the transition is in the pool")
    }
}

fn operands(step: &mut Step) -> Vec<&mut Id> {
    match step {
        Step::Compose(first, second) => vec![first, second],
        Step::Restrict { transition, .. } | Step::Repeat { transition, .. } => vec![transition],
        _ => Vec::new(),
    }
}

impl Pool {
    pub fn new(state: &State) -> Pool {
        let transitions =
            (0..state.next_id().0).map(|id| state.get(Id(id)).ok().cloned()).collect();
        Pool {
            width: state.width,
            transitions,
            derivations: FxHashMap::default(),
            composed: FxHashMap::default(),
        }
    }

    pub fn add(&mut self, step: Step, transition: Transition) -> Option<Id> {
        let terms: usize = transition.polys().map(|poly| poly.terms().len()).sum();
        if transition.is_blocked()
            || terms > MAX_TERMS
            || transition.polys().any(|poly| poly.degree() > MAX_DEGREE)
        {
            return None;
        }
        let id = Id(self.transitions.len() as u32);
        self.transitions.push(Some(Arc::new(transition)));
        self.derivations.insert(id, step);
        Some(id)
    }

    /// The transitions one after the other.
    pub fn compose(&mut self, ids: &[Id], budget: &Budget) -> Result<Option<Id>, Stop> {
        let mut whole = ids[0];
        for &next in &ids[1..] {
            if !self.composed.contains_key(&(whole, next)) {
                budget
                    .spend(300 + 60 * (self[whole].polys().count() + self[next].polys().count()))?;
                let made = self[whole]
                    .then(&self[next], self.width)
                    .and_then(|t| self.add(Step::Compose(whole, next), t));
                self.composed.insert((whole, next), made);
            }
            let Some(longer) = self.composed[&(whole, next)] else { return Ok(None) };
            whole = longer;
        }
        Ok(Some(whole))
    }

    pub fn restrict(&mut self, transition: Id, choices: Vec<Poly>) -> Option<Id> {
        let part = restrict(&self[transition], &choices, &[], self.width).ok()?;
        self.add(Step::Restrict { transition, choices, guard: Vec::new() }, part)
    }

    /// Adds to the proof the steps that derive these transitions, and renumbers them to match.
    pub fn export(
        &self,
        ids: Vec<&mut Id>,
        proof: &mut Proof,
        budget: &Budget,
    ) -> Result<bool, Stop> {
        let mut steps = std::collections::BTreeMap::new();
        let mut pending: Vec<Id> = ids.iter().map(|id| **id).collect();
        while let Some(id) = pending.pop() {
            if let Some(mut step) =
                self.derivations.get(&id).filter(|_| !steps.contains_key(&id)).cloned()
            {
                pending.extend(operands(&mut step).into_iter().map(|operand| *operand));
                steps.insert(id, step);
            }
        }
        let mut numbers: FxHashMap<Id, Id> = FxHashMap::default();
        for (id, mut step) in steps {
            operands(&mut step)
                .into_iter()
                .for_each(|operand| *operand = *numbers.get(operand).unwrap_or(operand));
            numbers.insert(id, proof.state().next_id());
            if !proof.apply(step, budget)? {
                return Ok(false);
            }
        }
        ids.into_iter().for_each(|id| *id = *numbers.get(id).unwrap_or(id));
        Ok(true)
    }
}
