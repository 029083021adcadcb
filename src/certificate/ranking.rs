//! The rule that removes marks by a ranking function, with one phase or several.
//!
//! No marked transition of the component raises any phase. If decreasing transitions were taken
//! for ever, each phase in turn would fall without bound, and then no bounded one could be taken.
//! So a run takes only finitely many decreasing ones, or only finitely many bounded ones.
//!
//! With rates, a decreasing transition is one where the first phase is negative. From there on it is
//! below `-c * rate^n`, and drags each later phase down in turn, since that grows no faster.

use rustc_hash::{FxHashMap, FxHashSet};

use super::{Id, Judge, Ranking, State, fits, require, within};
use crate::arith::{Constraint, Poly, Rational};
use crate::program::{Graph, Location, Locations, Transition};

static NOTHING: Poly = Poly::ZERO;

impl Ranking {
    /// What a transition between locations with these functions must imply.
    pub fn conditions(
        &self,
        transition: &Transition,
        [before, after]: [&[Poly]; 2],
        decreasing: bool,
    ) -> Option<Vec<Constraint>> {
        let condition = |phase: usize| {
            let later = transition.after(&after[phase])?;
            if let Some(rate) = self.rates.get(phase) {
                let earlier = phase.checked_sub(1).map_or(&NOTHING, |earlier| &before[earlier]);
                return Some(Constraint::non_negative(
                    &earlier.plus_scaled(rate, &before[phase]) - &later,
                ));
            }
            let fall = &before[phase] - &later;
            Some(Constraint::non_negative(match phase.checked_sub(1) {
                _ if !decreasing => fall,
                Some(earlier) => (&fall + &before[earlier]).plus(-1),
                None => fall.plus(-1),
            }))
        };
        let negative = (decreasing && !self.rates.is_empty())
            .then(|| Constraint::non_negative((-&before[0]).plus(-1)));
        (0..before.len()).map(condition).chain(negative.map(Some)).collect()
    }
}

impl State {
    pub(super) fn rank(&mut self, ranking: &Ranking, judge: Judge) -> Result<(), String> {
        let (first, phases) = ranking.functions.first().ok_or("there is no function")?;
        self.known(*first)?;
        let rates = &ranking.rates;
        let ordered = rates.is_sorted_by(|a, b| a >= b) && rates.iter().all(Rational::is_positive);
        require(rates.is_empty() || ordered && rates.len() == phases.len(), || {
            "each phase needs a positive rate, and none above the one before".to_owned()
        })?;
        let mut functions: FxHashMap<Location, &[Poly]> = FxHashMap::default();
        for (location, own) in &ranking.functions {
            require(!own.is_empty() && own.len() == phases.len(), || {
                "the phases do not match".to_owned()
            })?;
            own.iter().try_for_each(|function| within(function, self.width))?;
            functions.insert(*location, own);
        }
        let members = self.component(*first, |id| self.is_marked(id));
        let [decreasing, bounded] =
            [&ranking.decreasing, &ranking.bounded].map(FxHashSet::<&Id>::from_iter);
        for &id in &members {
            let transition = &self[id];
            let at = |l: Location| {
                functions
                    .get(&l)
                    .copied()
                    .ok_or_else(|| format!("location {} has no function", l.0))
            };
            let ends = [at(transition.source)?, at(transition.target)?];
            let premises = self.premises(transition.source, &transition.guard);
            let strictly = decreasing.contains(&id);
            for condition in fits(ranking.conditions(transition, ends, strictly))? {
                let how = if strictly { "to lower" } else { "never to raise" };
                require(premises.imply(&condition, judge), || {
                    format!("{id} is not shown {how} the function")
                })?;
            }
            let floor = Constraint::non_negative(ends[0][phases.len() - 1].clone());
            let holds = !bounded.contains(&id) || premises.imply(&floor, judge);
            require(holds, || format!("{id} is not shown to keep the function bounded"))?;
        }
        let recurring = self.recurring(ranking, &members);
        members.into_iter().for_each(|id| self.marks[id.index()] = recurring.contains(&id));
        Ok(())
    }

    /// The transitions of a component on a cycle without decreasing ones, or without bounded ones.
    pub fn recurring(&self, ranking: &Ranking, members: &[Id]) -> FxHashSet<Id> {
        let (mut recurring, steps) = (FxHashSet::default(), members.iter().map(|&id| &*self[id]));
        let locations = Locations::of(steps);
        let ends = |id: Id| (locations.number(self[id].source), locations.number(self[id].target));
        for rare in [&ranking.decreasing, &ranking.bounded].map(FxHashSet::<&Id>::from_iter) {
            let rest = || members.iter().copied().filter(|id| !rare.contains(id));
            let component = Graph::new(locations.count(), rest().map(ends)).components();
            recurring.extend(rest().filter(|&id| {
                let (source, target) = ends(id);
                component[source.index()] == component[target.index()]
            }));
        }
        recurring
    }
}
