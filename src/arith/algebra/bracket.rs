//! Intervals with binary fractions for ends, around one simple root.

use std::cmp::Ordering;

use num_bigint::BigInt;
use num_traits::{One, Signed};

use super::ball::Ball;
use crate::arith::Rational;
use crate::budget::{Budget, Stop};

/// The ends are in units of `2^-scale`. Either both are the root, or it lies strictly between them
/// and the polynomial is zero at neither.
#[derive(Clone, Debug)]
pub(super) struct Bracket {
    pub low: BigInt,
    pub high: BigInt,
    pub scale: u64,
}

/// An approximation of the value at `place * 2^-scale` with its first digits right, or exactly zero.
fn value(poly: &[BigInt], place: &BigInt, scale: u64, budget: &Budget) -> Result<Ball, Stop> {
    let mut extra = 32 + poly.len() as u64 * place.bits().saturating_sub(scale);
    loop {
        let place = Ball::exact(place << extra, scale + extra);
        let value = place.evaluate_univariate(poly, budget)?;
        if value.sign().is_some() {
            return Ok(value);
        }
        extra = 2 * extra + scale;
    }
}

pub(super) fn fraction(numerator: BigInt, scale: u64) -> Rational {
    Rational::ratio(numerator, BigInt::one() << scale)
}

impl Bracket {
    pub fn exact(&self) -> Option<Rational> {
        (self.low == self.high).then(|| fraction(self.low.clone(), self.scale))
    }

    /// The same, or the next wider one, in other units.
    pub fn rescaled(&self, scale: u64) -> Bracket {
        let floor = |end: &BigInt| (end << scale) >> self.scale;
        Bracket { low: floor(&self.low), high: -floor(&-&self.high), scale }
    }

    /// Whether a polynomial, which is zero at neither end, has different signs at them.
    pub fn changes_sign(&self, poly: &[BigInt], budget: &Budget) -> Result<bool, Stop> {
        let sign = |end: &BigInt| value(poly, end, self.scale, budget).map(|value| value.sign());
        Ok(sign(&self.low)? != sign(&self.high)?)
    }

    /// By how many bits it is wider than `2^-precision`.
    fn excess(&self, precision: u64) -> u64 {
        match self.low == self.high {
            true => 0,
            false => ((&self.high - &self.low).bits() + precision).saturating_sub(self.scale),
        }
    }

    /// Narrows it below `2^-precision`: Abbott, "Quadratic interval refinement for real roots".
    pub fn refine(&mut self, poly: &[BigInt], precision: u64, budget: &Budget) -> Result<(), Stop> {
        // The bracket is cut into 2^gain parts, and the secant says which one to try.
        let mut gain = self.scale.saturating_sub((&self.high - &self.low).bits()).max(2) / 2;
        while self.excess(precision) > 0 {
            gain = gain.min(self.excess(precision));
            let (fine, width) = (self.rescaled(self.scale + gain), &self.high - &self.low);
            let at = |place: &BigInt| value(poly, place, fine.scale, budget);
            let (left, right) = (at(&fine.low)?, at(&fine.high)?);
            let [rise, fall] = [(&left, &right), (&right, &left)].map(|(own, other)| {
                own.middle.abs() << other.precision.saturating_sub(own.precision)
            });
            let part = (((&rise << (gain + 1)) / (rise + fall) + 1_u8) >> 1_u8)
                .clamp(BigInt::one(), (BigInt::one() << gain) - 1);
            let (mut next, mut place) = (fine.clone(), &fine.low + part * &width);
            for _ in 0..2 {
                if next.low < place && place < next.high {
                    match at(&place)?.sign() {
                        Some(Ordering::Equal) => {
                            (next.low, next.high) = (place.clone(), place.clone())
                        }
                        sign if sign == left.sign() => {
                            (next.low, place) = (place.clone(), place + &width)
                        }
                        _ => (next.high, place) = (place.clone(), place - &width),
                    }
                }
            }
            gain = if &next.high - &next.low <= width { 2 * gain } else { (gain / 2).max(1) };
            *self = next;
        }
        Ok(())
    }
}
