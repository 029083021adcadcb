//! Gomory's mixed-integer cuts.

use super::Arithmetic;
use super::simplex::{Column, Side};
use crate::arith::{Poly, Rational};
use crate::solver::sat::Lit;

/// Cuts with longer coefficients slow every later pivot by more than they help.
const MAX_CUT_BITS: u64 = 24;

fn fraction(value: &Rational) -> Rational {
    value - &value.floor()
}

impl Arithmetic {
    /// For a basic integer column with a fractional value: bounds, and a form that they make
    /// non-negative at every integer point but not at the current one.
    pub(super) fn gomory_cut(&self, basic: Column) -> Option<(Vec<Lit>, Poly)> {
        let simplex = &self.system.simplex;
        let value = Some(simplex.value(basic)).filter(|value| value.epsilon.is_zero())?;
        let below = fraction(&value.real);
        let above = &Rational::ONE - &below;
        let (mut reasons, mut cut) = (Vec::new(), Poly::from(-1));
        for (column, rate) in simplex.row(basic) {
            let at = Some(simplex.value(column)).filter(|value| value.epsilon.is_zero())?;
            let integer = self.is_integer_column(column) && at.is_integer();
            if integer && rate.is_integer() {
                continue;
            }
            let touching =
                |side| Some((side, simplex.bound(column, side).filter(|b| b.value == at)?));
            let (side, bound) = touching(Side::Lower).or_else(|| touching(Side::Upper))?;
            reasons.push(Lit::from_code(bound.reason));
            // The basic column is `value + rate * distance`, where the distance is non-negative.
            let offset = self.system.poly(column).with_constant(-at.real);
            let (distance, rate) =
                if side == Side::Lower { (offset, rate) } else { (-offset, -rate) };
            let weight = if integer {
                (&fraction(&rate) / &above).min(&fraction(&-rate) / &below)
            } else if rate.is_positive() {
                &rate / &above
            } else {
                &-rate / &below
            };
            cut = cut.plus_scaled(&weight, &distance);
        }
        if cut.as_constant().is_none() {
            let scale = cut.content().recip();
            cut = cut.scaled(&scale);
        }
        cut.terms().iter().all(|term| term.1.bits() <= MAX_CUT_BITS).then_some((reasons, cut))
    }
}
