//! The expression of an `#if` (C17 6.10.1), evaluated by operator precedence on two stacks.

use super::bytes::escaped;
use super::constant::{self, Integer};
use super::lexeme::{Kind, Lexeme, known};
use super::state::Preprocessor;
use crate::c::source::{Fault, Position};

/// Every operand is evaluated, so a division by zero is an error only if it reaches the result.
#[derive(Clone, Copy)]
struct Value {
    integer: Integer,
    division_by_zero: Option<Position>,
}

impl Value {
    fn holds(self) -> bool {
        self.integer.bits != 0
    }
}

/// What waits for the operand to its right.
enum Pending {
    Unary(&'static str),
    Binary(Value, &'static str, Position),
    Parenthesis,
    Question(Value),
    Colon(Value, Value),
}

const UNARY: [&str; 4] = ["+", "-", "!", "~"];
/// From the loosest to the tightest. `?` stands for the conditional operator.
const LEVELS: [&[&str]; 12] = [
    &[","],
    &["?"],
    &["||"],
    &["&&"],
    &["|"],
    &["^"],
    &["&"],
    &["==", "!="],
    &["<", ">", "<=", ">="],
    &["<<", ">>"],
    &["+", "-"],
    &["*", "/", "%"],
];

fn binary_operator(text: &str) -> Option<(usize, &'static str)> {
    let find = |(level, operators): (usize, &&[&'static str])| {
        Some((level, *operators.iter().find(|&&operator| operator == text)?))
    };
    LEVELS.iter().enumerate().find_map(find)
}

impl Preprocessor {
    pub fn condition(&mut self) -> Result<bool, Fault> {
        let mut pending = Vec::new();
        let mut value = self.operand(&mut pending)?;
        loop {
            let lexeme = self.next_expanded()?;
            let operator = binary_operator(lexeme.spelling(&self.symbols));
            // The conditional operator groups to the right.
            let level =
                operator.map_or(0, |(level, operator)| level + usize::from(operator == "?"));
            value = reduce(&mut pending, value, level);
            let waiting = match (operator, lexeme.text, pending.last()) {
                (Some((_, "?")), ..) => Pending::Question(value),
                (Some((_, operator)), ..) => Pending::Binary(value, operator, lexeme.position),
                (_, known::COLON, Some(&Pending::Question(test))) => {
                    pending.pop();
                    Pending::Colon(test, value)
                }
                (_, known::CLOSE, Some(Pending::Parenthesis)) => {
                    pending.pop();
                    continue;
                }
                (_, known::EMPTY, None) => break,
                (.., Some(Pending::Parenthesis)) => {
                    return Err(lexeme.unexpected("an operator or `)`", &self.symbols));
                }
                (.., Some(_)) => return Err(lexeme.unexpected("an operator or `:`", &self.symbols)),
                (.., None) => return Err(lexeme.unexpected("an operator", &self.symbols)),
            };
            pending.push(waiting);
            value = self.operand(&mut pending)?;
        }
        match value.division_by_zero {
            Some(position) => Err(Fault::new(position, "division by zero in `#if`")),
            None => Ok(value.holds()),
        }
    }

    /// Reads up to the next constant or name.
    fn operand(&mut self, pending: &mut Vec<Pending>) -> Result<Value, Fault> {
        loop {
            let lexeme = self.next_expanded()?;
            let text = lexeme.spelling(&self.symbols);
            if lexeme.text == known::OPEN {
                pending.push(Pending::Parenthesis);
            } else if let Some(operator) = UNARY.into_iter().find(|&operator| operator == text) {
                pending.push(Pending::Unary(operator));
            } else {
                return Ok(Value { integer: self.primary(&lexeme)?, division_by_zero: None });
            }
        }
    }

    fn primary(&mut self, lexeme: &Lexeme) -> Result<Integer, Fault> {
        let text = lexeme.spelling(&self.symbols);
        let value = match lexeme.kind {
            Kind::Number => constant::integer(text),
            Kind::Character => constant::character(&escaped(text)),
            _ if lexeme.text == known::DEFINED => Some(self.defined()?.into()),
            _ if lexeme.text == known::HASH => {
                let (predicate, answer) = self.read_assertion()?;
                let answers = self.assertions.get(&predicate).filter(|answers| !answers.is_empty());
                Some(
                    answers
                        .is_some_and(|answers| {
                            answer.is_none_or(|answer| answers.contains(&answer))
                        })
                        .into(),
                )
            }
            _ if lexeme.is_name() => {
                Some(Integer { bits: self.query(lexeme)?.unwrap_or(0).into(), unsigned: false })
            }
            _ => None,
        };
        value.ok_or_else(|| lexeme.unexpected("an integer", &self.symbols))
    }
}

/// Applies the waiting operators of this level and tighter ones.
fn reduce(pending: &mut Vec<Pending>, mut right: Value, level: usize) -> Value {
    let binds = |operator| binary_operator(operator).is_some_and(|(own, _)| own >= level);
    loop {
        right = match pending.last() {
            Some(&Pending::Unary(operator)) => {
                Value { integer: unary(operator, right.integer), ..right }
            }
            Some(&Pending::Binary(left, operator, position)) if binds(operator) => {
                binary(left, operator, right, position)
            }
            Some(&Pending::Colon(test, middle)) if binds("?") => {
                let chosen = if test.holds() { middle } else { right };
                let unsigned = middle.integer.unsigned || right.integer.unsigned;
                let division_by_zero = test.division_by_zero.or(chosen.division_by_zero);
                Value { integer: Integer { unsigned, ..chosen.integer }, division_by_zero }
            }
            _ => return right,
        };
        pending.pop();
    }
}

fn unary(operator: &str, operand: Integer) -> Integer {
    match operator {
        "-" => Integer { bits: operand.bits.wrapping_neg(), ..operand },
        "~" => Integer { bits: !operand.bits, ..operand },
        "!" => (operand.bits == 0).into(),
        _ => operand,
    }
}

fn binary(left: Value, operator: &str, right: Value, position: Position) -> Value {
    let exact = |value: Value, unsigned| match unsigned {
        true => i128::from(value.integer.bits),
        false => i128::from(value.integer.bits as i64),
    };
    let unsigned = left.integer.unsigned || right.integer.unsigned;
    let (a, b) = (exact(left, unsigned), exact(right, unsigned));
    let wrapped = |number: i128| Integer { bits: number as u64, unsigned };
    let mut division_by_zero = left.division_by_zero.or(right.division_by_zero);
    let integer = match operator {
        "&&" | "||" if left.holds() == (operator == "||") => {
            return Value { integer: left.holds().into(), ..left };
        }
        "&&" | "||" => right.holds().into(),
        "/" | "%" if b == 0 => {
            division_by_zero = division_by_zero.or(Some(position));
            left.integer
        }
        "<<" | ">>" => {
            // As in gcc, a negative count shifts the other way.
            let (number, count) =
                (exact(left, left.integer.unsigned), exact(right, right.integer.unsigned));
            let distance = count.abs().min(64);
            let shifted = if (operator == "<<") == (count >= 0) {
                number << distance
            } else {
                number >> distance
            };
            Integer { bits: shifted as u64, ..left.integer }
        }
        "*" => wrapped(a.wrapping_mul(b)),
        "/" => wrapped(a / b),
        "%" => wrapped(a % b),
        "+" => wrapped(a + b),
        "-" => wrapped(a - b),
        "&" => wrapped(a & b),
        "^" => wrapped(a ^ b),
        "|" => wrapped(a | b),
        "<" => (a < b).into(),
        ">" => (a > b).into(),
        "<=" => (a <= b).into(),
        ">=" => (a >= b).into(),
        "==" => (a == b).into(),
        "!=" => (a != b).into(),
        _ => right.integer,
    };
    Value { integer, division_by_zero }
}
