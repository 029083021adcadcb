//! Real algebraic numbers, and the polynomial algebra that finds them. The checker uses none of it.
//!
//! From the bottom up: `multi` polynomials over the integers; their images in a prime `field`, on a
//! `grid` of points; `resultant`s, `gcd`s and `factor`s; roots, which `isolate` brackets and
//! `number` refines; and signs and roots over a `point` with irrational coordinates.
//!
//! Every operation heeds a budget, and counts as exhausting it if its numbers would be too long.

mod ball;
mod bracket;
mod factor;
mod field;
mod gcd;
mod grid;
mod isolate;
mod multi;
mod number;
mod point;
mod resultant;
#[cfg(test)]
mod tests;
mod valuation;

use num_bigint::BigInt;

use crate::budget::{Budget, Stop};
pub(crate) use gcd::{gcd, square_free_factors};
pub(crate) use multi::{MAX_VARIABLES, Multi};
pub use number::Algebraic;
pub(crate) use number::Real;
pub(crate) use point::Point;
pub(crate) use resultant::{discriminant, resultant};
pub(crate) use valuation::Valuation;

/// One product of longer numbers could outlast a deadline.
const MAX_BITS: u64 = 1 << 21;

/// Pays for multiplying or dividing numbers of these lengths.
fn charge(left: u64, right: u64, budget: &Budget) -> Result<(), Stop> {
    if left.max(right) > MAX_BITS && !budget.takes_any_length() {
        return Err(Stop::Exhausted);
    }
    let [short, long] = [left.min(right), left.max(right)].map(|bits| bits as usize / 64 + 1);
    // Long numbers are multiplied in less than quadratic time.
    budget.spend(10 + long * short.min(6 * short.isqrt()) / 3)
}

fn product(left: &BigInt, right: &BigInt, budget: &Budget) -> Result<BigInt, Stop> {
    charge(left.bits(), right.bits(), budget).map(|()| left * right)
}
