//! The calls that evaluate a term. Under a quantifier, that takes a search.

use crate::budget::{Allowance, Budget};
use crate::solver::portfolio;
use crate::solver::term::{Error, Identity, Model, Term, Value};

/// What a term may take that is to be a plain number.
const CONSTANT_WORK: u64 = 10_000_000;

impl Model {
    /// The exact value of a term. A variable that nothing constrains is 0, or false.
    ///
    /// Irrational numbers and quantifiers can make this a search. It has the limits of the check
    /// that found the model, counted from this call, and fails with [`Error::Stopped`] at one of
    /// them. A value that takes little work is given even then.
    pub fn value(&self, term: impl Into<Term>) -> Result<Value, Error> {
        self.value_within(&term.into(), &self.allowance)
    }

    pub(crate) fn value_within(&self, term: &Term, allowance: &Allowance) -> Result<Value, Error> {
        allowance.with_grace(|budget| match portfolio::value(self, term, budget) {
            Err(Error::Undecided) => {
                Err(budget.check_limits().map_or_else(Error::Stopped, |()| Error::Undecided))
            }
            outcome => outcome,
        })
    }
}

impl Term {
    /// The value of a term that has no variable or function.
    pub(crate) fn as_number(&self) -> Option<Value> {
        let (nobody, budget) = (Identity::new(), Budget::unlimited().portion(CONSTANT_WORK));
        let value = portfolio::value(&Model::new(nobody), self, &budget);
        value.ok().filter(|value| value.as_rational().is_some())
    }
}
