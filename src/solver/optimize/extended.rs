//! The values that an optimum can have.

use std::cmp::Ordering;
use std::fmt;
use std::ops::Neg;

use crate::arith::Rational;
use crate::solver::linear::Delta;

/// A number, a limit that is approached but not reached, or an infinity. They are ordered as such.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Extended {
    /// Below every number.
    NegativeInfinity,
    /// As close below this as one likes: `number - epsilon`.
    JustBelow(Rational),
    /// This number.
    Exactly(Rational),
    /// As close above this as one likes: `number + epsilon`.
    JustAbove(Rational),
    /// Above every number.
    PositiveInfinity,
}

impl Extended {
    /// The number, if it is exactly a rational one.
    pub fn as_rational(&self) -> Option<&Rational> {
        if let Extended::Exactly(number) = self { Some(number) } else { None }
    }

    /// The number that it is or approaches.
    pub(crate) fn finite(&self) -> Option<&Rational> {
        self.key().1
    }

    fn key(&self) -> (i8, Option<&Rational>, i8) {
        match self {
            Extended::NegativeInfinity => (-1, None, 0),
            Extended::JustBelow(number) => (0, Some(number), -1),
            Extended::Exactly(number) => (0, Some(number), 0),
            Extended::JustAbove(number) => (0, Some(number), 1),
            Extended::PositiveInfinity => (1, None, 0),
        }
    }

    /// The value of a minimum that the simplex has found.
    pub(crate) fn least(value: Delta) -> Extended {
        if value.epsilon.is_zero() {
            Extended::Exactly(value.real)
        } else {
            Extended::JustAbove(value.real)
        }
    }
}

impl Ord for Extended {
    fn cmp(&self, other: &Extended) -> Ordering {
        self.key().cmp(&other.key())
    }
}

impl PartialOrd for Extended {
    fn partial_cmp(&self, other: &Extended) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl Neg for Extended {
    type Output = Extended;
    fn neg(self) -> Extended {
        match self {
            Extended::NegativeInfinity => Extended::PositiveInfinity,
            Extended::JustBelow(number) => Extended::JustAbove(-number),
            Extended::Exactly(number) => Extended::Exactly(-number),
            Extended::JustAbove(number) => Extended::JustBelow(-number),
            Extended::PositiveInfinity => Extended::NegativeInfinity,
        }
    }
}

impl From<i64> for Extended {
    fn from(number: i64) -> Extended {
        Extended::Exactly(number.into())
    }
}

impl fmt::Display for Extended {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Extended::NegativeInfinity => f.write_str("-oo"),
            Extended::JustBelow(number) => write!(f, "{number} - epsilon"),
            Extended::Exactly(number) => number.fmt(f),
            Extended::JustAbove(number) => write!(f, "{number} + epsilon"),
            Extended::PositiveInfinity => f.write_str("oo"),
        }
    }
}
