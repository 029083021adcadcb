//! The main loop: block the goal at one level after another, and push lemmas in between.

use std::collections::BTreeSet;

use rustc_hash::FxHashMap;

use super::cube::Cube;
use super::generalize::Generalizer;
use super::guidance::{abstraction, extrapolations, relatives};
use super::knowledge::{Blocked, Expansion, Knowledge};
use super::summary::FOREVER;
use crate::arith::Rational;
use crate::budget::{Budget, Stop};

/// How many steps back a conjecture may take, with all that it leads to.
const CONJECTURE_STEPS: usize = 10;

/// Obligations are followed this many times as far as the depth.
const LOOKAHEAD: usize = 2;
/// How far back an obligation looks for one of its own shape.
const ANCESTORS: usize = 64;
/// How many obligations count as near the goal.
const NEAREST: usize = 16;

/// A cube to be blocked or reached.
struct Obligation {
    predicate: usize,
    cube: Cube,
    /// The one that last led to it.
    parent: Option<usize>,
    /// Its place in `Search::allowances`, unless the goal depends on it.
    conjecture: Option<usize>,
    /// Its level, while it is in the queue.
    queued: Option<usize>,
    reached: bool,
    /// How many levels the way from the goal to it has crossed.
    distance: usize,
}

#[derive(Default)]
pub(super) struct Search {
    /// The level at which the goal is being blocked.
    depth: usize,
    obligations: Vec<Obligation>,
    known: FxHashMap<(usize, Cube), usize>,
    /// The level, the predicate's rank, and the obligation, a late one first.
    queue: BTreeSet<(usize, usize, std::cmp::Reverse<usize>)>,
    /// By conjecture: the steps that it has left.
    allowances: Vec<usize>,
    /// Between two depths: the level whose lemmas are being pushed, and those that are left.
    pushing: Option<(usize, Vec<(usize, usize)>)>,
}

/// The lemmas of exactly this level, the premises' last.
fn lemmas_at(knowledge: &Knowledge, level: usize) -> Vec<(usize, usize)> {
    let own = |&predicate: &usize| {
        let lemmas = knowledge.summaries[predicate].lemmas.iter().enumerate().rev();
        let found = lemmas.filter(move |(_, lemma)| !lemma.superseded && lemma.level == level);
        found.map(move |(at, _)| (predicate, at))
    };
    knowledge.system.order.iter().rev().flat_map(own).collect()
}

impl Search {
    /// A small piece of work. If the budget ends first, the next call does it again.
    pub fn step(&mut self, knowledge: &mut Knowledge, budget: &Budget) -> Result<(), Stop> {
        if let Some(&(level, _, number)) = self.queue.first() {
            return self.examine(knowledge, number.0, level, budget);
        }
        let goal = knowledge.system.goal;
        match &mut self.pushing {
            None if knowledge.summaries[goal].frame(self.depth).next().is_some() => {
                self.pushing = Some((0, lemmas_at(knowledge, 0)));
            }
            None => self.oblige(knowledge, (goal, Cube::default()), self.depth, None, None),
            Some((level, left)) => match left.last() {
                Some(&(predicate, at)) => {
                    let lemma = &knowledge.summaries[predicate].lemmas[at];
                    if !lemma.superseded && lemma.level == *level {
                        knowledge.push(predicate, at, budget)?;
                    }
                    left.pop();
                }
                None => {
                    let level = *level;
                    budget
                        .spend(knowledge.summaries.iter().map(|own| 1 + own.lemmas.len()).sum())?;
                    self.finish_level(knowledge, level);
                }
            },
        }
        Ok(())
    }

    /// Whether a point lies in one of the first obligations, which are the nearest to the goal.
    pub fn is_near_goal(&self, predicate: usize, point: &[Rational]) -> bool {
        let mut first =
            self.obligations.iter().take(NEAREST).filter(|own| own.conjecture.is_none());
        first.any(|own| own.predicate == predicate && own.cube.contains(point))
    }

    fn finish_level(&mut self, knowledge: &mut Knowledge, level: usize) {
        // Two frames are equal, so all above is inductive.
        if lemmas_at(knowledge, level).is_empty() {
            for summary in &mut knowledge.summaries {
                for at in 0..summary.lemmas.len() {
                    let lemma = &summary.lemmas[at];
                    if !lemma.superseded && (level..FOREVER).contains(&lemma.level) {
                        summary.raise(at, FOREVER);
                    }
                }
            }
        }
        self.pushing = (level < self.depth).then(|| (level + 1, lemmas_at(knowledge, level + 1)));
        if self.pushing.is_none() {
            self.depth += 1;
            log::debug!(
                "PDR is at depth {}, with {} obligations",
                self.depth,
                self.obligations.len()
            );
        }
    }

    fn oblige(
        &mut self,
        knowledge: &Knowledge,
        (predicate, cube): (usize, Cube),
        level: usize,
        parent: Option<usize>,
        conjecture: Option<usize>,
    ) {
        let number = *self.known.entry((predicate, cube.clone())).or_insert_with(|| {
            let (queued, reached, distance) = (None, false, 0);
            self.obligations.push(Obligation {
                predicate,
                cube,
                parent,
                conjecture,
                queued,
                reached,
                distance,
            });
            self.obligations.len() - 1
        });
        let distance = parent.map_or(self.depth - level, |parent| {
            let parent = &self.obligations[parent];
            parent.distance + parent.queued.map_or(0, |own| own.saturating_sub(level))
        });
        let own = &mut self.obligations[number];
        (own.parent, own.distance) = (parent, distance);
        if own.queued.is_none() || own.conjecture.is_some() {
            own.conjecture = conjecture;
        }
        let level = own.queued.map_or(level, |queued| queued.min(level));
        self.schedule(knowledge, number, Some(level));
    }

    /// Moves an obligation to a level, or out of the queue.
    fn schedule(&mut self, knowledge: &Knowledge, number: usize, level: Option<usize>) {
        let own = &mut self.obligations[number];
        let rank = knowledge.system.rank[own.predicate].unwrap_or_default();
        let level = level.filter(|&level| level <= self.depth);
        if let Some(old) = std::mem::replace(&mut own.queued, level) {
            self.queue.remove(&(old, rank, std::cmp::Reverse(number)));
        }
        self.queue.extend(level.map(|level| (level, rank, std::cmp::Reverse(number))));
    }

    /// Brings a blocked obligation up again above its lemma, which finds derivations that are deeper
    /// than the frames. Without a limit, one depth might never end.
    fn postpone(&mut self, knowledge: &Knowledge, number: usize, holds: usize) {
        let is_near = self.obligations[number].distance <= LOOKAHEAD * self.depth;
        self.schedule(knowledge, number, holds.checked_add(1).filter(|_| is_near));
    }

    fn examine(
        &mut self,
        knowledge: &mut Knowledge,
        number: usize,
        level: usize,
        budget: &Budget,
    ) -> Result<(), Stop> {
        let Obligation { predicate, conjecture, .. } = self.obligations[number];
        let cube = self.obligations[number].cube.clone();
        budget.spend(20 + 4 * knowledge.summaries[predicate].lemmas.len())?;
        if let Some(at) = knowledge.summaries[predicate].excluding(&cube) {
            if knowledge.summaries[predicate].lemmas[at].level.saturating_add(1) == level {
                knowledge.push(predicate, at, budget)?;
            }
            let holds = knowledge.summaries[predicate].lemmas[at].level;
            if holds >= level {
                self.postpone(knowledge, number, holds);
                return Ok(());
            }
        }
        if conjecture.is_some_and(|at| self.allowances[at] == 0) {
            self.schedule(knowledge, number, None);
            return Ok(());
        }
        match knowledge.expand(predicate, &cube, level, budget)? {
            Expansion::Reached => self.follow_up(knowledge, number, budget)?,
            Expansion::Premise { predicate, cube, level } => {
                conjecture.into_iter().for_each(|at| self.allowances[at] -= 1);
                self.oblige(knowledge, (predicate, cube), level, Some(number), conjecture);
            }
            Expansion::Blocked(blocked) => {
                let holds = self.learn(knowledge, number, level, blocked, budget)?;
                self.postpone(knowledge, number, holds);
            }
        }
        Ok(())
    }

    /// Carries a new fact towards the goal, whatever the levels.
    fn follow_up(
        &mut self,
        knowledge: &mut Knowledge,
        mut number: usize,
        budget: &Budget,
    ) -> Result<(), Stop> {
        loop {
            self.obligations[number].reached = true;
            self.schedule(knowledge, number, None);
            let Some(parent) = self.obligations[number].parent else { return Ok(()) };
            let Obligation { predicate, cube, reached, .. } = &self.obligations[parent];
            if *reached || knowledge.reach(*predicate, cube, budget)?.is_err() {
                return Ok(());
            }
            number = parent;
        }
    }

    /// Makes a lemma for a blocked obligation, and returns its level.
    fn learn(
        &mut self,
        knowledge: &mut Knowledge,
        number: usize,
        level: usize,
        blocked: Blocked,
        budget: &Budget,
    ) -> Result<usize, Stop> {
        let Obligation { predicate, conjecture, .. } = self.obligations[number];
        let booleans = knowledge.system.booleans(predicate).to_vec();
        let mut generalizer = Generalizer { knowledge, predicate, level, budget };
        let Blocked { cube, level: holds } = generalizer.generalize(blocked)?;
        let summary = &mut generalizer.knowledge.summaries[predicate];
        let family = relatives(summary.lemmas.iter().rev().map(|own| &own.cube), &cube, &booleans);
        summary.learn(cube.clone(), holds);
        let obligation = &self.obligations[number].cube;
        let ancestors = std::iter::successors(Some(number), |&at| self.obligations[at].parent);
        let ancestors = ancestors.take(ANCESTORS).map(|at| &self.obligations[at]);
        let ancestors = ancestors.filter(|own| own.predicate == predicate).map(|own| &own.cube);
        if let Some(ancestor) = relatives(ancestors, obligation, &booleans).first() {
            generalizer.learn_first(&extrapolations(ancestor, obligation))?;
        }
        let Some(earlier) = family.first() else { return Ok(holds) };
        let mut guesses = extrapolations(earlier, &cube);
        if generalizer.learn_first(&guesses)? {
            return Ok(holds);
        }
        if family.len() >= 2 && conjecture.is_none() {
            let guess = guesses.pop().or_else(|| abstraction(obligation, earlier, &cube));
            let is_open = |guess: &Cube| {
                let known = self.known.get(&(predicate, guess.clone()));
                known.is_none_or(|&at| !self.obligations[at].reached)
            };
            if let Some(guess) = guess.filter(is_open) {
                self.allowances.push(CONJECTURE_STEPS);
                self.oblige(
                    knowledge,
                    (predicate, guess),
                    level,
                    None,
                    Some(self.allowances.len() - 1),
                );
            }
        }
        Ok(holds)
    }
}
