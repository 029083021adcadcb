//! The truth of a quantified term in a model, which takes a check of its own.

use super::{Problem, Scope, Status, solve};
use crate::budget::Budget;
use crate::solver::term::{Error, Evaluator, Model, Options, Sort, Symbol, Term, Value};

/// What deciding one quantifier in a model may take, unless it is linear and so sure to end.
const QUANTIFIER_WORK: u64 = 200_000_000;

/// The value of any term in a model, quantifiers included.
pub(crate) fn value(model: &Model, term: &Term, budget: &Budget) -> Result<Value, Error> {
    term.belongs_to(model.owner)?;
    Evaluator::new(model, counterexample, budget).value(term)
}

/// With the free variables and the functions fixed, looks for a counterexample.
pub(crate) fn counterexample(
    model: &Model,
    quantified: &Term,
    budget: &Budget,
) -> Result<Option<Model>, Error> {
    // Most answers do not depend on a division by zero, and come sooner without its cases.
    // An inner quantifier may reach one that the counterexample itself does not.
    let divides_by_zero = model.functions.keys().any(|own| !matches!(own, Symbol::Declared(_)));
    match refute(model, model.body_of(quantified, false)?, budget)? {
        Some(found) if divides_by_zero || !found.functions.is_empty() => {
            refute(model, model.body_of(quantified, true)?, budget)
        }
        answer => Ok(answer),
    }
}

fn refute(model: &Model, body: Term, budget: &Budget) -> Result<Option<Model>, Error> {
    let refutation = !body;
    refutation.expect(Sort::Bool).and(refutation.belongs_to(model.owner))?;
    let work = if refutation.is_linear() { u64::MAX } else { QUANTIFIER_WORK };
    let (scopes, options) =
        ([Scope { assertions: vec![refutation], ..Scope::new() }], Options::new());
    let problem = Problem::new(model.owner, &scopes, &[], &options, counterexample);
    let (solution, _) = solve(&problem, &mut Vec::new(), &budget.portion(work));
    match solution.status() {
        Status::Unsat => Ok(None),
        _ => solution.model.map(Some).ok_or(Error::Undecided),
    }
}
