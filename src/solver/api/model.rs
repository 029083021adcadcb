//! Models, and the value of any term in one. This evaluator shares no code with the search, and no
//! model is returned until it has made every assertion true here.

use rustc_hash::FxHashMap;

use super::term::{Identity, Operator, Symbol};
use super::{Error, Options, Solver, Sort, Status, Term};
use crate::arith::Rational;
use crate::budget::Budget;

/// What deciding one quantifier in a model may take.
const QUANTIFIER_WORK: u64 = 200_000_000;
/// Repeated squaring would fill the memory.
const MAX_BITS: u64 = 1 << 22;

/// The value of a term.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Value {
    /// Of a Boolean term.
    Bool(bool),
    /// Of an integer or real term.
    Number(Rational),
}

impl Value {
    /// The truth value, if this is one.
    pub fn as_bool(&self) -> Option<bool> {
        if let Value::Bool(truth) = self { Some(*truth) } else { None }
    }

    /// The number, if this is a rational one.
    pub fn as_rational(&self) -> Option<&Rational> {
        if let Value::Number(number) = self { Some(number) } else { None }
    }

    /// The number, if it is an integer that fits.
    pub fn as_i64(&self) -> Option<i64> {
        self.as_rational()?.to_i64()
    }

    /// What anything has that nothing constrains.
    pub(crate) fn default_of(sort: Sort) -> Value {
        if sort == Sort::Bool { Value::Bool(false) } else { Value::Number(Rational::ZERO) }
    }
}

impl std::fmt::Display for Value {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match self {
            Value::Bool(truth) => truth.fmt(f),
            Value::Number(number) => number.fmt(f),
        }
    }
}

impl From<Value> for Term {
    fn from(value: Value) -> Term {
        match value {
            Value::Bool(truth) => truth.into(),
            Value::Number(number) => number.into(),
        }
    }
}

/// Values for all variables and functions of a solver.
#[derive(Clone, Debug)]
pub struct Model {
    pub(super) owner: Identity,
    pub(crate) variables: FxHashMap<Identity, Value>,
    pub(crate) functions: FxHashMap<Symbol, FxHashMap<Vec<Value>, Value>>,
}

impl Term {
    /// The value of a term that has no variable or function.
    pub(crate) fn as_number(&self) -> Option<Value> {
        let nobody = Identity::new();
        Model::new(nobody).value(self).ok().filter(|value| value.as_rational().is_some())
    }
}

impl Model {
    pub(crate) fn new(owner: Identity) -> Model {
        Model { owner, variables: FxHashMap::default(), functions: FxHashMap::default() }
    }

    /// The exact value of a term. A variable that nothing constrains is 0, or false.
    pub fn value(&self, term: impl Into<Term>) -> Result<Value, Error> {
        let term = term.into();
        term.belongs_to(self.owner)?;
        self.evaluate(&term, &mut FxHashMap::default(), &Budget::unlimited())
    }

    /// `known` holds the values of nodes, which must be kept alive.
    pub(super) fn evaluate(
        &self,
        term: &Term,
        known: &mut FxHashMap<usize, Value>,
        budget: &Budget,
    ) -> Result<Value, Error> {
        term.fold(
            known,
            |term| !matches!(term.0.operator, Operator::Forall),
            |term, values| self.apply(term, values, budget),
        )
    }

    fn apply(&self, term: &Term, mut values: Vec<Value>, budget: &Budget) -> Result<Value, Error> {
        let numbers: Vec<&Rational> = values.iter().filter_map(Value::as_rational).collect();
        let default = || Value::default_of(term.0.sort);
        let lookup = |symbol: &Symbol, arguments: &[Value]| {
            self.functions.get(symbol).and_then(|table| table.get(arguments)).cloned()
        };
        Ok(match (&term.0.operator, &numbers[..]) {
            (Operator::Invalid(error), _) => return Err(error.clone()),
            (Operator::Number(number), _) => Value::Number(number.clone()),
            (Operator::Variable(identity), _) => {
                self.variables.get(identity).cloned().unwrap_or_else(default)
            }
            (Operator::Apply(symbol @ Symbol::Declared(_)), _) => {
                lookup(symbol, &values).unwrap_or_else(default)
            }
            (Operator::Apply(symbol), [_, divisor]) if divisor.is_zero() => {
                lookup(symbol, &values[..1]).unwrap_or_else(default)
            }
            (Operator::Apply(Symbol::Ratio), _) => Value::Number(numbers[0] / numbers[1]),
            (Operator::Apply(Symbol::Div), _) => Value::Number(numbers[0].div_euclid(numbers[1])),
            (Operator::Apply(Symbol::Mod), _) => {
                Value::Number(numbers[0] - &(&numbers[0].div_euclid(numbers[1]) * numbers[1]))
            }
            (Operator::Not, _) => Value::Bool(values[0] == Value::Bool(false)),
            (Operator::And, _) => Value::Bool(!values.contains(&Value::Bool(false))),
            (Operator::Ite, _) => {
                values.swap_remove(if values[0] == Value::Bool(true) { 1 } else { 2 })
            }
            (Operator::Equal, _) => Value::Bool(values[0] == values[1]),
            (Operator::AtMost, _) => Value::Bool(numbers[0] <= numbers[1]),
            (Operator::Add, _) => {
                Value::Number(numbers.iter().fold(Rational::ZERO, |sum, next| &sum + next))
            }
            (Operator::Multiply, _) if numbers.iter().map(|n| n.bits()).sum::<u64>() > MAX_BITS => {
                return Err(Error::TooLarge);
            }
            (Operator::Multiply, _) => {
                Value::Number(numbers.iter().fold(Rational::ONE, |product, next| &product * next))
            }
            (Operator::Floor, _) => Value::Number(numbers[0].floor()),
            (Operator::Forall, _) => Value::Bool(self.holds_everywhere(term, budget)?),
        })
    }

    /// With the free variables fixed, looks for a counterexample.
    fn holds_everywhere(&self, quantified: &Term, budget: &Budget) -> Result<bool, Error> {
        let mut bound = rustc_hash::FxHashSet::default();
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
            (!bound.contains(&variable.key()))
                .then(|| self.apply(variable, Vec::new(), budget).ok())?
                .map(Term::from)
        };
        let body = &quantified.0.operands[quantified.0.operands.len() - 1];
        let mut solver = Solver::owned_by(self.owner, Options::new());
        solver.assert(!body.substitute(fixed))?;
        let solution = solver.search(&[], &budget.portion(QUANTIFIER_WORK));
        match (solution.status(), solution.model()) {
            (Status::Unsat, _) => Ok(true),
            // The counterexample must not have chosen function values of its own.
            (_, Some(model))
                if model.functions.iter().all(|(symbol, table)| self.agrees(symbol, table)) =>
            {
                Ok(false)
            }
            _ => Err(Error::Undecided),
        }
    }

    fn agrees(&self, symbol: &Symbol, table: &FxHashMap<Vec<Value>, Value>) -> bool {
        table.iter().all(|(arguments, value)| {
            match self.functions.get(symbol).and_then(|own| own.get(arguments)) {
                Some(own) => own == value,
                None => [Sort::Bool, Sort::Int].map(Value::default_of).contains(value),
            }
        })
    }
}
