//! Real returns, the shortest first: a path through a procedure may pass calls by earlier ones.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use itertools::Itertools;
use rustc_hash::{FxHashMap, FxHashSet};

use super::layout::{Layout, enter, skip};
use crate::budget::{Budget, Stop};
use crate::certificate::{Id, Step};
use crate::program::{Location, Transition};
use crate::prove::logic::Context;
use crate::prove::proof::Proof;

/// Paths beyond these sizes are of no use to the simplex.
const MAX_DEGREE: u32 = 6;
const MAX_TERMS: usize = 600;
const MAX_BITS: u64 = 512;
/// What it may take to find out that a path is impossible.
const FEASIBILITY_WORK: u64 = 100_000;

/// From a procedure's entry to one of its locations.
struct Path {
    /// Without lines, and without the updates that nothing reads.
    effect: Transition,
    /// The steps of the program, those inside calls too.
    length: u64,
    /// The path before its last transition, and that transition.
    last: Option<(usize, Id)>,
}

/// The length that it would have, a path, and a transition to add to it.
type Extension = Reverse<(u64, usize, Id)>;

pub(super) struct Returns {
    /// Its steps are the returns so far.
    pub proof: Proof,
    layout: Layout,
    /// By their entry and exit.
    calls: FxHashMap<(Location, Location), Vec<usize>>,
    paths: Vec<Path>,
    effects: FxHashSet<Transition>,
    /// The paths by their last location, and their number by both ends.
    arrived: Vec<Vec<usize>>,
    counts: FxHashMap<(Location, Location), usize>,
    /// Of the returns.
    lengths: FxHashMap<Id, u64>,
    pending: BinaryHeap<Extension>,
    /// Those for which there was no room.
    postponed: Vec<Extension>,
}

fn is_possible(effect: &Transition, budget: &Budget) -> Result<bool, Stop> {
    let is_small =
        effect.polys().all(|poly| poly.degree() <= MAX_DEGREE && poly.bits() <= MAX_BITS)
            && effect.polys().map(|poly| poly.terms().len()).sum::<usize>() <= MAX_TERMS;
    let refute = |part: &Budget| Context::new(&effect.guard).is_contradictory(part);
    Ok(is_small && !effect.is_blocked() && budget.attempt(FEASIBILITY_WORK, refute)? != Some(true))
}

impl Returns {
    pub fn new(proof: Proof, budget: &Budget) -> Result<Returns, Stop> {
        let state = proof.state();
        let ends = state.calls.iter().map(|call| (state[enter(call)].target, call.exit));
        let entries = ends.clone().map(|ends| ends.0).unique().collect_vec();
        let mut calls: FxHashMap<_, Vec<usize>> = FxHashMap::default();
        ends.enumerate().for_each(|(at, ends)| calls.entry(ends).or_default().push(at));
        let (layout, arrived) = (Layout::of(state), vec![Vec::new(); state.location_count()]);
        let (paths, effects, counts, lengths, pending, postponed) = Default::default();
        let mut returns = Returns {
            proof,
            layout,
            calls,
            paths,
            effects,
            arrived,
            counts,
            lengths,
            pending,
            postponed,
        };
        for entry in entries {
            returns.add(
                Path { effect: Transition::skip(entry, entry), length: 0, last: None },
                budget,
            )?;
        }
        Ok(returns)
    }

    pub fn is_complete(&self) -> bool {
        self.pending.is_empty() && self.postponed.is_empty()
    }

    /// Finds up to `room` paths to each location. If `budget` ends first, another call goes on from
    /// there; `whole` pays for the path that was begun.
    pub fn grow(&mut self, room: usize, budget: &Budget, whole: &Budget) -> Result<(), Stop> {
        self.pending.extend(std::mem::take(&mut self.postponed));
        loop {
            budget.spend(10)?;
            let Some(extension @ Reverse((length, before, id))) = self.pending.pop() else {
                return Ok(());
            };
            let (state, start) = (self.proof.state(), &self.paths[before].effect);
            let step = &state[id];
            if self.counts.get(&(start.source, step.target)).is_some_and(|&count| count >= room) {
                self.postponed.push(extension);
                continue;
            }
            whole.spend(100 + 30 * (start.polys().count() + step.polys().count()))?;
            let Some(mut effect) = start.followed_by(step, state.width) else { continue };
            let live = &self.layout.live[step.target.index()];
            effect.updates.retain(|update| live.contains(update.0.index()));
            effect.lines = Vec::new();
            if let Some(effect) = effect.normalized(state.width)
                && !self.effects.contains(&effect)
                && is_possible(&effect, whole)?
            {
                self.add(Path { effect, length, last: Some((before, id)) }, whole)?;
            }
        }
    }

    fn offer(&mut self, path: usize, id: Id) {
        let state = self.proof.state();
        let returns = self.layout.entry[state[id].target.index()].is_some();
        if returns && state[id].exact && !self.layout.enters(state, id) {
            let length = self.lengths.get(&id).copied().unwrap_or(1);
            self.pending.push(Reverse((self.paths[path].length.saturating_add(length), path, id)));
        }
    }

    fn add(&mut self, path: Path, budget: &Budget) -> Result<(), Stop> {
        let (number, ends) = (self.paths.len(), (path.effect.source, path.effect.target));
        *self.counts.entry(ends).or_default() += 1;
        self.effects.insert(path.effect.clone());
        self.arrived[ends.1.index()].push(number);
        self.paths.push(path);
        for id in self.proof.state().outgoing(ends.1).to_vec() {
            self.offer(number, id);
        }
        for call in self.calls.get(&ends).cloned().unwrap_or_default() {
            self.add_return(call, number, budget)?;
        }
        Ok(())
    }

    fn add_return(&mut self, call: usize, number: usize, budget: &Budget) -> Result<(), Stop> {
        let state = self.proof.state();
        let (call, id) = (&state.calls[call], state.next_id());
        match state[enter(call)].then(&self.paths[number].effect, state.width) {
            Some(effect) if is_possible(&effect, budget)? => {}
            _ => return Ok(()),
        }
        let steps = std::iter::successors(self.paths[number].last, |last| self.paths[last.0].last);
        let mut path = steps.map(|last| last.1).collect_vec();
        path.reverse();
        budget.spend(path.iter().map(|&id| 300 + state[id].lines.len() / 8).sum())?;
        let (skip, source) = (skip(call), state[skip(call)].source);
        if self.proof.apply(Step::Return { skip, path }, budget)? {
            self.lengths.insert(id, self.paths[number].length.saturating_add(1));
            for waiting in self.arrived[source.index()].clone() {
                self.offer(waiting, id);
            }
        }
        Ok(())
    }
}
