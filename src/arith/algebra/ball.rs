//! Approximations with a known error. They decide the sign of anything but zero.

use std::cmp::Ordering;

use num_bigint::BigInt;
use num_traits::Signed;

use super::{Multi, charge};
use crate::budget::{Budget, Stop};

/// A number that is within `radius` of `middle`, both in units of `2^-precision`.
#[derive(Clone)]
pub(super) struct Ball {
    pub middle: BigInt,
    pub radius: BigInt,
    pub precision: u64,
}

impl Ball {
    pub fn exact(middle: BigInt, precision: u64) -> Ball {
        Ball { middle, radius: BigInt::ZERO, precision }
    }

    /// The sign, if all its numbers have the same.
    pub fn sign(&self) -> Option<Ordering> {
        let decided = self.radius.bits() == 0 || self.middle.magnitude() > self.radius.magnitude();
        decided.then(|| self.middle.cmp(&BigInt::ZERO))
    }

    /// Its absolute value is below 2 to this power.
    pub fn ceiling(&self) -> i64 {
        (self.middle.abs() + &self.radius).bits() as i64 - self.precision as i64
    }

    /// Its absolute value is at least 2 to this power.
    pub fn floor(&self) -> Option<i64> {
        let least = self.middle.abs() - &self.radius;
        least.is_positive().then(|| least.bits() as i64 - 1 - self.precision as i64)
    }

    /// `self * factor + term`, all of one precision. It is exact if they are, and no digit is lost.
    fn horner(self, factor: &Ball, term: Ball, budget: &Budget) -> Result<Ball, Stop> {
        charge(self.middle.bits(), factor.middle.bits() + 256, budget)?;
        let middle = &self.middle * &factor.middle;
        let spread = (self.middle.abs() + &self.radius) * &factor.radius
            + factor.middle.abs() * &self.radius;
        let lost = |number: &BigInt| {
            u8::from(number.trailing_zeros().is_some_and(|zeros| zeros < self.precision))
        };
        Ok(Ball {
            radius: (&spread >> self.precision) + lost(&spread) + lost(&middle) + term.radius,
            middle: (middle >> self.precision) + term.middle,
            precision: self.precision,
        })
    }

    pub fn evaluate_univariate(&self, poly: &[BigInt], budget: &Budget) -> Result<Ball, Stop> {
        let start = Ball::exact(BigInt::ZERO, self.precision);
        poly.iter().rev().try_fold(start, |sum, coefficient| {
            sum.horner(self, Ball::exact(coefficient << self.precision, self.precision), budget)
        })
    }

    /// `place` has a ball for each variable of the polynomial.
    pub fn evaluate(
        poly: &Multi,
        place: &[Ball],
        precision: u64,
        budget: &Budget,
    ) -> Result<Ball, Stop> {
        match poly {
            Multi::Constant(number) => Ok(Ball::exact(number << precision, precision)),
            Multi::Powers(var, parts) => {
                parts.iter().rev().try_fold(Ball::exact(BigInt::ZERO, precision), |sum, part| {
                    sum.horner(
                        &place[*var],
                        Ball::evaluate(part, place, precision, budget)?,
                        budget,
                    )
                })
            }
        }
    }
}
