//! From the goal's fact to a derivation with concrete values.

use rustc_hash::FxHashMap;

use super::cube::Cube;
use super::encoding::Encoding;
use super::knowledge::Knowledge;
use super::summary::Fact;
use super::system::point_at;
use crate::arith::Rational;
use crate::budget::{Budget, Stop};
use crate::certificate::Deduction;

/// The work charged for a deduction, beside one unit for each value.
const DEDUCTION_WORK: usize = 100;

/// Each point of a predicate is derived once.
#[derive(Default)]
pub(super) struct Derivation {
    deductions: Vec<Deduction>,
    derived: FxHashMap<(usize, Vec<Rational>), usize>,
    /// Those that wait for a premise, each with its predicate and its fact.
    open: Vec<(usize, usize, Deduction)>,
    encodings: FxHashMap<usize, Encoding>,
}

impl Derivation {
    /// Resumable. The goal must have a fact.
    pub fn build(
        &mut self,
        knowledge: &Knowledge,
        budget: &Budget,
    ) -> Result<Vec<Deduction>, Stop> {
        if self.open.is_empty() && self.deductions.is_empty() {
            self.begin(knowledge, (knowledge.system.goal, 0), &[], budget)?;
        }
        while let Some((predicate, fact, deduction)) = self.open.last_mut() {
            budget.spend(DEDUCTION_WORK + deduction.values.len())?;
            let (clause, place) =
                (knowledge.system.clause(deduction.clause), deduction.premises.len());
            let point = point_at(clause, place, &deduction.values);
            let Some(premise) = clause.body.get(place) else {
                self.derived.insert((*predicate, point), self.deductions.len());
                self.deductions.extend(self.open.pop().map(|open| open.2));
                continue;
            };
            let wanted = (premise.predicate, point);
            match self.derived.get(&wanted) {
                Some(&earlier) => deduction.premises.push(earlier),
                None => {
                    let fact = knowledge.summaries[*predicate].facts[*fact].premises[place];
                    self.begin(knowledge, (wanted.0, fact), &wanted.1, budget)?;
                }
            }
        }
        Ok(self.deductions.clone())
    }

    /// Finds the values with which a fact's clause derives one of its points.
    fn begin(
        &mut self,
        knowledge: &Knowledge,
        (predicate, at): (usize, usize),
        point: &[Rational],
        budget: &Budget,
    ) -> Result<(), Stop> {
        let fact = &knowledge.summaries[predicate].facts[at];
        let values = match fact.point == point {
            true => fact.values.clone(),
            false => self.solve(knowledge, fact, point, budget)?,
        };
        self.open.push((
            predicate,
            at,
            Deduction { clause: fact.clause, values, premises: Vec::new() },
        ));
        Ok(())
    }

    fn solve(
        &mut self,
        knowledge: &Knowledge,
        fact: &Fact,
        point: &[Rational],
        budget: &Budget,
    ) -> Result<Vec<Rational>, Stop> {
        let clause = knowledge.system.clause(fact.clause);
        let encoding = self.encodings.entry(fact.clause).or_insert_with(|| Encoding::new(clause));
        encoding.renew_if_worn(clause);
        let mut assumptions = encoding.literals(clause, clause.body.len(), &Cube::point(point))?;
        for (place, (premise, &at)) in clause.body.iter().zip(&fact.premises).enumerate() {
            let cube = &knowledge.summaries[premise.predicate].facts[at].cube;
            assumptions.extend(encoding.literals(clause, place, cube)?);
        }
        encoding.probe(&assumptions, budget)?.map_err(|_| Stop::Exhausted)
    }
}
