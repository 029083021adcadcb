//! The truth of a quantified term in a model, which takes a check of its own.

use rustc_hash::{FxHashMap, FxHashSet};

use super::{Problem, Scope, Status, solve};
use crate::budget::Budget;
use crate::solver::term::{Error, Evaluator, Model, Operator, Options, Sort, Symbol, Term, Value};

/// What deciding one quantifier in a model may take.
const QUANTIFIER_WORK: u64 = 200_000_000;

/// The value of any term in a model, quantifiers included.
pub(crate) fn value(model: &Model, term: &Term, budget: &Budget) -> Result<Value, Error> {
    term.belongs_to(model.owner)?;
    Evaluator::new(model, holds_everywhere, budget).value(term)
}

/// With the free variables fixed, looks for a counterexample.
pub(crate) fn holds_everywhere(
    model: &Model,
    quantified: &Term,
    budget: &Budget,
) -> Result<bool, Error> {
    let mut bound = FxHashSet::default();
    quantified.fold(
        &mut FxHashMap::default(),
        |_| true,
        |term, _| {
            if let (Operator::Forall, [variables @ .., _]) =
                (&term.0.operator, &term.0.operands[..])
            {
                bound.extend(variables.iter().map(Term::key));
            }
            Ok::<(), Error>(())
        },
    )?;
    let fixed = |variable: &Term| {
        let identity = variable.as_variable().filter(|_| !bound.contains(&variable.key()))?;
        let value = model.variables.get(&identity).cloned();
        Some(value.unwrap_or_else(|| Value::default_of(variable.0.sort)).into())
    };
    let body = &quantified.0.operands[quantified.0.operands.len() - 1];
    let refutation = !body.substitute(fixed);
    refutation.expect(Sort::Bool).and(refutation.belongs_to(model.owner))?;
    let (scopes, options) =
        ([Scope { assertions: vec![refutation], ..Scope::new() }], Options::new());
    let problem = Problem::new(model.owner, &scopes, &[], &options, holds_everywhere);
    let (solution, _) = solve(&problem, &mut Vec::new(), &budget.portion(QUANTIFIER_WORK));
    match (solution.status(), solution.model()) {
        (Status::Unsat, _) => Ok(true),
        // The counterexample must not have chosen function values of its own.
        (_, Some(found))
            if found.functions.iter().all(|(symbol, table)| agrees(model, symbol, table)) =>
        {
            Ok(false)
        }
        _ => Err(Error::Undecided),
    }
}

#[expect(clippy::mutable_key_type, reason = "narrowing a bracket changes neither hash nor order")]
fn agrees(model: &Model, symbol: &Symbol, table: &FxHashMap<Vec<Value>, Value>) -> bool {
    table.iter().all(|(arguments, value)| {
        match model.functions.get(symbol).and_then(|own| own.get(arguments)) {
            Some(own) => own == value,
            None => [Sort::Bool, Sort::Int].map(Value::default_of).contains(value),
        }
    })
}
