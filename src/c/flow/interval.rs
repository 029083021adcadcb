//! Intervals of integers, rounded outwards where they grow huge.

use num_traits::ToPrimitive;

use crate::arith::{Constraint, Poly, Rational};
use crate::c::ir::Integer;

/// Finite ends stay below this size, so that a sum of two cannot overflow.
const HUGE: i128 = 1 << 120;

/// `i128::MIN` and `i128::MAX` stand for no bound.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Interval {
    pub low: i128,
    pub high: i128,
}

pub(crate) fn constant(value: i128) -> Poly {
    match i64::try_from(value) {
        Ok(small) if small != i64::MIN => small.into(),
        _ => Rational::from_integer(value.into()).into(),
    }
}

/// The number, if it is an integer and not huge.
pub(crate) fn integer(number: &Rational) -> Option<i128> {
    let large = || number.is_integer().then(|| number.parts().0.to_i128())?;
    number.to_i64().map(i128::from).or_else(large).filter(|value| (-HUGE..=HUGE).contains(value))
}

impl From<Integer> for Interval {
    fn from(ty: Integer) -> Interval {
        Interval::new(ty.min(), ty.max())
    }
}

impl Interval {
    pub const ALL: Interval = Interval { low: i128::MIN, high: i128::MAX };
    pub const NATURAL: Interval = Interval { low: 0, high: i128::MAX };

    pub fn new(low: i128, high: i128) -> Interval {
        Interval {
            low: if low < -HUGE { i128::MIN } else { low.min(HUGE) },
            high: if high > HUGE { i128::MAX } else { high.max(-HUGE) },
        }
    }

    pub fn point(value: i128) -> Interval {
        Interval::new(value, value)
    }

    pub fn at_least(low: i128) -> Interval {
        Interval::new(low, i128::MAX)
    }

    pub fn at_most(high: i128) -> Interval {
        Interval::new(i128::MIN, high)
    }

    pub fn around(number: &Rational) -> Interval {
        integer(number).map_or(Interval::ALL, Interval::point)
    }

    pub fn least(self) -> Option<i128> {
        (self.low != i128::MIN).then_some(self.low)
    }

    pub fn greatest(self) -> Option<i128> {
        (self.high != i128::MAX).then_some(self.high)
    }

    /// That the polynomial lies in here.
    pub fn bounds(self, poly: &Poly) -> impl Iterator<Item = Constraint> + use<> {
        let low = self.least().map(|low| poly - &constant(low));
        let high = self.greatest().map(|high| &constant(high) - poly);
        low.into_iter().chain(high).map(Constraint::non_negative)
    }

    pub fn as_point(self) -> Option<i128> {
        (self.low == self.high).then_some(self.low)
    }

    pub fn is_empty(self) -> bool {
        self.low > self.high
    }

    pub fn has_at_most(self, count: i128) -> bool {
        self.high.saturating_sub(self.low) < count
    }

    pub fn includes(self, other: Interval) -> bool {
        self.low <= other.low && other.high <= self.high
    }

    pub fn meet(self, other: Interval) -> Interval {
        Interval { low: self.low.max(other.low), high: self.high.min(other.high) }
    }

    pub fn join(self, other: Interval) -> Interval {
        Interval { low: self.low.min(other.low), high: self.high.max(other.high) }
    }

    pub fn negated(self) -> Interval {
        Interval::new(self.high.saturating_neg(), self.low.saturating_neg())
    }

    pub fn plus(self, other: Interval) -> Interval {
        Interval::new(
            self.least().zip(other.least()).map_or(i128::MIN, |(a, b)| a + b),
            self.greatest().zip(other.greatest()).map_or(i128::MAX, |(a, b)| a + b),
        )
    }

    /// Saturation makes an infinite end times anything but 0 huge again.
    pub fn times(self, other: Interval) -> Interval {
        let corners = [self.low, self.high]
            .map(|a| [other.low, other.high].map(|b| a.saturating_mul(b)))
            .concat();
        let (low, high) = (corners.iter().min(), corners.iter().max());
        Interval::new(low.copied().unwrap_or(i128::MIN), high.copied().unwrap_or(i128::MAX))
    }

    /// The quotients, rounded down, by a positive number.
    pub fn floor_divided(self, divisor: i128) -> Interval {
        Interval::new(
            self.least().map_or(i128::MIN, |low| low.div_euclid(divisor)),
            self.greatest().map_or(i128::MAX, |high| high.div_euclid(divisor)),
        )
    }

    /// The integers that, times a factor other than 0, lie in here.
    pub fn unscaled(self, factor: i128) -> Interval {
        let (upright, factor) = (if factor < 0 { self.negated() } else { self }, factor.abs());
        let low = upright.negated().floor_divided(factor).negated().low;
        Interval { low, high: upright.floor_divided(factor).high }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn operations_hold_every_result() {
        let ends = [i128::MIN, -3, -1, 0, 2, 5, i128::MAX];
        let all: Vec<Interval> = itertools::iproduct!(&ends[..6], &ends[1..])
            .map(|(&low, &high)| Interval::new(low, high))
            .filter(|interval| !interval.is_empty())
            .collect();
        let members = |of: Interval| (-40..=40).filter(move |&x| of.includes(Interval::point(x)));
        for (a, b) in itertools::iproduct!(all.clone(), all) {
            for (x, y) in itertools::iproduct!(members(a).step_by(3), members(b).step_by(4)) {
                assert!(a.plus(b).includes(Interval::point(x + y)));
                assert!(a.times(b).includes(Interval::point(x * y)));
                assert!(a.floor_divided(3).includes(Interval::point(x.div_euclid(3))));
            }
            for x in -9..=9 {
                let inside = a.includes(Interval::point(-2 * x));
                assert_eq!(a.unscaled(-2).includes(Interval::point(x)), inside);
            }
        }
    }
}
