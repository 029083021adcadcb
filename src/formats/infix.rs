//! Infix expressions, evaluated token by token with Dijkstra's two stacks.

use super::lexer::{Kind, Lexer, Token};
use super::too_large;
use crate::arith::Poly;
use crate::program::{Comparison, Condition, Rounding, Rule};
use crate::syntax::{Fault, number};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Operator {
    Open,
    Or,
    And,
    Not,
    Compare(Comparison),
    Add,
    Subtract,
    Multiply,
    Div(Rounding),
    Mod(Rounding),
    Negate,
    Power,
}

impl Operator {
    /// The binary operator that any of the formats writes this way.
    fn named(text: &str) -> Option<Operator> {
        Some(match text {
            "||" | "\\/" => Operator::Or,
            "&&" | "/\\" => Operator::And,
            "<" => Operator::Compare(Comparison::Less),
            "<=" | "≤" => Operator::Compare(Comparison::AtMost),
            "==" | "=" => Operator::Compare(Comparison::Equal),
            "!=" | "≠" => Operator::Compare(Comparison::Different),
            ">=" | "≥" => Operator::Compare(Comparison::AtLeast),
            ">" => Operator::Compare(Comparison::Greater),
            "+" => Operator::Add,
            "-" | "−" => Operator::Subtract,
            "*" => Operator::Multiply,
            "div" => Operator::Div(Rounding::Euclidean),
            "mod" => Operator::Mod(Rounding::Euclidean),
            "/" => Operator::Div(Rounding::Unspecified),
            "%" => Operator::Mod(Rounding::Unspecified),
            "^" | "**" => Operator::Power,
            _ => return None,
        })
    }

    fn precedence(self) -> u8 {
        match self {
            Operator::Open => 0,
            Operator::Or => 1,
            Operator::And => 2,
            Operator::Not => 3,
            Operator::Compare(_) => 4,
            Operator::Add | Operator::Subtract => 5,
            Operator::Multiply | Operator::Div(_) | Operator::Mod(_) => 6,
            Operator::Negate => 7,
            Operator::Power => 8,
        }
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Dialect {
    /// Numbers and conditions are kept apart. Exponents are constants, and `^` groups to the right.
    Native,
    /// Other exponents give unknown values, and `^` groups to the left.
    Koat,
    /// A number is true unless it is 0, and there are no powers.
    T2,
}

#[derive(Clone)]
pub(super) enum Value {
    Int(Poly),
    Bool(Condition),
}

impl Value {
    pub fn truthy(self, rule: &mut Rule) -> Condition {
        match self {
            Value::Int(poly) => rule.compare(&poly, Comparison::Different, &Poly::ZERO),
            Value::Bool(condition) => condition,
        }
    }

    pub fn numeric(self, rule: &mut Rule) -> Poly {
        match self {
            Value::Int(poly) => poly,
            Value::Bool(test) => rule.select(test, &1.into(), &Poly::ZERO).into(),
        }
    }
}

/// Gives a name its value. It may read on, as for a call.
pub(super) type Namer<'r, 'a> =
    &'r mut dyn FnMut(Token<'a>, &mut Lexer<'a>, &mut Rule) -> Result<Value, Fault>;

/// Reads the longest expression at the front of the tokens.
pub(super) fn parse<'a>(
    tokens: &mut Lexer<'a>,
    rule: &mut Rule,
    dialect: Dialect,
    name: Namer<'_, 'a>,
) -> Result<Operand, Fault> {
    let (mut expression, mut depth) = (Expression::new(rule, dialect), 0);
    loop {
        let token = tokens.next();
        let value = match (token.kind, token.text) {
            (Kind::Number, digits) => Value::Int(number(digits, token.offset)?.into()),
            (Kind::Word, _) => name(token, tokens, expression.rule)?,
            (_, "+") => continue,
            (_, prefix @ ("(" | "-" | "−" | "!")) => {
                depth += usize::from(prefix == "(");
                expression.prefix(
                    if prefix == "(" {
                        Operator::Open
                    } else if prefix == "!" {
                        Operator::Not
                    } else {
                        Operator::Negate
                    },
                    token.offset,
                );
                continue;
            }
            _ => return Err(token.unexpected("an expression")),
        };
        // Most expressions are one operand, and need no stacks.
        if expression.operators.is_empty() && matches!(tokens.peek().text, "," | ";") {
            return Ok(Operand(value, token.offset));
        }
        expression.operand(value, token.offset);
        while depth > 0 && tokens.peek().text == ")" {
            expression.close(tokens.next().offset)?;
            depth -= 1;
        }
        let foreign = match tokens.peek() {
            Token { kind: Kind::Word, .. } => dialect != Dialect::Native,
            next => dialect == Dialect::Native && matches!(next.text, "/" | "%"),
        };
        match Operator::named(tokens.peek().text).filter(|_| !foreign) {
            Some(operator) => expression.infix(operator, tokens.next().offset)?,
            None => return expression.finish(),
        }
    }
}

pub(super) fn no_power(offset: usize) -> Fault {
    Fault::new(offset, "T2 has no `^`, as an operator or in a name; write `x * x` for a square")
}

fn chained(offset: usize) -> Fault {
    Fault::new(offset, "comparisons do not chain; write `a < b && b < c`")
}

/// A value, and where its text starts.
pub(super) struct Operand(pub Value, usize);

impl Operand {
    pub fn integer(self) -> Result<Poly, Fault> {
        match self.0 {
            Value::Int(poly) => Ok(poly),
            Value::Bool(_) => Err(Fault::new(self.1, "expected a number, but this is a condition")),
        }
    }

    pub fn condition(self) -> Result<Condition, Fault> {
        match self.0 {
            Value::Int(_) => Err(Fault::new(self.1, "expected a condition, but this is a number")),
            Value::Bool(condition) => Ok(condition),
        }
    }
}

/// The caller's grammar must make operands and binary operators alternate.
struct Expression<'a> {
    rule: &'a mut Rule,
    dialect: Dialect,
    operators: Vec<(Operator, usize)>,
    operands: Vec<Operand>,
}

impl<'a> Expression<'a> {
    fn new(rule: &'a mut Rule, dialect: Dialect) -> Self {
        Expression { rule, dialect, operators: Vec::new(), operands: Vec::new() }
    }

    fn operand(&mut self, value: Value, offset: usize) {
        self.operands.push(Operand(value, offset));
    }

    /// An opening parenthesis, or a unary operator.
    fn prefix(&mut self, operator: Operator, offset: usize) {
        self.operators.push((operator, offset));
    }

    fn infix(&mut self, operator: Operator, offset: usize) -> Result<(), Fault> {
        self.reduce(operator.precedence() + 1)?;
        match (self.operators.last(), operator, self.dialect) {
            (_, Operator::Power, Dialect::T2) => return Err(no_power(offset)),
            (_, Operator::Power, Dialect::Native) => {}
            (Some((Operator::Compare(_), _)), Operator::Compare(_), _) => {
                return Err(chained(offset));
            }
            _ => self.reduce(operator.precedence())?,
        }
        self.operators.push((operator, offset));
        Ok(())
    }

    fn close(&mut self, offset: usize) -> Result<(), Fault> {
        self.reduce(1)?;
        self.operators
            .pop()
            .map(|_| ())
            .ok_or_else(|| Fault::new(offset, "this `)` closes nothing"))
    }

    fn finish(mut self) -> Result<Operand, Fault> {
        self.reduce(1)?;
        match self.operators.pop() {
            Some((_, offset)) => Err(Fault::new(offset, "this `(` is never closed")),
            None => Ok(self.pop()),
        }
    }

    fn pop(&mut self) -> Operand {
        self.operands.pop().expect("the grammar gives each operator its operands")
    }

    fn integer(&mut self, operand: Operand) -> Result<Poly, Fault> {
        if self.dialect == Dialect::T2 {
            Ok(operand.0.numeric(self.rule))
        } else {
            operand.integer()
        }
    }

    fn condition(&mut self, operand: Operand) -> Result<Condition, Fault> {
        if self.dialect == Dialect::T2 {
            Ok(operand.0.truthy(self.rule))
        } else {
            operand.condition()
        }
    }

    fn reduce(&mut self, precedence: u8) -> Result<(), Fault> {
        while let Some((operator, offset)) =
            self.operators.pop_if(|top| top.0.precedence() >= precedence)
        {
            let right = self.pop();
            let result = match operator {
                Operator::Not => Operand(Value::Bool(!self.condition(right)?), offset),
                Operator::Negate => Operand(Value::Int(-self.integer(right)?), offset),
                _ => {
                    let left = self.pop();
                    let start = left.1;
                    Operand(self.binary(left, operator, right, offset)?, start)
                }
            };
            self.operands.push(result);
        }
        Ok(())
    }

    fn binary(
        &mut self,
        left: Operand,
        operator: Operator,
        right: Operand,
        offset: usize,
    ) -> Result<Value, Fault> {
        match (operator, &left.0) {
            (Operator::And | Operator::Or, _) => {
                let both = [self.condition(left)?, self.condition(right)?];
                return Ok(Value::Bool(if operator == Operator::And {
                    self.rule.and(both)
                } else {
                    self.rule.or(both)
                }));
            }
            (Operator::Compare(_), Value::Bool(_)) if self.dialect != Dialect::T2 => {
                return Err(chained(offset));
            }
            _ => {}
        }
        let (left, right) = (self.integer(left)?, self.integer(right)?);
        let result = match operator {
            Operator::Compare(how) => {
                return Ok(Value::Bool(self.rule.compare(&left, how, &right)));
            }
            Operator::Add => Some(&left + &right),
            Operator::Subtract => Some(&left - &right),
            Operator::Div(rounding) => {
                self.rule.divide(&left, &right, rounding).map(|result| result.0)
            }
            Operator::Mod(rounding) => {
                self.rule.divide(&left, &right, rounding).map(|result| result.1)
            }
            Operator::Power
                if self.dialect == Dialect::Native
                    && right.as_constant().is_none_or(|exponent| exponent.is_negative()) =>
            {
                return Err(Fault::new(offset, "an exponent must be a constant, and not negative"));
            }
            Operator::Power => self.rule.power(&left, &right),
            _ => left.checked_mul(&right),
        };
        result.map(Value::Int).ok_or_else(|| too_large(offset))
    }
}
