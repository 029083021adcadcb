//! The operators of the theories `Core`, `Ints`, `Reals` and `Reals_Ints`.

use crate::solver::{Sort, Term, Value};

pub(super) const OPERATORS: [&str; 23] = [
    "and", "or", "not", "=>", "xor", "=", "distinct", "ite", "<", "<=", ">", ">=", "+", "-", "*",
    "/", "div", "mod", "abs", "to_real", "to_int", "is_int", "^",
];
/// `distinct` compares all pairs, and a power is written out as a product.
const MAX_DISTINCT: usize = 2_000;
const MAX_EXPONENT: i64 = 1_024;

/// `None` if there is no such operator. A wrong sort is left in the term.
pub(super) fn apply(operator: &str, operands: Vec<Term>) -> Option<Result<Term, String>> {
    let (least, most) = match operator {
        "and" | "or" => (0, usize::MAX),
        "+" | "-" | "*" | "distinct" => {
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
