//! The value of any term in a model. This evaluator shares only its arithmetic with the search, and
//! no model is returned until it has made every assertion true here.

use rustc_hash::FxHashMap;

use super::node::{Operator, Symbol};
use super::{Error, Model, Sort, Term, Value};
use crate::arith::algebra::{Algebraic, Valuation};
use crate::arith::{Poly, Rational};
use crate::budget::Budget;

/// Repeated squaring would fill the memory.
const MAX_BITS: u64 = 1 << 22;
const FREE_SIZE: usize = 256;

/// A number is kept as a polynomial in the irrational ones, since a sign is far cheaper than a value.
#[derive(Clone)]
enum Partial {
    Truth(bool),
    Number(Poly),
}

/// A counterexample to a quantified term in a model, if there is one. That takes a search, which the caller supplies.
pub(crate) type Decide = fn(&Model, &Term, &Budget) -> Result<Option<Model>, Error>;

pub(crate) struct Evaluator<'a> {
    model: &'a Model,
    decide: Decide,
    budget: &'a Budget,
    irrationals: Valuation,
    /// By node. The terms must be kept alive.
    known: FxHashMap<usize, Partial>,
}

impl<'a> Evaluator<'a> {
    pub fn new(model: &'a Model, decide: Decide, budget: &'a Budget) -> Self {
        Evaluator {
            model,
            decide,
            budget,
            irrationals: model.field.clone(),
            known: FxHashMap::default(),
        }
    }

    pub fn value(&mut self, term: &Term) -> Result<Value, Error> {
        let mut known = std::mem::take(&mut self.known);
        let result = term.fold(
            &mut known,
            |term| !matches!(term.0.operator, Operator::Forall),
            |term, operands| self.apply(term, operands),
        );
        self.known = known;
        self.finish(&result?)
    }

    fn finish(&self, partial: &Partial) -> Result<Value, Error> {
        match partial {
            Partial::Truth(truth) => Ok(Value::Bool(*truth)),
            Partial::Number(poly) => self
                .irrationals
                .value(poly, self.budget)
                .map(Value::number)
                .map_err(Error::from_stop),
        }
    }

    /// The value must lie in the model's field, or follow from numbers that have been met.
    fn partial(&mut self, value: Value) -> Result<Partial, Error> {
        Ok(match value {
            Value::Bool(truth) => Partial::Truth(truth),
            Value::Number(number) => Partial::Number(number.into()),
            Value::Algebraic(number) => self.irrational(&number, true)?,
        })
    }

    fn irrational(&mut self, number: &Algebraic, in_field: bool) -> Result<Partial, Error> {
        let variable = self.irrationals.variable(number, in_field, self.budget);
        variable.map(Partial::Number).map_err(Error::from_stop)
    }

    fn compare(&self, left: &Poly, right: &Poly) -> Result<std::cmp::Ordering, Error> {
        match left.as_constant().zip(right.as_constant()) {
            Some((left, right)) => Ok(left.cmp(right)),
            None => self.irrationals.sign(&(left - right), self.budget).map_err(Error::from_stop),
        }
    }

    fn look_up(
        &mut self,
        symbol: &Symbol,
        arguments: &[Partial],
        sort: Sort,
    ) -> Result<Partial, Error> {
        let arguments: Vec<Value> =
            arguments.iter().map(|own| self.finish(own)).collect::<Result<_, _>>()?;
        let value = self.model.functions.get(symbol).and_then(|table| table.get(&arguments));
        self.partial(value.cloned().unwrap_or_else(|| Value::default_of(sort)))
    }

    /// The divisor is not zero.
    fn divide(
        &mut self,
        symbol: &Symbol,
        dividend: &Poly,
        divisor: &Poly,
    ) -> Result<Partial, Error> {
        let quotient: Poly = match (symbol, dividend.as_constant(), divisor.as_constant()) {
            (Symbol::Div, Some(a), Some(b)) => a.div_euclid(b).into(),
            (Symbol::Mod, Some(a), Some(b)) => (a - &(&a.div_euclid(b) * b)).into(),
            (_, _, Some(b)) => dividend.clone().scaled(&b.recip()),
            _ => {
                let ratio = self
                    .irrationals
                    .ratio(dividend, divisor, self.budget)
                    .map_err(Error::from_stop)?;
                return self.partial(Value::number(ratio));
            }
        };
        Ok(Partial::Number(quotient))
    }

    fn apply(&mut self, term: &Term, mut operands: Vec<Partial>) -> Result<Partial, Error> {
        let numbers: Vec<&Poly> = operands
            .iter()
            .filter_map(|own| if let Partial::Number(poly) = own { Some(poly) } else { None })
            .collect();
        let size = |own: &&Poly| own.terms().len() + own.bits() as usize / 64;
        // What is short costs no more than it did to build.
        let work: usize = numbers.iter().map(size).filter(|&size| size > FREE_SIZE).sum();
        if work > 0 {
            self.budget.spend(work).map_err(Error::from_stop)?;
        }
        let (holds, sort) = (|own: &Partial| matches!(own, Partial::Truth(true)), term.0.sort);
        Ok(match (&term.0.operator, &numbers[..]) {
            (Operator::Invalid(error), _) => return Err(error.clone()),
            (Operator::Number(number), _) => Partial::Number(number.clone().into()),
            (Operator::Irrational(number), _) => self.irrational(number, false)?,
            (Operator::Variable(identity), _) => {
                let value = self.model.variables.get(identity).cloned();
                self.partial(value.unwrap_or_else(|| Value::default_of(sort)))?
            }
            (Operator::Apply(symbol @ Symbol::Declared(_)), _) => {
                self.look_up(symbol, &operands, sort)?
            }
            (Operator::Apply(symbol), [_, divisor])
                if self.compare(divisor, &Poly::ZERO)?.is_eq() =>
            {
                self.look_up(symbol, &operands[..1], sort)?
            }
            (Operator::Apply(symbol), _) => self.divide(symbol, numbers[0], numbers[1])?,
            (Operator::Not, _) => Partial::Truth(!holds(&operands[0])),
            (Operator::And, _) => Partial::Truth(operands.iter().all(holds)),
            (Operator::Ite, _) => operands.swap_remove(if holds(&operands[0]) { 1 } else { 2 }),
            (Operator::Equal, [left, right]) => Partial::Truth(self.compare(left, right)?.is_eq()),
            (Operator::Equal, _) => Partial::Truth(holds(&operands[0]) == holds(&operands[1])),
            (Operator::AtMost, _) => Partial::Truth(self.compare(numbers[0], numbers[1])?.is_le()),
            (Operator::Limit(weights, limit), _) => {
                let counted = operands.iter().zip(weights.iter()).filter(|entry| holds(entry.0));
                Partial::Truth(counted.map(|entry| entry.1).sum::<u64>() <= *limit)
            }
            (Operator::Add, _) => {
                Partial::Number(Poly::combination(numbers.iter().map(|&own| (Rational::ONE, own))))
            }
            (Operator::Multiply, _) if numbers.iter().map(|n| n.bits()).sum::<u64>() > MAX_BITS => {
                return Err(Error::TooLarge);
            }
            (Operator::Multiply, _) => {
                let times = |product: Poly, next: &&Poly| match product.as_constant() {
                    Some(_) => Some(&product * next),
                    None => product.checked_mul(next),
                };
                Partial::Number(
                    numbers.iter().try_fold(Poly::from(1), times).ok_or(Error::TooLarge)?,
                )
            }
            (Operator::Floor, _) => {
                let value = self.irrationals.value(numbers[0], self.budget);
                Partial::Number(
                    value.and_then(|own| own.floor(self.budget)).map_err(Error::from_stop)?.into(),
                )
            }
            (Operator::Forall, _) => {
                Partial::Truth((self.decide)(self.model, term, self.budget)?.is_none())
            }
        })
    }
}
