//! Values, names and models as SMT-LIB text.

use std::cmp::Ordering;

use super::scope::Meaning;
use crate::arith::Rational;
use crate::arith::algebra::{Algebraic, Real};
use crate::solver::{Extended, Function, Interval, Model, Sort, Value};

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
#[derive(Clone, Copy)]
pub(super) struct Style {
    pub decimals: Option<u16>,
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

fn root(number: &Algebraic) -> String {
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
    format!("(root-obj (+ {}) {})", terms.collect::<Vec<_>>().join(" "), number.index())
}

impl Style {
    fn rational(self, number: &Rational, suffix: &str) -> String {
        let Some(decimals) = self.decimals.filter(|_| !number.is_integer()) else {
            return fraction(number, suffix);
        };
        let (digits, unit) = (number.decimal(decimals), Rational::from(10).pow(decimals.into()));
        let whole = (number * &unit).is_integer();
        let size = if whole { digits.trim_end_matches('0').to_owned() } else { digits + "?" };
        signed(size, number.is_negative())
    }

    fn irrational(self, number: &Algebraic) -> String {
        let Some(decimals) = self.decimals else { return root(number) };
        let negative = Real::Algebraic(number.clone()) < Rational::ZERO.into();
        signed(number.truncated(decimals).decimal(decimals) + "?", negative)
    }

    pub fn value(self, value: &Value, sort: Sort) -> String {
        match value {
            Value::Bool(truth) => truth.to_string(),
            Value::Number(number) => {
                self.rational(number, if sort == Sort::Real { ".0" } else { "" })
            }
            Value::Algebraic(number) => self.irrational(number),
        }
    }

    pub fn interval(self, interval: &Interval) -> String {
        let [low, high] = [&interval.low, &interval.high].map(|end| match end.real() {
            None if *end == Extended::NegativeInfinity => "(* (- 1) oo)".to_owned(),
            None => "oo".to_owned(),
            Some((number, side)) => match (self.value(&Value::number(number), Sort::Int), side) {
                (limit, Ordering::Less) => format!("(+ {limit} (* (- 1) epsilon))"),
                (value, Ordering::Equal) => value,
                (limit, Ordering::Greater) => format!("(+ {limit} epsilon)"),
            },
        });
        if interval.low == interval.high { low } else { format!("(interval {low} {high})") }
    }
}

fn function(model: &Model, function: &Function, style: Style) -> String {
    let parameters: Vec<String> = function
        .parameters
        .iter()
        .enumerate()
        .map(|(at, sort)| format!("(x!{at} {sort})"))
        .collect();
    let entry = |(arguments, result): (&Vec<Value>, &Value)| {
        let tests = arguments.iter().zip(&function.parameters).enumerate();
        let tests: Vec<String> = tests
            .map(|(at, (argument, &sort))| format!("(= x!{at} {})", style.value(argument, sort)))
            .collect();
        let test = if let [only] = &tests[..] {
            only.clone()
        } else {
            format!("(and {})", tests.join(" "))
        };
        format!("(ite {test} {} ", style.value(result, function.result))
    };
    let mut entries: Vec<String> =
        model.functions.get(&function.symbol).into_iter().flatten().map(entry).collect();
    entries.sort();
    let otherwise = style.value(&Value::default_of(function.result), function.result);
    format!(
        "({}) {} {}{otherwise}{}",
        parameters.join(" "),
        function.result,
        entries.concat(),
        ")".repeat(entries.len())
    )
}

pub(super) fn model(model: &Model, symbols: &[(&str, &Meaning)], style: Style) -> String {
    let definition = |&(name, meaning): &(&str, &Meaning)| {
        let signature_and_body = match meaning {
            Meaning::Constant(term) => format!(
                "() {} {}",
                term.sort().ok()?,
                style.value(&model.value(term).ok()?, term.sort().ok()?)
            ),
            Meaning::Function(declared) => function(model, declared, style),
            Meaning::Macro(..) => return None,
        };
        Some(format!("  (define-fun {} {signature_and_body})\n", symbol(name)))
    };
    format!("(\n{})", symbols.iter().filter_map(definition).collect::<String>())
}
