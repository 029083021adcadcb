//! The ways to build terms.

use std::ops::{Add, BitAnd, BitOr, Div, Mul, Neg, Not, Sub};

use super::node::{Identity, Operator, Symbol};
use super::{Error, Sort, Term};
use crate::arith::Rational;
use crate::arith::algebra::Algebraic;

fn collect(terms: impl IntoIterator<Item = impl Into<Term>>) -> Vec<Term> {
    terms.into_iter().map(Into::into).collect()
}

fn build(operator: Operator, operands: Vec<Term>, takes: Sort, gives: Sort) -> Term {
    let checked = operands.iter().try_for_each(|operand| operand.expect(takes));
    checked.and_then(|()| Term::node(operator, operands, gives, None)).unwrap_or_else(Term::invalid)
}

/// `Bool` if the first term is, and else the narrowest sort that all fit in.
fn common_sort(terms: &[Term]) -> Sort {
    match terms {
        [first, ..] if first.0.sort == Sort::Bool => Sort::Bool,
        _ if terms.iter().all(|term| term.0.sort == Sort::Int) => Sort::Int,
        _ => Sort::Real,
    }
}

fn arithmetic(operator: Operator, operands: Vec<Term>) -> Term {
    let sort = common_sort(&operands);
    build(operator, operands, Sort::Real, sort)
}

impl Term {
    /// Whether all hold; true if there are none.
    pub fn all(terms: impl IntoIterator<Item = impl Into<Term>>) -> Term {
        build(Operator::And, collect(terms), Sort::Bool, Sort::Bool)
    }

    /// Whether at least one holds.
    pub fn any(terms: impl IntoIterator<Item = impl Into<Term>>) -> Term {
        !Term::all(terms.into_iter().map(|term| !term.into()))
    }

    /// The sum; 0 if there are no terms.
    pub fn sum(terms: impl IntoIterator<Item = impl Into<Term>>) -> Term {
        arithmetic(Operator::Add, collect(terms))
    }

    /// The product; 1 if there are no terms.
    pub fn product(terms: impl IntoIterator<Item = impl Into<Term>>) -> Term {
        arithmetic(Operator::Multiply, collect(terms))
    }

    /// Whether `body` holds for all values of the variables.
    ///
    /// Linear arithmetic over the integers or over the reals is decided, with any alternation. So
    /// is a single quantifier over reals of which no product has two. Otherwise the answer may be
    /// unknown. Outside `body` the variables keep their usual meaning.
    pub fn forall(
        variables: impl IntoIterator<Item = impl Into<Term>>,
        body: impl Into<Term>,
    ) -> Term {
        let (variables, body) = (collect(variables), body.into());
        let quantified = || {
            variables.iter().try_for_each(|variable| {
                variable.sort().and(variable.as_variable().map(drop).ok_or(Error::NotAVariable))
            })?;
            body.expect(Sort::Bool)?;
            let mut operands: Vec<Term> = variables.iter().map(Term::twin).collect();
            let body = body.bind(&variables, &operands);
            match body.0.operator {
                Operator::Forall => operands.extend_from_slice(&body.0.operands),
                _ => operands.push(body),
            }
            Term::node(Operator::Forall, operands, Sort::Bool, None)
        };
        quantified().unwrap_or_else(Term::invalid)
    }

    /// Whether `conclusion` holds wherever this does.
    pub fn implies(&self, conclusion: impl Into<Term>) -> Term {
        !self | conclusion
    }

    /// `yes` where this holds, and `no` elsewhere.
    pub fn ite(&self, yes: impl Into<Term>, no: impl Into<Term>) -> Term {
        let operands = vec![self.clone(), yes.into(), no.into()];
        let sort = common_sort(&operands[1..]);
        let checked = self
            .expect(Sort::Bool)
            .and(operands[1..].iter().try_for_each(|branch| branch.expect(sort)));
        checked
            .and_then(|()| Term::node(Operator::Ite, operands, sort, None))
            .unwrap_or_else(Term::invalid)
    }

    /// `self == other`, for two numbers or two Booleans.
    pub fn equals(&self, other: impl Into<Term>) -> Term {
        let operands = vec![self.clone(), other.into()];
        let sort = common_sort(&operands);
        build(Operator::Equal, operands, sort, Sort::Bool)
    }

    /// `self <= other`.
    pub fn le(&self, other: impl Into<Term>) -> Term {
        build(Operator::AtMost, vec![self.clone(), other.into()], Sort::Real, Sort::Bool)
    }

    /// `self >= other`.
    pub fn ge(&self, other: impl Into<Term>) -> Term {
        other.into().le(self)
    }

    /// `self < other`.
    pub fn lt(&self, other: impl Into<Term>) -> Term {
        !self.ge(other)
    }

    /// `self > other`.
    pub fn gt(&self, other: impl Into<Term>) -> Term {
        !self.le(other)
    }

    /// SMT-LIB's `div` of integers. Dividing by zero gives some value, which depends only on the dividend.
    pub fn div_euclid(&self, divisor: impl Into<Term>) -> Term {
        build(
            Operator::Apply(Symbol::Div),
            vec![self.clone(), divisor.into()],
            Sort::Int,
            Sort::Int,
        )
    }

    /// SMT-LIB's `mod` of integers: never negative, unless the divisor is zero.
    pub fn rem_euclid(&self, divisor: impl Into<Term>) -> Term {
        build(
            Operator::Apply(Symbol::Mod),
            vec![self.clone(), divisor.into()],
            Sort::Int,
            Sort::Int,
        )
    }

    /// The absolute value.
    pub fn abs(&self) -> Term {
        self.ge(0).ite(self, -self)
    }

    /// The greatest integer that is not above this: SMT-LIB's `to_int`.
    pub fn floor(&self) -> Term {
        build(Operator::Floor, vec![self.clone()], Sort::Real, Sort::Int)
    }

    /// The same number, of sort `Real`.
    pub fn to_real(&self) -> Term {
        match (&self.0.operator, self.0.sort) {
            (_, Sort::Real) => self.clone(),
            (Operator::Number(number), _) => {
                Term::leaf(Operator::Number(number.clone()), Sort::Real, None)
            }
            _ => build(Operator::Add, vec![self.clone()], Sort::Real, Sort::Real),
        }
    }
}

/// A function whose values the solver chooses, from [`Solver::function`](crate::solver::Solver::function).
#[derive(Clone, Debug)]
pub struct Function {
    pub(crate) symbol: Symbol,
    pub(crate) parameters: Vec<Sort>,
    pub(crate) result: Sort,
    pub(crate) owner: Identity,
}

impl Function {
    /// Its value for these arguments.
    pub fn apply(&self, arguments: impl IntoIterator<Item = impl Into<Term>>) -> Term {
        let arguments = collect(arguments);
        if arguments.len() != self.parameters.len() {
            return Term::invalid(Error::WrongArity {
                expected: self.parameters.len(),
                found: arguments.len(),
            });
        }
        let checked = arguments
            .iter()
            .zip(&self.parameters)
            .try_for_each(|(argument, &sort)| argument.expect(sort));
        let applied =
            |()| Term::node(Operator::Apply(self.symbol), arguments, self.result, Some(self.owner));
        checked.and_then(applied).unwrap_or_else(Term::invalid)
    }
}

impl From<&Term> for Term {
    fn from(term: &Term) -> Term {
        term.clone()
    }
}

impl From<bool> for Term {
    fn from(truth: bool) -> Term {
        let always = Term::leaf(Operator::And, Sort::Bool, None);
        if truth { always } else { !always }
    }
}

/// An integer has the sort `Int`, and any other number `Real`.
impl From<Rational> for Term {
    fn from(number: Rational) -> Term {
        let sort = if number.is_integer() { Sort::Int } else { Sort::Real };
        Term::leaf(Operator::Number(number), sort, None)
    }
}

impl From<Algebraic> for Term {
    fn from(number: Algebraic) -> Term {
        Term::leaf(Operator::Irrational(number), Sort::Real, None)
    }
}

impl From<i64> for Term {
    fn from(number: i64) -> Term {
        Rational::from(number).into()
    }
}

impl Not for Term {
    type Output = Term;
    fn not(self) -> Term {
        match (&self.0.operator, &self.0.operands[..]) {
            (Operator::Not, [inner]) => inner.clone(),
            _ => build(Operator::Not, vec![self], Sort::Bool, Sort::Bool),
        }
    }
}

impl Neg for Term {
    type Output = Term;
    fn neg(self) -> Term {
        match &self.0.operator {
            Operator::Number(number) => Term::leaf(Operator::Number(-number), self.0.sort, None),
            _ => Term::product([Term::from(-1), self]),
        }
    }
}

impl Not for &Term {
    type Output = Term;
    fn not(self) -> Term {
        !self.clone()
    }
}

impl Neg for &Term {
    type Output = Term;
    fn neg(self) -> Term {
        -self.clone()
    }
}

macro_rules! binary_operators {
    ($($name:ident $method:ident $constant:ty: $combine:expr;)*) => {$(
        impl<T: Into<Term>> $name<T> for Term {
            type Output = Term;
            fn $method(self, other: T) -> Term {
                let combine: fn([Term; 2]) -> Term = $combine;
                combine([self, other.into()])
            }
        }

        impl<T: Into<Term>> $name<T> for &Term {
            type Output = Term;
            fn $method(self, other: T) -> Term {
                self.clone().$method(other)
            }
        }

        impl $name<Term> for $constant {
            type Output = Term;
            fn $method(self, other: Term) -> Term {
                Term::from(self).$method(other)
            }
        }

        impl $name<&Term> for $constant {
            type Output = Term;
            fn $method(self, other: &Term) -> Term {
                Term::from(self).$method(other)
            }
        }
    )*};
}

fn difference([left, right]: [Term; 2]) -> Term {
    Term::sum([left, -right])
}

binary_operators! {
    Add add i64: Term::sum;
    Sub sub i64: difference;
    Mul mul i64: Term::product;
    Div div i64: |operands| build(Operator::Apply(Symbol::Ratio), operands.into(), Sort::Real, Sort::Real);
    BitAnd bitand bool: Term::all;
    BitOr bitor bool: Term::any;
}
