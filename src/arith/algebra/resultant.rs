//! Resultants and discriminants in the main variable: by subresultants where polynomials are sparse
//! or nearly linear, and otherwise on a grid.

use super::Multi;
use super::field::{PRIME_BITS, fields};
use super::grid::{Grid, Remainders};
use crate::budget::{Budget, Stop};

/// A polynomial with more variables than this seldom has most of its possible terms.
pub(super) const DENSE_VARIABLES: usize = 4;

/// The variables of either polynomial, without the main one, which they share.
pub(super) fn parameters(a: &Multi, b: &Multi) -> Vec<usize> {
    let mut vars = [a.vars(), b.vars()].concat();
    vars.sort_unstable();
    vars.dedup();
    vars.pop();
    vars
}

/// The two must have the same main variable.
pub(crate) fn resultant(a: &Multi, b: &Multi, budget: &Budget) -> Result<Multi, Stop> {
    let (n, m) = (a.degree(), b.degree());
    let points = |var: usize| {
        let joint = |poly: &Multi| {
            let parts = poly.coefficients().iter().enumerate().filter(|part| !part.1.is_zero());
            parts.map(|(power, part)| power + part.degree_in(var)).max().unwrap_or(0)
        };
        let by_rows = m * a.degree_in(var) + n * b.degree_in(var);
        (var, 1 + by_rows.min(m * joint(a) + n * joint(b) - n * m))
    };
    let grid = Grid(parameters(a, b).into_iter().map(points).collect());
    let suits = n.min(m) > 1 && n + m > 4 && grid.0.len() <= DENSE_VARIABLES;
    match grid.size(n + m + 3).filter(|_| suits) {
        Some(size) => on_grid(a, b, (&grid, size), budget),
        None => subresultants(a, b, budget).map(|(resultant, _)| resultant),
    }
}

/// Up to its sign. The polynomial must not be a constant.
pub(crate) fn discriminant(poly: &Multi, budget: &Budget) -> Result<Multi, Stop> {
    match poly.main().filter(|_| poly.degree() > 1) {
        Some(var) => {
            resultant(poly, &poly.derivative(var, budget)?, budget)?.over(poly.leading(), budget)
        }
        None => Ok(Multi::one()),
    }
}

pub(super) fn on_grid(
    a: &Multi,
    b: &Multi,
    (grid, size): (&Grid, usize),
    budget: &Budget,
) -> Result<Multi, Stop> {
    let (n, m) = (a.degree(), b.degree());
    // The product of the rows' norms bounds each coefficient of the determinant.
    let bits = m as u64 * a.norm_bits() + n as u64 * b.norm_bits() + 1;
    let (primes, point_work) = ((bits / PRIME_BITS + 1) as usize, 20 + n.max(m) * (n + m + 8) / 4);
    // Work that cannot be finished is not begun.
    if (primes * point_work).saturating_mul(size) as u64 > budget.remaining() {
        return Err(Stop::Exhausted);
    }
    let mut known = Remainders::new(size);
    for field in fields().take(primes) {
        let pairs =
            grid.specializations(field, a, budget)?.zip(grid.specializations(field, b, budget)?);
        let values = pairs.map(|(a, b)| budget.spend(point_work).map(|()| field.resultant(a, b)));
        let mut table = field.quotients(&values.collect::<Result<Vec<_>, Stop>>()?);
        grid.interpolate(field, &mut table, budget)?;
        known.add(field, &table, budget)?;
    }
    Ok(grid.polynomial(known.numbers))
}

/// The remainder of `a`, times the least power of `b`'s leading coefficient that always makes it whole.
pub(super) fn pseudo_remainder(a: &Multi, b: &Multi, budget: &Budget) -> Result<Multi, Stop> {
    let var = b.main().expect("the divisor has a variable");
    let (leading, tail) = b.coefficients().split_last().expect("it is not empty");
    let (mut rest, mut owed) = (a.coefficients_in(var).to_vec(), Multi::one());
    for shift in (0..rest.len().saturating_sub(tail.len())).rev() {
        let minus = rest.pop().expect("it is longer than the tail").negated(budget)?;
        rest[shift] = rest[shift].times(&owed, budget)?;
        for (target, part) in rest[shift..].iter_mut().zip(tail) {
            *target = target.times(leading, budget)?;
            target.add_product(&minus, part, budget)?;
        }
        if shift > 0 {
            owed = owed.times(leading, budget)?;
        }
    }
    Ok(Multi::new(var, rest))
}

/// The resultant, and the last subresultant that is not zero (Brown and Traub, "On Euclid's
/// algorithm and the theory of subresultants").
pub(super) fn subresultants(a: &Multi, b: &Multi, budget: &Budget) -> Result<(Multi, Multi), Stop> {
    let (var, odd) = (a.main(), |a: &Multi, b: &Multi| a.degree() * b.degree() % 2 == 1);
    let mut negative = a.degree() < b.degree() && odd(a, b);
    let [mut a, mut b] = if a.degree() < b.degree() { [b, a] } else { [a, b] }.map(Multi::clone);
    let (mut leading, mut principal) = (Multi::one(), Multi::one());
    let next_principal = |old: &Multi, leading: &Multi, gap: usize| match gap {
        0 => Ok(old.clone()),
        _ => leading.power(gap, budget)?.over(&old.power(gap - 1, budget)?, budget),
    };
    while b.main() == var {
        negative ^= odd(&a, &b);
        let (gap, remainder) = (a.degree() - b.degree(), pseudo_remainder(&a, &b, budget)?);
        if remainder.is_zero() {
            return Ok((Multi::ZERO, b));
        }
        let divisor = leading.times(&principal.power(gap, budget)?, budget)?;
        (a, b) = (b, remainder.over(&divisor, budget)?);
        if b.main() == var || a.degree() > 1 {
            leading = a.leading().clone();
            principal = next_principal(&principal, &leading, gap)?;
        }
    }
    let size = next_principal(&principal, &b, a.degree())?;
    Ok((if negative { size.negated(budget)? } else { size }, b))
}
