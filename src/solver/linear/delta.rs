//! Rationals with an infinitesimal, which turn strict bounds into weak ones.

use std::ops::{Add, Sub};

use crate::arith::Rational;
use crate::solver::term::Extended;

/// `real + epsilon * d` for a positive `d` that is as small as needed.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct Delta {
    pub real: Rational,
    pub epsilon: Rational,
}

impl From<Delta> for Extended {
    /// The value of a minimum that the simplex has found.
    fn from(least: Delta) -> Extended {
        if least.epsilon.is_zero() {
            Extended::Exactly(least.real)
        } else {
            Extended::JustAbove(least.real)
        }
    }
}

impl Delta {
    #[inline]
    pub fn add_scaled(&mut self, factor: &Rational, other: &Delta) {
        self.real = self.real.plus_product(factor, &other.real);
        if !other.epsilon.is_zero() {
            self.epsilon = self.epsilon.plus_product(factor, &other.epsilon);
        }
    }

    pub fn scaled(&self, factor: &Rational) -> Delta {
        Delta { real: &self.real * factor, epsilon: &self.epsilon * factor }
    }

    pub fn is_integer(&self) -> bool {
        self.real.is_integer() && self.epsilon.is_zero()
    }

    pub fn floor(&self) -> Rational {
        if self.real.is_integer() && self.epsilon.is_negative() {
            &self.real - &Rational::ONE
        } else {
            self.real.floor()
        }
    }

    pub fn at(&self, d: &Rational) -> Rational {
        self.real.plus_product(&self.epsilon, d)
    }
}

impl From<Rational> for Delta {
    fn from(real: Rational) -> Delta {
        Delta { real, epsilon: Rational::ZERO }
    }
}

impl Add for &Delta {
    type Output = Delta;
    fn add(self, other: &Delta) -> Delta {
        Delta { real: &self.real + &other.real, epsilon: &self.epsilon + &other.epsilon }
    }
}

impl Sub for &Delta {
    type Output = Delta;
    fn sub(self, other: &Delta) -> Delta {
        Delta { real: &self.real - &other.real, epsilon: &self.epsilon - &other.epsilon }
    }
}
