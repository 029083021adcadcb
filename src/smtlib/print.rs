//! Values, names and models as SMT-LIB text.

use super::scope::Meaning;
use crate::arith::Rational;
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

pub(super) fn string(text: &str) -> String {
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

/// `suffix` is `.0` for a real.
fn number(number: &Rational, suffix: &str) -> String {
    let size = match number.abs() {
        size if size.is_integer() => format!("{size}{suffix}"),
        size => format!("(/ {}{suffix} {}{suffix})", size.numerator(), size.denominator()),
    };
    if number.is_negative() { format!("(- {size})") } else { size }
}

pub(super) fn value(value: &Value, sort: Sort) -> String {
    match value {
        Value::Bool(truth) => truth.to_string(),
        Value::Number(rational) => number(rational, if sort == Sort::Real { ".0" } else { "" }),
    }
}

pub(super) fn interval(interval: &Interval) -> String {
    let [low, high] = [&interval.low, &interval.high].map(|end| match end {
        Extended::NegativeInfinity => "(* (- 1) oo)".to_owned(),
        Extended::JustBelow(limit) => format!("(+ {} (* (- 1) epsilon))", number(limit, "")),
        Extended::Exactly(value) => number(value, ""),
        Extended::JustAbove(limit) => format!("(+ {} epsilon)", number(limit, "")),
        Extended::PositiveInfinity => "oo".to_owned(),
    });
    if low == high { low } else { format!("(interval {low} {high})") }
}

fn function(model: &Model, function: &Function) -> String {
    let parameters: Vec<String> = function
        .parameters
        .iter()
        .enumerate()
        .map(|(at, sort)| format!("(x!{at} {sort})"))
        .collect();
    let entry = |(arguments, result): (&Vec<Value>, &Value)| {
        let tests = arguments.iter().zip(&function.parameters).enumerate();
        let tests: Vec<String> = tests
            .map(|(at, (argument, &sort))| format!("(= x!{at} {})", value(argument, sort)))
            .collect();
        let test = if let [only] = &tests[..] {
            only.clone()
        } else {
            format!("(and {})", tests.join(" "))
        };
        format!("(ite {test} {} ", value(result, function.result))
    };
    let mut entries: Vec<String> =
        model.functions.get(&function.symbol).into_iter().flatten().map(entry).collect();
    entries.sort();
    let otherwise = value(&Value::default_of(function.result), function.result);
    format!(
        "({}) {} {}{otherwise}{}",
        parameters.join(" "),
        function.result,
        entries.concat(),
        ")".repeat(entries.len())
    )
}

pub(super) fn model(model: &Model, symbols: &[(&str, &Meaning)]) -> String {
    let definition = |&(name, meaning): &(&str, &Meaning)| {
        let signature_and_body = match meaning {
            Meaning::Constant(term) => format!(
                "() {} {}",
                term.sort().ok()?,
                value(&model.value(term).ok()?, term.sort().ok()?)
            ),
            Meaning::Function(declared) => function(model, declared),
            Meaning::Macro(..) => return None,
        };
        Some(format!("  (define-fun {} {signature_and_body})\n", symbol(name)))
    };
    format!("(\n{})", symbols.iter().filter_map(definition).collect::<String>())
}
