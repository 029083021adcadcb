//! What each transition after a certificate's steps was made of.

use itertools::Itertools;
use rustc_hash::FxHashMap;

use crate::arith::{Poly, Var};
use crate::certificate::{Certificate, Id, State, Step, repeated, restricted};
use crate::program::{Inputs, System, Transition, live_variables};

/// Numbers are positions in [`Lineage::derivations`].
pub(super) enum Parts {
    /// The program's transition with this number.
    Recipe(usize),
    /// One after the other. The choices are those of the first, and then those of the second.
    Pair(usize, usize),
    /// Another, with these values for its choices.
    Part(usize, Vec<Poly>),
    /// A loop with its choices, as often as the choice after them says.
    Rounds(usize),
    /// A call and its way to the exit, with the same choices. Then the variables that this changes get
    /// their old values back, and each of the caller's gets the value of one of the callee's.
    Return { run: usize, changed: Vec<Var>, results: Vec<(Var, Var)> },
}

pub(super) struct Derivation {
    /// Before it got its normal form.
    pub raw: Transition,
    /// The number of choices in the normal form.
    pub choices: usize,
    pub parts: Parts,
}

pub(super) struct Lineage {
    pub derivations: Vec<Derivation>,
    current: FxHashMap<Id, usize>,
}

impl Lineage {
    /// `None` if a step makes transitions in a way that the search for a run never does.
    pub fn of(certificate: &Certificate, system: &System, inputs: &Inputs) -> Option<Lineage> {
        let mut state = certificate.goal.start(system).ok()?;
        let mut lineage = Lineage { derivations: Vec::new(), current: FxHashMap::default() };
        for (number, (step, recipe)) in system.transitions.iter().zip(&inputs.recipes).enumerate() {
            let raw = recipe.raw(step, certificate.in_range);
            lineage.record(Id(number as u32), raw, Parts::Recipe(number), &state)?;
        }
        for step in &certificate.steps {
            let made = match &step.content {
                Step::Return { skip, path } => vec![lineage.returned(*skip, path, &state)?],
                other => lineage.made_by(other, &state)?,
            };
            state.apply(&step.content, &mut |_| true).ok()?;
            for (id, raw, parts) in made {
                // The failure's own loop is made of nothing.
                match parts {
                    Some(parts) => lineage.record(id, raw, parts, &state)?,
                    None => _ = lineage.current.remove(&id),
                }
            }
        }
        Some(lineage)
    }

    pub fn find(&self, id: Id) -> Option<usize> {
        self.current.get(&id).copied()
    }

    fn record(&mut self, id: Id, raw: Transition, parts: Parts, state: &State) -> Option<()> {
        self.current.insert(id, self.derivations.len());
        self.derivations.push(Derivation { raw, choices: state.get(id).ok()?.choices, parts });
        Some(())
    }

    /// The real return that is about to be added. The path's parts become derivations of their own.
    fn returned(
        &mut self,
        skip: Id,
        path: &[Id],
        state: &State,
    ) -> Option<(Id, Transition, Option<Parts>)> {
        let call = state.calls.iter().find(|call| call.skip == skip.index())?;
        let enter = Id(call.enter as u32);
        let (mut whole, mut run) = (Transition::clone(state.get(enter).ok()?), self.find(enter)?);
        for &id in path {
            let mut raw = whole.followed_by(state.get(id).ok()?, state.width)?;
            raw.lines = Vec::new();
            whole = raw.clone().normalized(state.width)?;
            let parts = Parts::Pair(run, self.find(id)?);
            run = self.derivations.len();
            self.derivations.push(Derivation { raw, choices: whole.choices, parts });
        }
        let changed = whole.updates.iter().map(|update| update.0).collect();
        let result = |&(own, from): &(Var, Var)| Some((own, whole.after(&from.into())?));
        let updates = call.results.iter().map(result).collect::<Option<_>>()?;
        let raw = Transition { target: state.get(skip).ok()?.target, updates, ..whole };
        Some((
            state.next_id(),
            raw,
            Some(Parts::Return { run, changed, results: call.results.clone() }),
        ))
    }

    /// The transitions that a step is about to add or change.
    fn made_by(&self, step: &Step, state: &State) -> Option<Vec<(Id, Transition, Option<Parts>)>> {
        let (width, get) = (state.width, |id: Id| state.get(id).ok());
        let pair = |first: Id, second: Id| {
            let parts = self.find(first).zip(self.find(second)).map(|(a, b)| Parts::Pair(a, b));
            Some((get(first)?.followed_by(get(second)?, width)?, parts))
        };
        let added = match step {
            Step::Forget => return Some(self.shortened(state)),
            Step::Split { .. } | Step::Refine { .. } => return None,
            Step::Chain(at) => {
                let ways = state.incoming(*at).iter().cartesian_product(state.outgoing(*at));
                let mut all: Vec<_> = ways.map(|(&a, &b)| pair(a, b)).collect::<Option<_>>()?;
                all.retain(|way| way.0.clone().normalized(width).is_some_and(|t| !t.is_blocked()));
                all
            }
            Step::Compose(first, second) => vec![pair(*first, *second)?],
            Step::Restrict { transition, choices, guard } => vec![(
                restricted(get(*transition)?, choices, guard, width).ok()?,
                self.find(*transition).map(|whole| Parts::Part(whole, choices.clone())),
            )],
            Step::Repeat { transition, closed_form, guard } => vec![(
                repeated(get(*transition)?, closed_form, guard, width, &mut |_| true).ok()?,
                self.find(*transition).map(Parts::Rounds),
            )],
            _ => Vec::new(),
        };
        let ids = (state.next_id().0..).map(Id);
        Some(ids.zip(added).map(|(id, (raw, parts))| (id, raw, parts)).collect())
    }

    /// The transitions that `forget` changes.
    fn shortened(&self, state: &State) -> Vec<(Id, Transition, Option<Parts>)> {
        let transitions = state.transitions().map(|entry| entry.1).collect_vec();
        let live = live_variables(state.width, state.location_count(), &transitions);
        let shorten = |(id, whole): (Id, &Transition)| {
            let mut raw = whole.clone();
            raw.updates.retain(|(var, _)| live[whole.target.index()].contains(var.index()));
            let same = (0..whole.choices).map(|at| Var::new(state.width + at).into());
            let parts = self.find(id).map(|whole| Parts::Part(whole, same.collect()));
            (raw.updates.len() < whole.updates.len()).then_some((id, raw, parts))
        };
        state.transitions().filter_map(shorten).collect()
    }
}
