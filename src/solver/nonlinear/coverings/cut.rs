//! Places on the line of one variable.

use std::cmp::Ordering;

use super::store::Factor;
use crate::arith::algebra::Real;
use crate::budget::{Budget, Stop};

/// A place between numbers. An interval is what lies between two of them.
#[derive(Clone)]
pub(super) enum Cut {
    Start,
    /// Just before or after a root of the polynomial. A bound on the cost has none.
    At {
        value: Real,
        after: bool,
        poly: Option<Factor>,
    },
    End,
}

impl Cut {
    pub fn value(&self) -> Option<&Real> {
        if let Cut::At { value, .. } = self { Some(value) } else { None }
    }

    pub fn poly(&self) -> Option<Factor> {
        if let Cut::At { poly, .. } = self { *poly } else { None }
    }

    pub fn compare(&self, other: &Cut, budget: &Budget) -> Result<Ordering, Stop> {
        let rank = |cut: &Cut| match cut {
            Cut::Start => 0,
            Cut::At { after, .. } => 1 + u8::from(*after),
            Cut::End => 3,
        };
        let by_value = self.value().zip(other.value()).map(|(a, b)| a.compare(b, budget));
        Ok(by_value.transpose()?.unwrap_or(Ordering::Equal).then(rank(self).cmp(&rank(other))))
    }
}

/// A value to try.
#[derive(Clone)]
pub(super) struct Sample {
    pub value: Real,
    /// Nothing around it is left to try.
    pub isolated: bool,
    /// An isolated one is a root of these.
    pub polys: Vec<Factor>,
}
