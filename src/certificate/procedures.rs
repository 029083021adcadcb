//! The rules for calls: summaries that hold every return, and transitions that are real returns.

use std::collections::BTreeMap;

use rustc_hash::FxHashMap;

use super::region::{Region, Situation};
use super::{Claim, Id, Premises, State, fits, require};
use crate::arith::{Constraint, Poly, Var};
use crate::program::{Call, Location, Transition};

/// A summary's disjunctions are multiplied out into this many cases, and the rest is left out.
const MAX_CASES: usize = 64;

impl State {
    /// A region is over the state, and from `width` on over the state in which the procedure that is
    /// running began, or the run itself after its first step. A location without one has all states.
    pub(crate) fn summarize(
        &mut self,
        regions: &[(Location, Region)],
        judge: &mut dyn FnMut(Id, &Claim) -> bool,
    ) -> Result<(), String> {
        regions.iter().try_for_each(|entry| self.known(entry.0))?;
        let regions: FxHashMap<Location, &Region> =
            regions.iter().map(|(at, own)| (*at, own)).collect();
        require(!regions.contains_key(&Location::START), || {
            "the start holds any values".to_owned()
        })?;
        let (calls, width, everywhere) = (self.calls.clone(), self.width, Region::default());
        let region = |at: Location| regions.get(&at).copied().unwrap_or(&everywhere);
        let roles = calls.iter().flat_map(|call| [(call.enter, call), (call.skip, call)]);
        let roles: FxHashMap<usize, &Call> = roles.collect();
        let mut returns = Vec::new();
        for (id, step) in self.transitions() {
            // After the step's own variables come the callee's at its exit, and those at the beginning.
            let call = roles.get(&id.index());
            let (exit, began) = (width + step.choices, 2 * width + step.choices);
            let constraints = step.guard.iter().chain(self.facts(step.source));
            let constraints =
                constraints.filter(|fact| !super::is_congruence(fact)).cloned().collect();
            let mut known =
                Situation { constraints, excluded: Vec::new(), variables: began + width };
            let after = |step: &Transition, var: Var| {
                step.update(var).cloned().unwrap_or_else(|| var.into())
            };
            let shifted = |by: usize| move |var: Var| Poly::from(Var::new(by + var.index()));
            let mut returned = BTreeMap::new();
            if let Some(call) = call.filter(|call| call.skip == id.index()) {
                let enter = self.get(Id(call.enter as u32))?;
                let is_result = |var: &Var| call.results.iter().any(|result| result.0 == *var);
                let is_plain =
                    enter.choices == 0 && step.updates.iter().all(|own| is_result(&own.0));
                require(is_plain, || format!("{id} does more than skip a call"))?;
                let mut summary = Situation { variables: known.variables, ..Situation::default() };
                let arguments = pair(width, shifted(exit), |var| after(enter, var));
                summary.assume(region(call.exit), (2 * width, &arguments))?;
                returned.extend(call.results.iter().map(|&(own, from)| (own, shifted(exit)(from))));
                returns.push((id, returned.clone(), summary.clone()));
                known.constraints.extend(summary.constraints);
                (known.excluded, known.variables) = (summary.excluded, summary.variables);
            }
            known.assume(
                region(step.source),
                (2 * width, &pair(width, Poly::from, shifted(began))),
            )?;
            let enters =
                step.source == Location::START || call.is_some_and(|call| call.enter == id.index());
            let next = |var: Var| returned.get(&var).cloned().unwrap_or_else(|| after(step, var));
            let beginning = |var: Var| if enters { next(var) } else { shifted(began)(var) };
            let holds = known.ensures(
                region(step.target),
                (2 * width, &pair(width, next, beginning)),
                &mut |claim| {
                    let premises = Premises { location: step.source, ..claim.premises };
                    judge(id, &Claim { premises, goal: None, excluded: claim.excluded })
                },
            )?;
            require(holds, || format!("{id} is not shown to stay inside the summaries"))?;
        }
        for (id, updates, summary) in returns {
            let (skip, updates) = (Transition::clone(&self[id]), Vec::from_iter(updates));
            for guard in cases(summary) {
                let case = Transition { guard, updates: updates.clone(), ..skip.clone() };
                self.insert(fits(case.normalized(width))?, self.is_marked(id));
            }
            self.remove(id);
        }
        let unused = self.transitions().filter(|(_, step)| region(step.target).is_empty());
        let unused: Vec<Id> = unused.map(|(id, _)| id).collect();
        unused.into_iter().for_each(|id| self.remove(id));
        Ok(())
    }

    /// The call that this transition skips, with the callee taking a path from its entry to its exit.
    pub(crate) fn real_return(&self, skip: Id, path: &[Id]) -> Result<Transition, String> {
        let call = self.calls.iter().find(|call| call.skip == skip.index());
        let call = call.ok_or_else(|| format!("{skip} skips no call"))?;
        let mut run = Transition::clone(self.get(Id(call.enter as u32))?);
        for &id in path {
            let stays = self.calls.iter().all(|call| call.enter != id.index());
            require(stays, || format!("{id} begins a call that does not return"))?;
            run = super::derive::compose(&run, self.get(id)?, self.width)?;
        }
        require(run.target == call.exit, || "the path does not end at the exit".to_owned())?;
        let result = |&(own, from): &(Var, Var)| Some((own, run.after(&from.into())?));
        let updates = fits(call.results.iter().map(result).collect())?;
        fits(Transition { target: self.get(skip)?.target, updates, ..run }.normalized(self.width))
    }
}

/// The arguments of a region: the state, and the state at the beginning.
fn pair(
    width: usize,
    now: impl Fn(Var) -> Poly,
    then: impl Fn(Var) -> Poly,
) -> impl Fn(Var) -> Poly {
    move |var| var.index().checked_sub(width).map_or_else(|| now(var), |own| then(Var::new(own)))
}

/// Conjunctions that together hold every point of the situation.
fn cases(Situation { constraints, mut excluded, .. }: Situation) -> Vec<Vec<Constraint>> {
    excluded.sort_by_key(Vec::len);
    let mut cases = vec![constraints];
    for cube in excluded {
        let mut parts = Vec::new();
        for case in &cases {
            let implies = |wanted: &Constraint| case.iter().any(|known| known.subsumes(wanted));
            if cube.iter().any(|side| implies(&side.opposite())) {
                parts.push(case.clone());
                continue;
            }
            // The parts do not overlap: in each, the sides before the one that fails hold.
            let fails = |at: usize| [&case[..], &cube[..at], &[cube[at].opposite()]].concat();
            parts.extend((0..cube.len()).filter(|&at| !implies(&cube[at])).map(fails));
        }
        if parts.len() <= MAX_CASES {
            cases = parts;
        }
    }
    cases
}
