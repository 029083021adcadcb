//! The arithmetic claims that steps make: "these constraints have no integer solution".

use crate::arith::Constraint;
use crate::program::Location;

/// Decides a claim: by replaying a refutation when checking, by finding one when certifying.
pub(crate) type Judge<'a> = &'a mut dyn FnMut(&Claim) -> bool;

/// What is known at some point of a step.
#[derive(Clone, Copy)]
pub(crate) struct Premises<'a> {
    pub constraints: &'a [Constraint],
    pub location: Location,
    /// The invariants of that location.
    pub facts: &'a [Constraint],
}

/// No integer point satisfies the hypotheses while it escapes all of `excluded`.
pub(crate) struct Claim<'a> {
    pub premises: Premises<'a>,
    /// An inequality whose negation is the last hypothesis.
    pub goal: Option<Constraint>,
    /// Conjunctions of inequalities.
    pub excluded: &'a [Vec<Constraint>],
}

impl<'a> Premises<'a> {
    pub fn all(self) -> impl Iterator<Item = &'a Constraint> {
        self.constraints.iter().chain(self.facts)
    }

    pub fn imply(self, goal: &Constraint, judge: Judge) -> bool {
        let mut halves = goal.inequalities().filter(|half| !half.is_true());
        halves.all(|half| judge(&Claim { premises: self, goal: Some(half), excluded: &[] }))
    }

    /// Whether one of the conjunctions holds. With none, whether the premises are contradictory.
    pub fn imply_one_of(self, excluded: &[Vec<Constraint>], judge: Judge) -> bool {
        excluded.iter().any(Vec::is_empty) || judge(&Claim { premises: self, goal: None, excluded })
    }
}

impl Claim<'_> {
    pub fn hypotheses(&self) -> Vec<Constraint> {
        self.premises.all().cloned().chain(self.goal.as_ref().map(Constraint::opposite)).collect()
    }

    /// The first hypothesis that settles the claim alone, by a comparison of constants.
    pub fn trivial_reason(&self) -> Option<usize> {
        let goal = self.goal.as_ref()?;
        self.premises.all().position(|premise| premise.subsumes(goal))
    }

    pub fn is_trivial(&self) -> bool {
        self.trivial_reason().is_some()
    }
}
