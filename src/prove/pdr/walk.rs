//! A depth-first run through the clauses with one premise, for derivations that are far deeper than
//! any frame. Where the values of a loop change steadily, the next ones are guessed and not solved for.

use rustc_hash::{FxHashMap, FxHashSet};

use super::cube::Cube;
use super::encoding::Encoding;
use super::search::Search;
use super::system::{System, point_at};
use crate::arith::{Constraint, Rational};
use crate::budget::{Budget, Stop};
use crate::certificate::Deduction;

/// The most values that a run may hold, and the most bits of one.
const MAX_VALUES: usize = 300_000;
const MAX_BITS: u64 = 256;
/// The most steps after which a loop's pattern repeats.
const MAX_PERIOD: usize = 4;

struct Visit {
    clause: usize,
    values: Vec<Rational>,
    /// The clauses to go on with, the next one last.
    untried: Vec<usize>,
}

pub(super) struct Walk {
    /// The clauses without a premise that are left.
    starts: Vec<usize>,
    path: Vec<Visit>,
    seen: FxHashSet<(usize, Vec<Rational>)>,
    /// The number of values in all visits so far.
    size: usize,
    encodings: FxHashMap<usize, Encoding>,
}

/// Those of the clauses that have so many premises and lead to the goal, the nearest to it last.
fn ways(system: &System, clauses: impl Iterator<Item = usize>, premises: usize) -> Vec<usize> {
    let rank = |&clause: &usize| system.rank[system.head(clause)];
    let is_way = |own: &usize| system.clause(*own).body.len() == premises && rank(own).is_some();
    let mut ways: Vec<usize> = clauses.filter(is_way).collect();
    ways.sort_by_key(rank);
    ways
}

impl Walk {
    pub fn new(system: &System) -> Walk {
        Walk {
            starts: ways(system, 0..system.clauses.clauses.len(), 0),
            path: Vec::new(),
            seen: FxHashSet::default(),
            size: 0,
            encodings: FxHashMap::default(),
        }
    }

    /// One deduction more or less. `Err(Stop::Exhausted)` with work to spare means that it is over.
    pub fn step(
        &mut self,
        system: &System,
        search: &Search,
        budget: &Budget,
    ) -> Result<Option<Vec<Deduction>>, Stop> {
        let (point, untried) = match self.path.last() {
            _ if self.size > MAX_VALUES => return Err(Stop::Exhausted),
            Some(last) => (head_point(system, last.clause, &last.values), &last.untried),
            None => (Vec::new(), &self.starts),
        };
        let Some(&next) = untried.last() else {
            return self.path.pop().map(|_| None).ok_or(Stop::Exhausted);
        };
        let is_suspect = |last: &Visit| search.is_near_goal(system.head(last.clause), &point);
        let guess = match self.path.last().is_some_and(is_suspect) {
            true => None,
            false => self.extrapolate(system, &point, budget)?,
        };
        let (clause, values) = match guess {
            Some((clause, values)) => (clause, Some(values)),
            None => (next, self.solve(system, next, &point, budget)?),
        };
        let untried = self.path.last_mut().map_or(&mut self.starts, |last| &mut last.untried);
        untried.retain(|&own| own != clause);
        let is_short = |values: &Vec<Rational>| values.iter().all(|own| own.bits() <= MAX_BITS);
        let (Some(values), head) = (values.filter(is_short), system.head(clause)) else {
            return Ok(None);
        };
        if self.seen.insert((head, head_point(system, clause, &values))) {
            self.size += 1 + values.len();
            let untried = ways(system, system.uses[head].iter().copied(), 1);
            self.path.push(Visit { clause, values, untried });
        }
        let deduction = |(at, visit): (usize, &Visit)| Deduction {
            clause: visit.clause,
            values: visit.values.clone(),
            premises: at.checked_sub(1).into_iter().collect(),
        };
        Ok((head == system.goal).then(|| self.path.iter().enumerate().map(deduction).collect()))
    }

    /// A clause and values that go on from the point as the last two rounds of a loop did.
    fn extrapolate(
        &self,
        system: &System,
        point: &[Rational],
        budget: &Budget,
    ) -> Result<Option<(usize, Vec<Rational>)>, Stop> {
        let length = self.path.len();
        for period in 1..=MAX_PERIOD.min(length / 2) {
            let (older, newer) = (&self.path[length - 2 * period], &self.path[length - period]);
            if older.clause != newer.clause
                || !self.path[length - 1].untried.contains(&newer.clause)
            {
                continue;
            }
            let clause = system.clause(newer.clause);
            budget.spend(
                100 + 5 * (clause.booleans.len() + clause.guard.len() + clause.excluded.len()),
            )?;
            let values: Vec<Rational> = newer
                .values
                .iter()
                .zip(&older.values)
                .map(|(new, old)| &(new + new) - old)
                .collect();
            let holds = |cube: &Vec<Constraint>| cube.iter().all(|own| own.holds_at(&values));
            if point_at(clause, 0, &values) == point
                && holds(&clause.guard)
                && !clause.excluded.iter().any(holds)
            {
                return Ok(Some((newer.clause, values)));
            }
        }
        Ok(None)
    }

    fn solve(
        &mut self,
        system: &System,
        number: usize,
        point: &[Rational],
        budget: &Budget,
    ) -> Result<Option<Vec<Rational>>, Stop> {
        let clause = system.clause(number);
        let encoding = self.encodings.entry(number).or_insert_with(|| Encoding::new(clause));
        encoding.renew_if_worn(clause);
        let assumptions = encoding.literals(clause, 0, &Cube::point(point))?;
        Ok(encoding.probe(&assumptions, budget)?.ok())
    }
}

fn head_point(system: &System, number: usize, values: &[Rational]) -> Vec<Rational> {
    let clause = system.clause(number);
    point_at(clause, clause.body.len(), values)
}
