//! Real root isolation by Descartes' rule of signs (Collins and Akritas, "Polynomial real root
//! isolation using Descartes' rule of signs").

use itertools::Itertools;
use num_bigint::BigInt;
use num_traits::Zero;

use super::bracket::Bracket;
use super::charge;
use crate::budget::{Budget, Stop};

/// `poly(x + 1)`.
fn shifted(mut poly: Vec<BigInt>, budget: &Budget) -> Result<Vec<BigInt>, Stop> {
    let bits = poly.iter().map(BigInt::bits).max().unwrap_or(0);
    charge(bits, 1, budget)?;
    for start in 0..poly.len() {
        budget.spend((poly.len() - start) * (3 + bits as usize / 512))?;
        for at in (start + 1..poly.len()).rev() {
            let (lower, upper) = poly.split_at_mut(at);
            lower[at - 1] += &upper[0];
        }
    }
    Ok(poly)
}

fn sign_changes(poly: &[BigInt]) -> usize {
    poly.iter().filter(|c| !c.is_zero()).map(BigInt::sign).dedup().count().saturating_sub(1)
}

/// Every positive root is below 2 to this power (Kioustelidis's bound).
fn root_bound(poly: &[BigInt]) -> u64 {
    let leading = &poly[poly.len() - 1];
    let others = poly.iter().rev().zip(0..).filter(|(c, _)| c.sign() == -leading.sign());
    let exponents =
        others.map(|(c, gap)| (c.bits() + 1).saturating_sub(leading.bits()).div_ceil(gap));
    exponents.max().unwrap_or(0) + 1
}

/// In falling order.
fn positive_roots(poly: Vec<BigInt>, budget: &Budget) -> Result<Vec<Bracket>, Stop> {
    let bound = root_bound(&poly);
    charge(bound * poly.len() as u64, 1, budget)?;
    let scaled: Vec<BigInt> =
        poly.into_iter().zip(0..).map(|(c, power)| c << (bound * power)).collect();
    // Each polynomial has between 0 and 1 the roots in part number `index` of 2^depth.
    let (mut pending, mut found) = (vec![(scaled, BigInt::ZERO, 0_u64)], Vec::new());
    while let Some((mut part, index, depth)) = pending.pop() {
        let bracket = |width: u8| Bracket {
            low: &index << bound,
            high: (&index + width) << bound,
            scale: depth,
        };
        if part[0].is_zero() {
            part.remove(0);
            found.push(bracket(0));
        }
        let changes = match sign_changes(&part) {
            0 => 0,
            _ => sign_changes(&shifted(part.iter().rev().cloned().collect(), budget)?),
        };
        if changes == 1 {
            found.push(bracket(1));
        } else if changes > 1 {
            part.iter_mut().rev().enumerate().for_each(|(gap, coefficient)| *coefficient <<= gap);
            let twos = part.iter().filter_map(BigInt::trailing_zeros).min().unwrap_or(0);
            part.iter_mut().for_each(|coefficient| *coefficient >>= twos);
            pending.push((shifted(part.clone(), budget)?, 2 * &index + 1, depth + 1));
            pending.push((part, 2 * index, depth + 1));
        }
    }
    found.reverse();
    Ok(found)
}

/// A bracket for each real root of a square-free polynomial, in order. The ends of one may be the
/// roots that others give exactly.
pub(super) fn isolate(poly: &[BigInt], budget: &Budget) -> Result<Vec<Bracket>, Stop> {
    let nonzero = &poly[usize::from(poly[0].is_zero())..];
    let mirror = |own: Bracket| Bracket { low: -own.high, high: -own.low, ..own };
    let mut all: Vec<Bracket> =
        positive_roots(mirrored(nonzero), budget)?.into_iter().map(mirror).collect();
    all.extend(positive_roots(poly.to_vec(), budget)?.into_iter().rev());
    Ok(all)
}

/// `poly(-x)` or its negation, whichever has the same leading coefficient.
pub(super) fn mirrored(poly: &[BigInt]) -> Vec<BigInt> {
    let flips = (0..poly.len()).rev().map(|gap| gap % 2 == 1);
    poly.iter().zip(flips).map(|(c, flip)| if flip { -c } else { c.clone() }).collect()
}
