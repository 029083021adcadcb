//! Values, names and models as SMT-LIB text.

use std::cmp::Ordering;

use super::scope::Meaning;
use crate::arith::Rational;
use crate::arith::algebra::{Algebraic, Real};
use crate::budget::{Allowance, Budget, Stop};
use crate::solver::{Error, Extended, Function, Interval, Model, Sort, Term, Value};

const RESERVED: [&str; 13] = [
    "_",
    "!",
    "as",
    "let",
    "exists",
    "forall",
    "match",
    "par",
    "BINARY",
    "DECIMAL",
    "HEXADECIMAL",
    "NUMERAL",
    "STRING",
];

pub(crate) fn string(text: &str) -> String {
    format!("\"{}\"", text.replace('"', "\"\""))
}

/// No name that was read has a bar.
pub(super) fn symbol(name: &str) -> String {
    let plain = |character: char| {
        character.is_ascii_alphanumeric() || "~!@$%^&*_-+=<>.?/".contains(character)
    };
    let numeric = name.trim_start_matches('-').starts_with(|first: char| first.is_ascii_digit());
    let simple =
        !name.is_empty() && !numeric && name.chars().all(plain) && !RESERVED.contains(&name);
    if simple { name.to_owned() } else { format!("|{name}|") }
}

/// How numbers are written: exactly, or with `:pp.decimal`, cut off after so many decimals.
pub(super) struct Style {
    pub decimals: Option<u16>,
    /// For the work on each value.
    pub allowance: Allowance,
}

fn signed(size: String, negative: bool) -> String {
    if negative { format!("(- {size})") } else { size }
}

/// `suffix` is `.0` for a real.
fn fraction(number: &Rational, suffix: &str) -> String {
    let size = match number.abs() {
        size if size.is_integer() => format!("{size}{suffix}"),
        size => format!("(/ {}{suffix} {}{suffix})", size.numerator(), size.denominator()),
    };
    signed(size, number.is_negative())
}

fn root(number: &Algebraic, index: usize) -> String {
    let term = |(power, coefficient): (usize, &Rational)| {
        let monomial = if power == 1 { "x".to_owned() } else { format!("(^ x {power})") };
        match fraction(coefficient, "") {
            constant if power == 0 => constant,
            _ if coefficient.is_one() => monomial,
            factor => format!("(* {factor} {monomial})"),
        }
    };
    let coefficients = number.polynomial();
    let terms = coefficients.iter().enumerate().rev().filter(|own| !own.1.is_zero()).map(term);
    format!("(root-obj (+ {}) {index})", terms.collect::<Vec<_>>().join(" "))
}

impl Style {
    fn rational(&self, number: &Rational, suffix: &str) -> String {
        let Some(decimals) = self.decimals.filter(|_| !number.is_integer()) else {
            return fraction(number, suffix);
        };
        let (digits, unit) = (number.decimal(decimals), Rational::from(10).pow(decimals.into()));
        let whole = (number * &unit).is_integer();
        let size = if whole { digits.trim_end_matches('0').to_owned() } else { digits + "?" };
        signed(size, number.is_negative())
    }

    fn irrational(&self, number: &Algebraic, budget: &Budget) -> Result<String, Stop> {
        let Some(decimals) = self.decimals else {
            return Ok(root(number, number.index_within(budget)?));
        };
        let side = Real::Algebraic(number.clone()).compare(&Rational::ZERO.into(), budget)?;
        Ok(signed(number.truncated_within(decimals, budget)?.decimal(decimals) + "?", side.is_lt()))
    }

    fn value(&self, value: &Value, sort: Sort) -> Result<String, Error> {
        Ok(match value {
            Value::Bool(truth) => truth.to_string(),
            Value::Number(number) => {
                self.rational(number, if sort == Sort::Real { ".0" } else { "" })
            }
            Value::Algebraic(number) => {
                let shown = self.allowance.with_grace(|budget| self.irrational(number, budget));
                shown.map_err(Error::from_stop)?
            }
        })
    }

    /// The value of a term in a model.
    pub fn term(&self, term: &Term, model: &Model) -> Result<String, Error> {
        self.value(&model.value_within(term, &self.allowance)?, term.sort()?)
    }

    fn end(&self, end: &Extended) -> Result<String, Error> {
        Ok(match end.real() {
            None if *end == Extended::NegativeInfinity => "(* (- 1) oo)".to_owned(),
            None => "oo".to_owned(),
            Some((number, side)) => match (self.value(&Value::number(number), Sort::Int)?, side) {
                (limit, Ordering::Less) => format!("(+ {limit} (* (- 1) epsilon))"),
                (value, Ordering::Equal) => value,
                (limit, Ordering::Greater) => format!("(+ {limit} epsilon)"),
            },
        })
    }

    pub fn interval(&self, interval: &Interval) -> Result<String, Error> {
        let low = self.end(&interval.low)?;
        if interval.low == interval.high {
            return Ok(low);
        }
        Ok(format!("(interval {low} {})", self.end(&interval.high)?))
    }
}

fn function(model: &Model, function: &Function, style: &Style) -> Result<String, Error> {
    let parameters: Vec<String> = function
        .parameters
        .iter()
        .enumerate()
        .map(|(at, sort)| format!("(x!{at} {sort})"))
        .collect();
    let mut entries = Vec::new();
    for (arguments, result) in model.functions.get(&function.symbol).into_iter().flatten() {
        let mut tests = Vec::new();
        for (at, (argument, &sort)) in arguments.iter().zip(&function.parameters).enumerate() {
            tests.push(format!("(= x!{at} {})", style.value(argument, sort)?));
        }
        let test = if let [only] = &tests[..] {
            only.clone()
        } else {
            format!("(and {})", tests.join(" "))
        };
        entries.push(format!("(ite {test} {} ", style.value(result, function.result)?));
    }
    entries.sort();
    let otherwise = style.value(&Value::default_of(function.result), function.result)?;
    Ok(format!(
        "({}) {} {}{otherwise}{}",
        parameters.join(" "),
        function.result,
        entries.concat(),
        ")".repeat(entries.len())
    ))
}

pub(super) fn model(
    model: &Model,
    symbols: &[(&str, &Meaning)],
    style: &Style,
) -> Result<String, Error> {
    let mut text = "(\n".to_owned();
    for &(name, meaning) in symbols {
        let signature_and_body = match meaning {
            Meaning::Constant(term) => format!("() {} {}", term.sort()?, style.term(term, model)?),
            Meaning::Function(declared) => function(model, declared, style)?,
            Meaning::Macro(..) => continue,
        };
        text += &format!("  (define-fun {} {signature_and_body})\n", symbol(name));
    }
    Ok(text + ")")
}
