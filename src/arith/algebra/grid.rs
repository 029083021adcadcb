//! A polynomial from its values on a grid of points, modulo one prime after another (Collins, "The
//! calculation of multivariate polynomial resultants"). No number is ever longer than the result's.

use num_bigint::BigInt;

use super::Multi;
use super::field::Field;
use crate::budget::{Budget, Stop};

/// The values that may be in memory at once.
const MAX_VALUES: usize = 1 << 23;

/// Variables in order, each with the number of points on its axis. In a table of values, the first
/// axis varies fastest.
#[derive(Clone)]
pub(super) struct Grid(pub Vec<(usize, usize)>);

/// The axes start at unrelated places, so that no polynomial is apt to vanish there.
fn origin(field: Field, var: usize) -> u64 {
    field.small(fastrand::Rng::with_seed(field.prime ^ (var as u64) << 32).u64(..field.prime))
}

fn values(field: Field, poly: &Multi, axes: &[(usize, usize)]) -> Vec<u64> {
    if poly.is_zero() {
        return vec![0; axes.iter().map(|axis| axis.1).product()];
    }
    let Some((&(var, length), inner)) = axes.split_last() else {
        return vec![field.reduce(poly.as_constant().expect("every variable has an axis"))];
    };
    let mut parts = poly.coefficients_in(var).iter().rev().map(|part| values(field, part, inner));
    let mut table = parts.next().expect("there is a coefficient").repeat(length);
    let origin = origin(field, var);
    for part in parts {
        let mut place = origin;
        for row in table.chunks_exact_mut(part.len()) {
            for (sum, &next) in row.iter_mut().zip(&part) {
                *sum = field.add(field.times(*sum, place), next);
            }
            place = field.add(place, field.one);
        }
    }
    table
}

impl Grid {
    /// The number of points, if so many tables of values fit in memory.
    pub fn size(&self, tables: usize) -> Option<usize> {
        let points = self.0.iter().try_fold(1_usize, |size, axis| size.checked_mul(axis.1))?;
        (points <= MAX_VALUES / tables).then_some(points)
    }

    /// For each point, the coefficients of the polynomial in its main variable, which has no axis.
    pub fn specializations(
        &self,
        field: Field,
        poly: &Multi,
        budget: &Budget,
    ) -> Result<impl Iterator<Item = Vec<u64>>, Stop> {
        let mut tables = Vec::new();
        for part in poly.coefficients() {
            let table = values(field, part, &self.0);
            budget.spend(4 * part.size() + table.len() * (part.degree() + 2) / 2)?;
            tables.push(table);
        }
        Ok((0..tables[0].len()).map(move |at| tables.iter().map(|table| table[at]).collect()))
    }

    /// Turns tables of values, one after another, into tables of coefficients: Newton's
    /// interpolation, along each axis.
    pub fn interpolate(
        &self,
        field: Field,
        table: &mut [u64],
        budget: &Budget,
    ) -> Result<(), Stop> {
        let mut stride = 1;
        for &(var, length) in &self.0 {
            budget.spend(40 * length)?;
            let inverses: Vec<u64> =
                (1..length as u64).map(|gap| field.inverse(field.small(gap))).collect();
            let origin = origin(field, var);
            for block in table.chunks_mut(stride * length) {
                for (order, &inverse) in inverses.iter().enumerate() {
                    budget.spend(block.len() / 2)?;
                    for at in ((order + 1) * stride..block.len()).rev() {
                        let step = field.subtract(block[at], block[at - stride]);
                        block[at] = field.times(step, inverse);
                    }
                }
                for order in (0..length - 1).rev() {
                    let place = field.add(origin, field.small(order as u64));
                    for at in order * stride..block.len() - stride {
                        let carried = field.times(block[at + stride], place);
                        block[at] = field.subtract(block[at], carried);
                    }
                }
            }
            stride *= length;
        }
        Ok(())
    }

    /// The polynomial with this table of coefficients.
    pub fn polynomial(&self, table: Vec<BigInt>) -> Multi {
        let mut parts: Vec<Multi> = table.into_iter().map(Multi::Constant).collect();
        for &(var, length) in &self.0 {
            let (count, mut rest) = (parts.len() / length, parts.into_iter());
            parts =
                (0..count).map(|_| Multi::new(var, rest.by_ref().take(length).collect())).collect();
        }
        parts.pop().unwrap_or(Multi::ZERO)
    }
}

/// Integers that are known modulo a growing product of primes, each as near to zero as that allows.
pub(super) struct Remainders {
    pub numbers: Vec<BigInt>,
    pub modulus: BigInt,
}

impl Remainders {
    pub fn new(count: usize) -> Remainders {
        Remainders { numbers: vec![BigInt::ZERO; count], modulus: 1.into() }
    }

    /// Takes in their residues for one more prime. Returns whether any has changed.
    pub fn add(&mut self, field: Field, residues: &[u64], budget: &Budget) -> Result<bool, Stop> {
        let (inverse, mut changed) = (field.inverse(field.reduce(&self.modulus)), false);
        for (number, &residue) in self.numbers.iter_mut().zip(residues) {
            budget.spend(1 + number.bits() as usize / 24)?;
            let missing = field.subtract(residue, field.reduce(number));
            let digit = field.lift(field.times(missing, inverse)) as i64;
            if digit != 0 {
                let wraps = digit > field.prime as i64 / 2;
                *number += &self.modulus * if wraps { digit - field.prime as i64 } else { digit };
                changed = true;
            }
        }
        self.modulus *= field.prime;
        Ok(changed)
    }
}
