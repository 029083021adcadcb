//! Infix expressions, evaluated token by token with Dijkstra's two stacks.

use super::too_large;
use crate::arith::Poly;
use crate::program::{Comparison, Condition, Rule};
use crate::syntax::Fault;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Operator {
    Open,
    Or,
    And,
    Not,
    Compare(Comparison),
    Add,
    Subtract,
    Multiply,
    Div,
    Mod,
    Negate,
    Power,
}

impl Operator {
    fn precedence(self) -> u8 {
        match self {
            Operator::Open => 0,
            Operator::Or => 1,
            Operator::And => 2,
            Operator::Not => 3,
            Operator::Compare(_) => 4,
            Operator::Add | Operator::Subtract => 5,
            Operator::Multiply | Operator::Div | Operator::Mod => 6,
            Operator::Negate => 7,
            Operator::Power => 8,
        }
    }
}

pub(super) enum Value {
    Int(Poly),
    Bool(Condition),
}

/// A value, and where its text starts.
pub(super) struct Operand(Value, usize);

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
pub(super) struct Expression<'a> {
    pub rule: &'a mut Rule,
    operators: Vec<(Operator, usize)>,
    operands: Vec<Operand>,
}

impl<'a> Expression<'a> {
    pub fn new(rule: &'a mut Rule) -> Self {
        Expression { rule, operators: Vec::new(), operands: Vec::new() }
    }

    pub fn operand(&mut self, value: Value, offset: usize) {
        self.operands.push(Operand(value, offset));
    }

    /// An opening parenthesis, or a unary operator.
    pub fn prefix(&mut self, operator: Operator, offset: usize) {
        self.operators.push((operator, offset));
    }

    pub fn infix(&mut self, operator: Operator, offset: usize) -> Result<(), Fault> {
        self.reduce(operator.precedence() + u8::from(operator == Operator::Power))?;
        self.operators.push((operator, offset));
        Ok(())
    }

    pub fn close(&mut self, offset: usize) -> Result<(), Fault> {
        self.reduce(1)?;
        self.operators
            .pop()
            .map(|_| ())
            .ok_or_else(|| Fault::new(offset, "this `)` closes nothing"))
    }

    pub fn finish(mut self) -> Result<Operand, Fault> {
        self.reduce(1)?;
        match self.operators.pop() {
            Some((_, offset)) => Err(Fault::new(offset, "this `(` is never closed")),
            None => Ok(self.pop()),
        }
    }

    fn pop(&mut self) -> Operand {
        self.operands.pop().expect("the grammar gives each operator its operands")
    }

    fn reduce(&mut self, precedence: u8) -> Result<(), Fault> {
        while let Some((operator, offset)) =
            self.operators.pop_if(|top| top.0.precedence() >= precedence)
        {
            let right = self.pop();
            let result = match operator {
                Operator::Not => Operand(Value::Bool(!right.condition()?), offset),
                Operator::Negate => Operand(Value::Int(-right.integer()?), offset),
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
            (Operator::And, _) => {
                return Ok(Value::Bool(self.rule.and([left.condition()?, right.condition()?])));
            }
            (Operator::Or, _) => {
                return Ok(Value::Bool(self.rule.or([left.condition()?, right.condition()?])));
            }
            (Operator::Compare(_), Value::Bool(_)) => {
                return Err(Fault::new(offset, "comparisons do not chain; write `a < b && b < c`"));
            }
            _ => {}
        }
        let (left, right) = (left.integer()?, right.integer()?);
        let result = match operator {
            Operator::Compare(how) => {
                return Ok(Value::Bool(self.rule.compare(&left, how, &right)));
            }
            Operator::Add => Some(&left + &right),
            Operator::Subtract => Some(&left - &right),
            Operator::Div => self.rule.divide(&left, &right).map(|result| result.0),
            Operator::Mod => self.rule.divide(&left, &right).map(|result| result.1),
            Operator::Power
                if right.as_constant().is_none_or(|exponent| exponent.is_negative()) =>
            {
                return Err(Fault::new(offset, "an exponent must be a constant, and not negative"));
            }
            Operator::Power => self.rule.power(&left, &right),
            _ => left.checked_mul(&right),
        };
        result.map(Value::Int).ok_or_else(|| too_large(offset))
    }
}
