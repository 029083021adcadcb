//! Arithmetic and conversions on integers.

use super::emitter::Emitter;
use super::graph::{Action, Test, Value};
use super::interval::{Interval, constant, integer};
use crate::arith::Poly;
use crate::c::ir::{Integer, Operator};
use crate::program::Comparison;

impl Emitter {
    pub fn is_unbounded(&self, ty: Integer) -> bool {
        !self.wraps && ty.signed && matches!(ty.bits, 32 | 64)
    }

    pub fn ranges(&self, ty: Integer) -> [Interval; 2] {
        [if self.is_unbounded(ty) { Interval::ALL } else { ty.into() }, ty.into()]
    }

    pub fn wrapped(&mut self, value: Poly, ty: Integer) -> Poly {
        match value.as_constant().and_then(integer) {
            Some(known) => constant(ty.wrap(known)),
            None => self.compute(Value::Wrap(value, ty), [ty.into(); 2]),
        }
    }

    pub fn converted(&mut self, value: Poly, from: Integer, to: Integer) -> Poly {
        let fits = to.min() <= from.min() && from.max() <= to.max();
        let stays = fits && (self.is_unbounded(to) || !self.is_unbounded(from));
        if stays { value } else { self.wrapped(value, to) }
    }

    /// The result of an operation in a type, from the mathematical one.
    fn arithmetic(&mut self, value: Poly, ty: Integer) -> Poly {
        match self.is_unbounded(ty) {
            true => self.compute(Value::Signed(value, ty), self.ranges(ty)),
            false => self.wrapped(value, ty),
        }
    }

    pub fn binary(&mut self, operator: Operator, a: Poly, b: Poly, ty: Integer) -> Poly {
        let ranges = self.ranges(ty);
        if self.exact && matches!(operator, Operator::ShiftLeft | Operator::ShiftRight) {
            let room = &constant(i128::from(ty.bits) - 1) - &b;
            for test in [b.clone(), room].map(|slack| Test(slack, Comparison::AtLeast)) {
                if test.as_constant() != Some(true) {
                    self.act(Action::Assume(test));
                }
            }
        }
        match operator {
            Operator::Add => self.arithmetic(&a + &b, ty),
            Operator::Subtract => self.arithmetic(&a - &b, ty),
            Operator::Multiply => self.arithmetic(&a * &b, ty),
            Operator::Divide | Operator::Remainder => self.divided(operator, a, b, ty),
            Operator::And => self.compute(Value::And(a, b), ranges),
            Operator::Xor if !ty.signed && b == constant(ty.max()) => &b - &a,
            Operator::Or | Operator::Xor => {
                let common = self.compute(Value::And(a.clone(), b.clone()), ranges);
                let weight = if operator == Operator::Or { -1 } else { -2 };
                (&a + &b).plus_scaled(&weight.into(), &common)
            }
            Operator::ShiftLeft => {
                let product = Value::Shift { value: a, count: b, limit: ty.bits, left: true };
                let product = self.number(product);
                self.arithmetic(product, ty)
            }
            Operator::ShiftRight => {
                let quotient = Value::Shift { value: a, count: b, limit: ty.bits, left: false };
                self.compute(quotient, ranges)
            }
        }
    }

    fn divided(&mut self, operator: Operator, a: Poly, b: Poly, ty: Integer) -> Poly {
        let divisor = b.as_constant().and_then(integer);
        let may_overflow = ty.signed && divisor.is_none_or(|divisor| divisor == -1);
        if self.exact && divisor.is_none_or(|divisor| divisor == 0) {
            self.act(Action::Assume(Test(b.clone(), Comparison::Different)));
        }
        // The least value divided by -1 traps even with `-fwrapv`.
        if self.exact && may_overflow {
            let least = Test::new(&a, Comparison::AtMost, &constant(ty.min()));
            let distance = self.number(Value::Select(least, b.clone().plus(1), 1.into()));
            self.act(Action::Assume(Test(distance, Comparison::Different)));
        }
        match operator {
            Operator::Divide if may_overflow => {
                let quotient = self.number(Value::Quotient(a, b));
                self.arithmetic(quotient, ty)
            }
            Operator::Divide => self.compute(Value::Quotient(a, b), self.ranges(ty)),
            _ => self.compute(Value::Remainder(a, b), self.ranges(ty)),
        }
    }
}
