//! `(root-obj POLYNOMIAL K)`: the K-th of the distinct real roots of a polynomial in `x`.

use num_bigint::BigInt;

use super::grammar::is_digits;
use crate::arith::algebra::{Multi, Real, gcd};
use crate::budget::{Budget, Stop};
use crate::solver::{Error, Term, Value};
use crate::syntax::{Fault, Sexpr, number};

const MAX_DEGREE: usize = 4_096;

fn count(item: Sexpr) -> Option<usize> {
    item.word().filter(|word| is_digits(word))?.parse().ok()
}

fn stopped(at: Sexpr, stop: Stop) -> Fault {
    at.fault(Error::from_stop(stop).to_string())
}

fn constant(value: BigInt) -> Multi {
    Multi::univariate(0, &[value])
}

/// The operands are polynomials, but for the exponent of `^`.
fn combine(list: Sexpr, operands: &[Multi], budget: &Budget) -> Result<Multi, Fault> {
    let within = |degree: usize| match degree <= MAX_DEGREE {
        true => Ok(()),
        false => Err(list.fault(format!("a degree may be at most {MAX_DEGREE}"))),
    };
    let sum = |is_negated: &dyn Fn(usize) -> bool| {
        let mut sum = Multi::ZERO;
        for (at, operand) in operands.iter().enumerate() {
            let sign = constant(BigInt::from(if is_negated(at) { -1 } else { 1 }));
            sum.add_product(operand, &sign, budget)?;
        }
        Ok(sum)
    };
    let combined = match (list.items().next().and_then(Sexpr::word), operands) {
        (Some("+"), [_, ..]) => sum(&|_| false),
        (Some("-"), [_, rest @ ..]) => sum(&|at| at > 0 || rest.is_empty()),
        (Some("*"), [_, ..]) => {
            within(operands.iter().map(Multi::degree).sum())?;
            operands.iter().try_fold(Multi::one(), |product, next| product.times(next, budget))
        }
        (Some("^"), [base, _]) => {
            let exponent = list.items().nth(2).and_then(count);
            let exponent =
                exponent.ok_or_else(|| list.fault("expected `(^ POLYNOMIAL NUMERAL)`"))?;
            within(exponent.saturating_mul(base.degree().max(1)))?;
            base.power(exponent, budget)
        }
        _ => return Err(list.fault("expected a polynomial, made with `+`, `-`, `*` and `^`")),
    };
    combined.map_err(|stop| stopped(list, stop))
}

fn polynomial(source: Sexpr, budget: &Budget) -> Result<Multi, Fault> {
    let (mut pending, mut values) = (vec![(source, false)], Vec::new());
    while let Some((item, is_ready)) = pending.pop() {
        if is_ready {
            let operands = values.split_off(values.len() - item.items().skip(1).count());
            values.push(combine(item, &operands, budget)?);
        } else if item.is_list() {
            pending.push((item, true));
            let first = pending.len();
            pending.extend(item.items().skip(1).map(|operand| (operand, false)));
            pending[first..].reverse();
        } else if item.symbol() == Some("x") {
            values.push(Multi::univariate(0, &[0.into(), 1.into()]));
        } else {
            let digits = item.numeral().ok_or_else(|| item.fault("expected `x` or an integer"))?;
            values.push(constant(number(digits, item.offset())?.parts().0));
        }
    }
    Ok(values.pop().expect("a polynomial has a value"))
}

fn nth_root(poly: &Multi, index: usize, budget: &Budget) -> Result<Option<Real>, Stop> {
    let repeated = gcd(poly, &poly.derivative(0, budget)?, budget)?;
    let simple = poly.over(&repeated, budget)?.normalized(budget)?;
    let roots = Real::roots(&simple.as_univariate().expect("it has one variable"), budget)?;
    roots.get(index).map(|root| root.reduced(budget)).transpose()
}

pub(super) fn root(source: Sexpr, budget: &Budget) -> Result<Term, Fault> {
    let [_, defining, place] = source.exactly("(root-obj POLYNOMIAL NUMERAL)")?;
    let poly = polynomial(defining, budget)?;
    let index = count(place).and_then(|place| place.checked_sub(1));
    let index = index.ok_or_else(|| place.fault("expected the number of a root, from 1 on"))?;
    if poly.degree() == 0 {
        return Err(defining.fault("expected a polynomial that is not constant"));
    }
    let root = nth_root(&poly, index, budget).map_err(|stop| stopped(source, stop))?;
    let root = root.ok_or_else(|| place.fault("the polynomial has fewer real roots than that"))?;
    Ok(Term::from(Value::number(root)).to_real())
}
