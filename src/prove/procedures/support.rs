//! From the facts that are wanted at the exits to a step with all that they rest on.

use std::collections::{BTreeMap, BTreeSet};

use super::analysis::{Analysis, Precision, Tests};
use crate::arith::Constraint;
use crate::budget::{Budget, Stop};
use crate::certificate::{Claim, Premises, Region, State, Step};
use crate::program::Location;
use crate::prove::logic::refute;

/// What it may take to find the premises of one claim. Beyond that it is taken to need them all.
const CLAIM_WORK: u64 = 200_000;

/// A cell, and a position among its facts.
pub(super) type Fact = (usize, usize);

pub(super) struct Summaries {
    analysis: Analysis,
    reasons: BTreeMap<Fact, Vec<Fact>>,
}

/// Summaries that hold whatever the arguments, if the program has calls and this much work finds any.
pub(in crate::prove) fn general_summaries(
    state: &State,
    work: u64,
    budget: &Budget,
) -> Result<Option<Step>, Stop> {
    for most in [8, 1].into_iter().filter(|_| !state.calls.is_empty()) {
        let precision =
            Precision { in_context: false, cases: [most, 1], tests: Tests::Guards(1), joins: 2 };
        let found = budget.attempt(work, |part| {
            let mut summaries = Summaries::find(state, precision, part)?;
            let all = summaries.closure(&summaries.at_exits(), part)?;
            Ok((!all.is_empty()).then(|| summaries.step(&all)))
        })?;
        if let Some(step) = found {
            return Ok(step);
        }
    }
    Ok(None)
}

/// Takes a case that is never reached out of the other cubes: its other half need not be named.
fn shorten(cubes: &mut [Vec<Constraint>], unreached: &[Constraint]) {
    let Some((last, rest)) = unreached.split_last() else { return };
    let other_half = last.opposite();
    for cube in cubes.iter_mut().filter(|cube| rest.iter().all(|side| cube.contains(side))) {
        cube.retain(|side| *side != other_half);
    }
}

impl Summaries {
    pub fn find(state: &State, precision: Precision, budget: &Budget) -> Result<Summaries, Stop> {
        let mut analysis = Analysis::run(state, precision, budget)?;
        for cell in &mut analysis.cells {
            cell.facts = cell.facts.iter().flat_map(Constraint::inequalities).collect();
        }
        Ok(Summaries { analysis, reasons: BTreeMap::new() })
    }

    fn of_cell(&self, cell: usize) -> impl Iterator<Item = Fact> + use<> {
        (0..self.analysis.cells[cell].facts.len()).map(move |at| (cell, at))
    }

    pub fn is_at_exit(&self, (cell, _): Fact) -> bool {
        self.analysis.layout.is_exit[self.analysis.cells[cell].location.index()]
    }

    pub fn at_exits(&self) -> Vec<Fact> {
        let all = (0..self.analysis.cells.len()).flat_map(|cell| self.of_cell(cell));
        all.filter(|&fact| self.is_at_exit(fact)).collect()
    }

    fn find_reasons(&self, (cell, at): Fact, budget: &Budget) -> Result<Vec<Fact>, Stop> {
        let (cell, mut reasons) = (&self.analysis.cells[cell], Vec::new());
        for edge in &cell.incoming {
            let cells = [edge.source].into_iter().chain(edge.callee.map(|callee| callee.0));
            let known: Vec<Fact> = cells.flat_map(|cell| self.of_cell(cell)).collect();
            let (guard, facts) = (&edge.transition.guard, self.analysis.premises(edge));
            budget.spend(20 + 10 * facts.len())?;
            let goal = edge.transition.before(&cell.facts[at]);
            if goal.as_ref().is_some_and(Constraint::is_true) {
                continue;
            }
            let premises =
                Premises { constraints: guard, location: Location::START, facts: &facts };
            let claim = Claim { premises, goal, excluded: &[] };
            let used = match claim.trivial_reason() {
                Some(position) => Some(vec![position]),
                None => budget
                    .attempt(CLAIM_WORK, |part| refute(&claim, part))?
                    .flatten()
                    .map(|found| found.1),
            };
            match used {
                Some(used) => reasons
                    .extend(used.iter().filter_map(|at| known.get(at.checked_sub(guard.len())?))),
                None => reasons.extend(known),
            }
        }
        Ok(reasons)
    }

    /// These facts, and those that make them inductive.
    pub fn closure(&mut self, wanted: &[Fact], budget: &Budget) -> Result<BTreeSet<Fact>, Stop> {
        let (mut all, mut pending) = (BTreeSet::new(), wanted.to_vec());
        while let Some(fact) = pending.pop() {
            budget.spend(5)?;
            if all.insert(fact) {
                if !self.reasons.contains_key(&fact) {
                    self.reasons.insert(fact, self.find_reasons(fact, budget)?);
                }
                pending.extend(&self.reasons[&fact]);
            }
        }
        Ok(all)
    }

    pub fn regions(&self, facts: impl IntoIterator<Item = Fact>) -> Vec<(Location, Region)> {
        let mut regions: BTreeMap<Location, Region> = BTreeMap::new();
        let mut unreached = Vec::new();
        for (cell, at) in facts {
            let cell = &self.analysis.cells[cell];
            let broken = Some(cell.facts[at].opposite()).filter(|broken| !broken.is_true());
            unreached.extend(broken.is_none().then_some(cell));
            // A fact may only repeat its case.
            if !cell.case.contains(&cell.facts[at]) {
                let excluded = cell.case.iter().cloned().chain(broken).collect();
                regions.entry(cell.location).or_default().excluded.push(excluded);
            }
        }
        for cell in unreached {
            shorten(&mut regions.entry(cell.location).or_default().excluded, &cell.case);
        }
        regions.into_iter().collect()
    }

    pub fn step(&self, closure: &BTreeSet<Fact>) -> Step {
        Step::Summarize(self.regions(closure.iter().copied()))
    }
}
