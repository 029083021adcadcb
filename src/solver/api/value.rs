//! The calls that evaluate a term. Under a quantifier, that takes a search.

use crate::solver::portfolio;
use crate::solver::term::{Error, Identity, Model, Term, Value};

impl Model {
    /// The exact value of a term. A variable that nothing constrains is 0, or false.
    pub fn value(&self, term: impl Into<Term>) -> Result<Value, Error> {
        portfolio::value(self, &term.into())
    }
}

impl Term {
    /// The value of a term that has no variable or function.
    pub(crate) fn as_number(&self) -> Option<Value> {
        let nobody = Identity::new();
        Model::new(nobody).value(self).ok().filter(|value| value.as_rational().is_some())
    }
}
