//! A quantified term with a model's values written into it.

use rustc_hash::{FxHashMap, FxHashSet};

use super::node::{Operator, Symbol};
use super::{Error, Model, Sort, Term, Value};

/// The parts of a quantified term. No quantifier in the body binds a variable of either list.
pub(crate) struct Opened<'a> {
    pub bound: &'a [Term],
    /// In the order in which they occur.
    pub free: Vec<Term>,
    pub body: Term,
}

impl Model {
    /// The value of a variable.
    pub(crate) fn of_variable(&self, variable: &Term) -> Value {
        let value = variable.as_variable().and_then(|identity| self.variables.get(&identity));
        value.cloned().unwrap_or_else(|| Value::default_of(variable.0.sort))
    }

    /// The function's table, as a term.
    fn table(&self, symbol: Symbol, arguments: &[Term], sort: Sort) -> Term {
        let entries = self.functions.get(&symbol).into_iter().flatten();
        entries.fold(Value::default_of(sort).into(), |rest: Term, (key, value)| {
            let same = arguments.iter().zip(key).map(|(own, entry)| own.equals(entry.clone()));
            Term::all(same).ite(value.clone(), rest)
        })
    }

    /// The body of a quantified term, in which nothing is left to choose but the bound variables,
    /// and unless `in_full`, the results of dividing by zero.
    pub(crate) fn body_of(&self, quantified: &Term, in_full: bool) -> Result<Term, Error> {
        let Opened { body, free, .. } = quantified.opened();
        let free: FxHashSet<usize> = free.iter().map(Term::key).collect();
        let close = |term: &Term, operands: Vec<Term>| {
            let sort = term.0.sort;
            let rebuilt =
                |operands| Term::node(term.0.operator.clone(), operands, sort, Some(self.owner));
            match term.0.operator {
                _ if free.contains(&term.key()) => Ok(self.of_variable(term).into()),
                Operator::Apply(symbol @ Symbol::Declared(_)) => {
                    Ok(self.table(symbol, &operands, sort))
                }
                Operator::Apply(symbol) if in_full => {
                    let undefined = self.table(symbol, &operands[..1], sort);
                    Ok(operands[1].equals(0).ite(undefined, rebuilt(operands)?))
                }
                _ if operands.is_empty() => Ok(term.clone()),
                _ => rebuilt(operands),
            }
        };
        body.fold(&mut FxHashMap::default(), |_| true, close)
    }
}

impl Term {
    /// It must be a `forall`.
    pub(crate) fn opened(&self) -> Opened<'_> {
        let (body, bound) = self.0.operands.split_last().expect("it has a body");
        // A defined function that is applied to its own result binds one variable twice.
        let rename = |term: &Term, operands: Vec<Term>| match (&term.0.operator, &operands[..]) {
            (_, []) => Ok(term.clone()),
            (Operator::Forall, [own @ .., body]) => Ok(Term::forall(own, body)),
            (operator, _) => Term::node(operator.clone(), operands, term.0.sort, None),
        };
        let body = body.fold(&mut FxHashMap::default(), |_| true, rename);
        let body = body.unwrap_or_else(Term::invalid);
        let (mut free, mut binders) =
            (Vec::new(), FxHashSet::from_iter(bound.iter().map(Term::key)));
        let collect = |term: &Term, _| {
            match (&term.0.operator, &term.0.operands[..]) {
                (Operator::Variable(_), _) => free.push(term.clone()),
                (Operator::Forall, [own @ .., _]) => binders.extend(own.iter().map(Term::key)),
                _ => {}
            }
            Ok::<(), ()>(())
        };
        let _ = body.fold(&mut FxHashMap::default(), |_| true, collect);
        free.retain(|variable| !binders.contains(&variable.key()));
        Opened { bound, free, body }
    }

    /// Whether no product has two factors with a variable, and no divisor has one.
    pub(crate) fn is_linear(&self) -> bool {
        let varies = |term: &Term, operands: Vec<bool>| {
            let count = operands.iter().filter(|&&varies| varies).count();
            match term.0.operator {
                Operator::Multiply if count > 1 => Err(()),
                Operator::Apply(Symbol::Div | Symbol::Mod | Symbol::Ratio) if operands[1] => {
                    Err(())
                }
                Operator::Irrational(_) => Err(()),
                _ => Ok(count > 0 || term.as_variable().is_some()),
            }
        };
        self.fold(&mut FxHashMap::default(), |_| true, varies).is_ok()
    }
}
