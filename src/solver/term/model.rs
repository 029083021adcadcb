//! Models, and the values that they give.

use rustc_hash::FxHashMap;

use super::node::{Identity, Symbol};
use super::{Sort, Term};
use crate::arith::Rational;
use crate::arith::algebra::{Algebraic, Real, Valuation};
use crate::budget::Allowance;

/// The value of a term.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Value {
    /// Of a Boolean term.
    Bool(bool),
    /// Of an integer or real term.
    Number(Rational),
    /// Of a real term, where products leave no rational solution.
    Algebraic(Algebraic),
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

    /// The number must be reduced.
    pub(crate) fn number(number: Real) -> Value {
        match number {
            Real::Rational(number) => Value::Number(number),
            Real::Algebraic(number) => Value::Algebraic(number),
        }
    }

    pub(crate) fn into_real(self) -> Option<Real> {
        match self {
            Value::Bool(_) => None,
            Value::Number(number) => Some(number.into()),
            Value::Algebraic(number) => Some(Real::Algebraic(number)),
        }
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
            Value::Algebraic(number) => number.fmt(f),
        }
    }
}

impl From<Value> for Term {
    fn from(value: Value) -> Term {
        match value {
            Value::Bool(truth) => truth.into(),
            Value::Number(number) => number.into(),
            Value::Algebraic(number) => number.into(),
        }
    }
}

/// Values for all variables and functions of a solver.
#[derive(Clone, Debug)]
pub struct Model {
    pub(crate) owner: Identity,
    pub(crate) variables: FxHashMap<Identity, Value>,
    pub(crate) functions: FxHashMap<Symbol, FxHashMap<Vec<Value>, Value>>,
    /// Numbers that generate a field with all the values in it.
    pub(crate) field: Valuation,
    /// For each call of [`value`](Self::value).
    pub(crate) allowance: Allowance,
}

impl Model {
    pub(crate) fn new(owner: Identity) -> Model {
        let (variables, functions, field, allowance) = Default::default();
        Model { owner, variables, functions, field, allowance }
    }
}
