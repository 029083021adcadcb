//! The operators of the theories `Core`, `Ints`, `Reals` and `Reals_Ints`, and z3's pseudo-Boolean ones.

use crate::solver::{Rational, Sort, Term, Value};

pub(super) const OPERATORS: [&str; 23] = [
    "and", "or", "not", "=>", "xor", "=", "distinct", "ite", "<", "<=", ">", ">=", "+", "-", "*",
    "/", "div", "mod", "abs", "to_real", "to_int", "is_int", "^",
];
pub(super) const INDEXED: [&str; 6] = ["divisible", "at-most", "at-least", "pble", "pbge", "pbeq"];
/// `distinct` compares all pairs, and a power is written out as a product.
const MAX_DISTINCT: usize = 2_000;
const MAX_EXPONENT: i64 = 1_024;

/// `None` if there is no such operator. A wrong sort is left in the term.
pub(super) fn apply(operator: &str, operands: Vec<Term>) -> Option<Result<Term, String>> {
    let (least, most) = match operator {
        "and" | "or" | "+" | "-" | "*" | "distinct" => {
            (1, if operator == "distinct" { MAX_DISTINCT } else { usize::MAX })
        }
        "not" | "abs" | "to_real" | "to_int" | "is_int" => (1, 1),
        "mod" | "^" => (2, 2),
        "ite" => (3, 3),
        _ if OPERATORS.contains(&operator) => (2, usize::MAX),
        _ => return None,
    };
    Some(match operands.len() {
        count if count < least => {
            Err(format!("`{operator}` takes at least {least} operands, not {count}"))
        }
        count if count > most => {
            Err(format!("`{operator}` takes at most {most} operands, not {count}"))
        }
        _ if operator == "^" => power(&operands[0], &operands[1]),
        _ => Ok(build(operator, operands)),
    })
}

/// The operator is one of [`INDEXED`].
pub(super) fn apply_indexed(
    operator: &str,
    indices: &[Rational],
    operands: Vec<Term>,
) -> Result<Term, String> {
    let is_count = |index: &Rational| index.is_integer() && !index.is_negative();
    let usage = |shape: &str| Err(format!("expected `((_ {operator} {shape})`"));
    let (bound, weights) = match (operator, indices, &operands[..]) {
        ("divisible", [divisor], [only]) if is_count(divisor) && !divisor.is_zero() => {
            return Ok(only.rem_euclid(divisor.clone()).equals(0));
        }
        ("divisible", ..) => return usage("POSITIVE) TERM"),
        ("at-most" | "at-least", [bound], [_, ..]) if is_count(bound) => {
            (bound.clone(), vec![Rational::ONE; operands.len()])
        }
        ("at-most" | "at-least", ..) => return usage("NUMERAL) TERM ..."),
        (_, [bound, weights @ ..], [_, ..]) if weights.len() == operands.len() => {
            (bound.clone(), weights.to_vec())
        }
        _ => {
            return usage("BOUND WEIGHT ...) TERM ...")
                .map_err(|usage| usage + ", with a weight for each term");
        }
    };
    let weighted = operands.into_iter().zip(weights);
    Ok(match operator {
        "at-most" | "pble" => Term::weight_at_most(weighted, bound),
        "at-least" | "pbge" => Term::weight_at_least(weighted, bound),
        _ => Term::weight_equals(weighted, bound),
    })
}

fn power(base: &Term, exponent: &Term) -> Result<Term, String> {
    match exponent.as_number().as_ref().and_then(Value::as_i64) {
        Some(count @ 1..=MAX_EXPONENT) => {
            Ok(Term::product(std::iter::repeat_n(base, count as usize)))
        }
        _ => {
            Err(format!("`^` is supported with a numeral from 1 to {MAX_EXPONENT} as its exponent"))
        }
    }
}

fn build(operator: &str, operands: Vec<Term>) -> Term {
    let chain = |link: fn(&Term, &Term) -> Term| match &operands[..] {
        [left, right] => link(left, right),
        _ => Term::all(operands.windows(2).map(|pair| link(&pair[0], &pair[1]))),
    };
    let fold = |link: fn(Term, &Term) -> Term| operands[1..].iter().fold(operands[0].clone(), link);
    match (operator, &operands[..]) {
        ("and", _) => Term::all(operands),
        ("or", _) => Term::any(operands),
        ("+", _) => Term::sum(operands),
        ("*", _) => Term::product(operands),
        ("not", [only]) => !only,
        ("-", [only]) => -only,
        ("-", [first, rest @ ..]) => {
            Term::sum([first.clone()].into_iter().chain(rest.iter().map(|term| -term)))
        }
        ("=>", [premises @ .., last]) => {
            Term::any(premises.iter().map(|premise| !premise).chain([last.clone()]))
        }
        ("xor", _) => fold(|sum, next| sum.equals(!next)),
        ("=", _) => chain(|a, b| a.equals(b)),
        ("<", _) => chain(|a, b| a.lt(b)),
        ("<=", _) => chain(|a, b| a.le(b)),
        (">", _) => chain(|a, b| a.gt(b)),
        (">=", _) => chain(|a, b| a.ge(b)),
        ("distinct", _) => Term::all(
            operands
                .iter()
                .enumerate()
                .flat_map(|(at, a)| operands[..at].iter().map(move |b| !a.equals(b))),
        ),
        ("ite", [test, yes, no]) => test.ite(yes, no),
        ("/", _) => fold(|a, b| a / b),
        ("div", _) => fold(|a, b| a.div_euclid(b)),
        ("mod", _) => fold(|a, b| a.rem_euclid(b)),
        ("abs", [only]) => only.abs(),
        ("to_real", [only]) => only.to_real(),
        ("to_int", [only]) => only.floor(),
        _ => operands[0].floor().equals(&operands[0]),
    }
}

/// The term as one of exactly this sort. A numeral that was read as a real may be an integer.
pub(super) fn coerce(term: Term, sort: Sort) -> Result<Term, crate::solver::Error> {
    term.expect(sort).map(|()| if sort == Sort::Real { term.to_real() } else { term })
}
