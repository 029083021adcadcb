//! `ite`, and comparisons. A choice among constants never reaches the simplex as long as it is only
//! compared with constants, or with other such choices.

use std::sync::Arc;

use super::choice_tree::{Choice, Query};
use super::lowered::ChoiceId;
use super::{Lowered, Lowering};
use crate::arith::{Poly, Rational};
use crate::budget::{Budget, Stop};
use crate::solver::formula::Formula;

/// A choice among more constants than this becomes a variable.
const MAX_LEAVES: usize = 512;

impl Lowering {
    pub(super) fn choose(
        &mut self,
        test: Formula,
        yes: &Lowered,
        no: &Lowered,
        budget: &Budget,
    ) -> Result<Lowered, Stop> {
        match (yes, no) {
            _ if test == Formula::TRUE || yes == no => return Ok(yes.clone()),
            _ if test == Formula::FALSE => return Ok(no.clone()),
            (Lowered::Formula(yes), Lowered::Formula(no)) => {
                return Ok(Lowered::Formula(self.engine.terms().either(test, *yes, *no)));
            }
            _ => {}
        }
        let branches = [yes.clone(), no.clone()];
        if let Some(known) = self.choices.known.get(&(test, branches.clone())) {
            return Ok(known.clone());
        }
        let leaves =
            self.choices.leaves(yes).zip(self.choices.leaves(no)).map(|(first, second)| {
                let mut leaves = [first, second].concat();
                leaves.sort();
                leaves.dedup();
                leaves
            });
        let value = match leaves.filter(|leaves| leaves.len() <= MAX_LEAVES) {
            Some(leaves) => {
                budget.spend(2 * leaves.len())?;
                self.choices.nodes.push(Choice {
                    test,
                    branches: branches.clone(),
                    leaves: leaves.into(),
                });
                Lowered::Choice(ChoiceId(self.choices.nodes.len() - 1))
            }
            None => {
                let polys = [self.poly(yes, budget)?, self.poly(no, budget)?];
                self.select(test, &polys).into()
            }
        };
        self.choices.known.insert((test, branches), value.clone());
        Ok(value)
    }

    /// Only the difference of the branches needs a variable, which often is a choice of two constants.
    pub(super) fn select(&mut self, test: Formula, [yes, no]: &[Arc<Poly>; 2]) -> Poly {
        let integer = self.is_integer(yes) && self.is_integer(no);
        let (variable, gap) = (Poly::from(self.engine.new_var(integer)), &**yes - no);
        let terms = self.engine.terms();
        let (above_yes, above_no) = (&variable - yes, &variable - no);
        // Whichever way the test goes, the value lies between the branches.
        let range = match gap.as_constant().map(Rational::is_positive) {
            Some(true) => [-&above_yes, above_no.clone()].map(|side| terms.non_negative(side)),
            Some(false) => [above_yes.clone(), -&above_no].map(|side| terms.non_negative(side)),
            None => [Formula::TRUE; 2],
        };
        let mut parts = range.to_vec();
        for (case, difference) in [(test, above_yes), (!test, above_no)] {
            let halves = [terms.non_negative(-&difference), terms.non_negative(difference)];
            self.functions.branches.push([case, halves[0]]);
            parts.extend(halves.map(|half| terms.or([!case, half])));
        }
        let definition = terms.and(parts);
        self.define(variable.clone().into(), definition);
        variable
    }

    /// The value as a polynomial. A choice becomes a variable that is at most each leaf exactly
    /// where the choice is.
    pub(super) fn poly(&mut self, value: &Lowered, budget: &Budget) -> Result<Arc<Poly>, Stop> {
        let choice = match value {
            Lowered::Poly(poly) => return Ok(Arc::clone(poly)),
            Lowered::Choice(choice) => *choice,
            Lowered::Formula(_) => unreachable!("sorts are checked when terms are built"),
        };
        if let Some(variable) = self.choices.variables.get(&choice) {
            return Ok(Arc::clone(variable));
        }
        let leaves = Arc::clone(&self.choices.nodes[choice.0].leaves);
        // With the leaves on a grid, the variable counts steps, and two leaves make it 0 or 1.
        let step = leaves.iter().fold(Rational::ZERO, |step, leaf| step.gcd(&(leaf - &leaves[0])));
        let steps = Poly::from(self.engine.new_var(true));
        let variable = steps.clone().scaled(&step).with_constant(leaves[0].clone());
        let above = |leaf: &Rational| &variable - &leaf.clone().into();
        let ends = [above(&leaves[0]), -above(&leaves[leaves.len() - 1])];
        let mut parts = ends.map(|end| self.engine.terms().non_negative(end)).to_vec();
        for pair in leaves.windows(2) {
            let (low, terms) =
                (self.ask(value, Query::AtMost(pair[0].clone()), budget)?, self.engine.terms());
            let sides = [
                (low, terms.non_negative(-above(&pair[0]))),
                (!low, terms.non_negative(above(&pair[1]))),
            ];
            parts.extend(sides.map(|(case, bound)| terms.or([!case, bound])));
        }
        let definition = self.engine.terms().and(parts);
        self.define(steps.into(), definition);
        Ok(Arc::clone(self.choices.variables.entry(choice).or_insert(Arc::new(variable))))
    }

    fn ask(&mut self, root: &Lowered, query: Query, budget: &Budget) -> Result<Formula, Stop> {
        let mut pending = vec![root.clone()];
        while let Some(value) = pending.pop() {
            let (Lowered::Choice(choice), None) = (&value, self.choices.answer(&value, &query))
            else {
                continue;
            };
            budget.spend(40)?;
            let Choice { test, branches, .. } = &self.choices.nodes[choice.0];
            match branches.each_ref().map(|branch| self.choices.answer(branch, &query)) {
                [Some(yes), Some(no)] => {
                    let answer = self.engine.terms().either(*test, yes, no);
                    self.choices.answers.insert((*choice, query.clone()), answer);
                }
                _ => pending.extend([value.clone(), branches[0].clone(), branches[1].clone()]),
            }
        }
        Ok(self.choices.answer(root, &query).expect("it has just been answered"))
    }

    pub(super) fn equal(
        &mut self,
        left: &Lowered,
        right: &Lowered,
        budget: &Budget,
    ) -> Result<Formula, Stop> {
        if let (Lowered::Formula(left), Lowered::Formula(right)) = (left, right) {
            return Ok(if left == right {
                Formula::TRUE
            } else {
                self.engine.terms().either(*left, *right, !*right)
            });
        }
        let Some((ours, theirs)) =
            self.choices.leaves(left).zip(self.choices.leaves(right)).filter(|_| left != right)
        else {
            let difference = &*self.poly(left, budget)? - &*self.poly(right, budget)?;
            return Ok(self.engine.terms().zero(difference));
        };
        let (few, many) = if ours.len() <= theirs.len() { (ours, theirs) } else { (theirs, ours) };
        let mut ways = Vec::new();
        for leaf in
            few.iter().filter(|leaf| many.binary_search(leaf).is_ok()).cloned().collect::<Vec<_>>()
        {
            let both = [
                self.ask(left, Query::Equals(leaf.clone()), budget)?,
                self.ask(right, Query::Equals(leaf), budget)?,
            ];
            ways.push(self.engine.terms().and(both));
        }
        Ok(self.engine.terms().or(ways))
    }

    pub(super) fn at_most(
        &mut self,
        left: &Lowered,
        right: &Lowered,
        budget: &Budget,
    ) -> Result<Formula, Stop> {
        match (self.choices.leaves(left), self.choices.leaves(right)) {
            (Some(_), Some([constant])) => self.ask(left, Query::AtMost(constant.clone()), budget),
            (Some([constant]), Some(leaves)) => {
                match leaves.iter().rfind(|leaf| *leaf < constant).cloned() {
                    Some(below) => Ok(!self.ask(right, Query::AtMost(below), budget)?),
                    None => Ok(Formula::TRUE),
                }
            }
            _ => {
                let room = &*self.poly(right, budget)? - &*self.poly(left, budget)?;
                Ok(self.engine.terms().non_negative(room))
            }
        }
    }
}
