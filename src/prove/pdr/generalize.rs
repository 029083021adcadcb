//! Making a blocked cube larger, so that its lemma says more.

use itertools::Itertools;

use super::cube::{Cube, numeric};
use super::knowledge::{Blocked, Knowledge};
use super::system::point_at;
use crate::arith::{Poly, Rational};
use crate::budget::{Budget, Stop};
use crate::solver::Literal;

/// A larger cube is not worth more work than this.
const ATTEMPT_WORK: u64 = 1_000_000;
/// How many ratios are tried for the sum of two bounds, and how many pairs for a cube.
const RATIOS: usize = 4;
const PAIRS: usize = 6;
/// Sums with larger factors seldom hold for long.
const MAX_FACTOR: i64 = 64;

pub(super) struct Generalizer<'a> {
    pub knowledge: &'a mut Knowledge,
    pub predicate: usize,
    /// Where the cube must stay blocked.
    pub level: usize,
    pub budget: &'a Budget,
}

/// A point of the cube that may be derived, if one is known.
type Failure = Option<Vec<Rational>>;

impl Generalizer<'_> {
    pub fn attempt(&mut self, cube: &Cube) -> Result<Result<Blocked, Failure>, Stop> {
        let facts = &self.knowledge.summaries[self.predicate].facts;
        self.budget.spend(3 * facts.len())?;
        if let Some(fact) = facts.iter().find(|fact| cube.contains(&fact.point)) {
            return Ok(Err(Some(fact.point.clone())));
        }
        let block = |part: &Budget| self.knowledge.block(self.predicate, cube, self.level, part);
        let Some(outcome) = self.budget.attempt(ATTEMPT_WORK, block)? else { return Ok(Err(None)) };
        Ok(outcome.map_err(|(number, values)| {
            let clause = self.knowledge.system.clause(number);
            Some(point_at(clause, clause.body.len(), &values))
        }))
    }

    pub fn generalize(&mut self, blocked: Blocked) -> Result<Blocked, Stop> {
        let blocked = self.drop_literals(blocked)?;
        self.add_bounds(blocked)
    }

    /// Makes a lemma of the first of these cubes that is blocked, if any is.
    pub fn learn_first(&mut self, guesses: &[Cube]) -> Result<bool, Stop> {
        for guess in guesses {
            if let Ok(blocked) = self.attempt(guess)? {
                let Blocked { cube, level } = self.generalize(blocked)?;
                self.knowledge.summaries[self.predicate].learn(cube, level);
                return Ok(true);
            }
        }
        Ok(false)
    }

    fn drop_literals(&mut self, mut blocked: Blocked) -> Result<Blocked, Stop> {
        for literal in blocked.cube.clone().iter() {
            let Some(gone) = blocked.cube.iter().position(|own| own == literal) else { continue };
            if let Ok(larger) = self.attempt(&blocked.cube.select(|at| at != gone))? {
                blocked = larger;
            }
        }
        Ok(blocked)
    }

    /// Replaces bounds by their sums, as an interpolant by Farkas' lemma would.
    fn add_bounds(&mut self, mut blocked: Blocked) -> Result<Blocked, Stop> {
        let booleans = self.knowledge.system.booleans(self.predicate).to_vec();
        let mut failed: Vec<[Poly; 2]> = Vec::new();
        while failed.len() < PAIRS {
            let cube = blocked.cube.clone();
            let bounds =
                (0..cube.len()).filter_map(|at| Some((at, numeric(&cube[at], &booleans)?)));
            let bounds = bounds.collect_vec();
            let mut pairs = (0..bounds.len())
                .flat_map(|j| (0..j).map(move |i| (i, j)))
                .map(|(i, j)| (bounds[i], bounds[j]));
            let is_new = |a: &Poly, b: &Poly| !failed.iter().any(|[c, d]| a == c && b == d);
            let Some(((i, first), (j, second))) = pairs.find(|(a, b)| is_new(a.1, b.1)) else {
                break;
            };
            match self.separate(&cube.select(|at| at != i && at != j), [first, second])? {
                Some(larger) => blocked = larger,
                None => failed.push([first.clone(), second.clone()]),
            }
        }
        Ok(blocked)
    }

    /// Looks for a ratio in which to add two bounds. Each point that a sum lets in violates one of
    /// them, and so tells which must weigh more.
    fn separate(&mut self, rest: &Cube, bounds: [&Poly; 2]) -> Result<Option<Blocked>, Stop> {
        let (mut low, mut high) = (Rational::ZERO, Rational::from(MAX_FACTOR + 1));
        for _ in 0..RATIOS {
            let Some(ratio) = simplest_between(&low, &high) else { break };
            let sum = bounds[1].plus_scaled(&ratio, bounds[0]);
            if sum.terms().is_empty() {
                break;
            }
            let point = match self.attempt(&rest.with(Literal::non_negative(sum)))? {
                Ok(blocked) => return Ok(Some(blocked)),
                Err(None) => break,
                Err(Some(point)) => point,
            };
            match bounds.map(|bound| bound.evaluate(&point)) {
                [first, second] if first.is_negative() => low = -(&second / &first),
                [first, second] if second.is_negative() && first.is_positive() => {
                    high = -(&second / &first);
                }
                _ => break,
            }
        }
        Ok(None)
    }
}

/// The first fraction of the Stern-Brocot tree that lies strictly between two numbers.
fn simplest_between(low: &Rational, high: &Rational) -> Option<Rational> {
    let (mut left, mut right) = ((0, 1), (1, 0));
    loop {
        let middle = (left.0 + right.0, left.1 + right.1);
        match &Rational::from(middle.0) / &middle.1.into() {
            _ if middle.0.max(middle.1) > MAX_FACTOR => return None,
            value if value <= *low => left = middle,
            value if value >= *high => right = middle,
            value => return Some(value),
        }
    }
}
