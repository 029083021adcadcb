//! The values that an optimum can have.

use std::cmp::Ordering;
use std::fmt;
use std::ops::Neg;

use crate::arith::Rational;
use crate::arith::algebra::{Algebraic, Real};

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
    /// An irrational number itself (`Equal`), or as close below (`Less`) or above it as one likes.
    Irrational(Algebraic, Ordering),
    /// Above every number.
    PositiveInfinity,
}

impl Extended {
    /// The number, if it is exactly a rational one.
    pub fn as_rational(&self) -> Option<&Rational> {
        if let Extended::Exactly(number) = self { Some(number) } else { None }
    }

    /// The rational number that it is or approaches.
    pub(crate) fn finite(&self) -> Option<&Rational> {
        match self {
            Extended::JustBelow(number)
            | Extended::Exactly(number)
            | Extended::JustAbove(number) => Some(number),
            _ => None,
        }
    }

    /// The number that it is or approaches, and the side that it is on.
    pub(crate) fn real(&self) -> Option<(Real, Ordering)> {
        Some(match self {
            Extended::NegativeInfinity | Extended::PositiveInfinity => return None,
            Extended::JustBelow(number) => (number.clone().into(), Ordering::Less),
            Extended::Exactly(number) => (number.clone().into(), Ordering::Equal),
            Extended::JustAbove(number) => (number.clone().into(), Ordering::Greater),
            Extended::Irrational(number, side) => (Real::Algebraic(number.clone()), *side),
        })
    }

    /// The number must be reduced.
    pub(crate) fn near(number: Real, side: Ordering) -> Extended {
        match (number, side) {
            (Real::Rational(number), Ordering::Less) => Extended::JustBelow(number),
            (Real::Rational(number), Ordering::Equal) => Extended::Exactly(number),
            (Real::Rational(number), Ordering::Greater) => Extended::JustAbove(number),
            (Real::Algebraic(number), side) => Extended::Irrational(number, side),
        }
    }

    /// Whether it is a number, and not a limit or an infinity.
    pub(crate) fn is_reached(&self) -> bool {
        self.real().is_some_and(|(_, side)| side.is_eq())
    }
}

impl Ord for Extended {
    fn cmp(&self, other: &Extended) -> Ordering {
        let key = |own: &Extended| (matches!(own, Extended::PositiveInfinity), own.real());
        key(self).cmp(&key(other))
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
            Extended::Irrational(number, side) => Extended::Irrational(-&number, side.reverse()),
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
            Extended::Irrational(number, Ordering::Less) => write!(f, "{number} - epsilon"),
            Extended::Irrational(number, Ordering::Equal) => number.fmt(f),
            Extended::Irrational(number, Ordering::Greater) => write!(f, "{number} + epsilon"),
            Extended::PositiveInfinity => f.write_str("oo"),
        }
    }
}
