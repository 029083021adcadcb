//! The arithmetic claims that steps make: "these constraints have no integer solution".

use crate::arith::{Constraint, Poly, Rational, Var};
use crate::program::{Location, Transition};

/// In a fact, a variable from here on stands for some integer, and makes the fact a congruence. No
/// two facts of a location share one. The one just before is for a congruence that is denied.
const FIRST_QUOTIENT: usize = 1 << 29;

/// That `form` is a multiple of `modulus`.
pub(crate) fn congruence(form: Poly, modulus: &Rational, number: usize) -> Constraint {
    Constraint::zero(form.plus_scaled(modulus, &Var::new(FIRST_QUOTIENT + number).into()))
}

pub(super) fn quotient(fact: &Constraint) -> Option<Var> {
    fact.vars().find(|var| var.index() >= FIRST_QUOTIENT)
}

pub(crate) fn is_congruence(fact: &Constraint) -> bool {
    quotient(fact).is_some()
}

/// The form and the modulus, if the fact is an equation with a multiple of a quotient.
pub(crate) fn as_congruence(fact: &Constraint) -> Option<(Poly, Rational)> {
    let var = quotient(fact).filter(|_| fact.is_equation())?;
    let factor = fact.poly().linear_coefficient(var)?;
    Some((fact.poly().plus_scaled(&-factor, &var.into()), factor.abs()))
}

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

    /// Like [`imply`](Self::imply), but the goal may be a congruence: then no remainder is possible.
    pub fn imply_fact(self, goal: &Constraint, judge: Judge) -> bool {
        let Some((form, modulus)) = as_congruence(goal) else {
            return !is_congruence(goal) && self.imply(goal, judge);
        };
        let rest = form.plus_scaled(&-&modulus, &Var::new(FIRST_QUOTIENT - 1).into());
        let between =
            [Constraint::positive(&Poly::from(modulus) - &rest), Constraint::positive(rest)];
        Premises { constraints: &[self.constraints, &between].concat(), ..self }
            .imply_one_of(&[], judge)
    }

    /// Whether a fact holds after the transition whose premises these are.
    pub fn establish(self, step: &Transition, fact: &Constraint, judge: Judge) -> bool {
        step.before(fact).is_some_and(|goal| self.imply_fact(&goal, judge))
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
