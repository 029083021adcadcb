//! Factors of a square-free polynomial in one variable: modulo a prime by Cantor and Zassenhaus's
//! method, lifted after Hensel, and combined until they divide it.

use itertools::Itertools;
use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::Zero;

use super::field::{Field, Residues, fields, trimmed};
use super::{Multi, charge, product};
use crate::budget::{Budget, Stop};

/// After this many combinations, what is left counts as one factor that may not be irreducible.
const MAX_COMBINATIONS: usize = 100_000;

/// Each factor, and whether it is known to be irreducible. The polynomial must be normalized.
pub(super) fn factors(poly: &[BigInt], budget: &Budget) -> Result<Vec<(Vec<BigInt>, bool)>, Stop> {
    for field in fields() {
        let image = field.monic(&field.image(poly));
        let slopes = image.iter().zip(0..).map(|(&c, power)| field.times(c, field.small(power)));
        let derivative = trimmed(slopes.skip(1).collect());
        if image.len() == poly.len() && field.gcd(image.clone(), derivative, budget)?.len() == 1 {
            let images = split(field, image, budget)?;
            if images.len() == 1 {
                break;
            }
            let (lifted, modulus) = lift(field, poly, &images, budget)?;
            return combine(poly, lifted, &modulus, budget);
        }
    }
    Ok(vec![(poly.to_vec(), true)])
}

/// The irreducible factors of a monic polynomial.
fn split(field: Field, poly: Residues, budget: &Budget) -> Result<Vec<Residues>, Stop> {
    let x = vec![0, field.one];
    let step = field.power_modulo(&x, field.prime, &poly, budget)?;
    let mut rows = vec![vec![field.one]];
    while rows.len() < poly.len() {
        rows.push(field.product_modulo([&rows[rows.len() - 1], &step], &poly, budget)?);
    }
    // Raising to the prime's power is linear.
    let frobenius = |base: &[u64]| {
        let mut sums = vec![0; poly.len()];
        for (&weight, row) in base.iter().zip(&rows) {
            for (sum, &part) in sums.iter_mut().zip(row) {
                *sum = field.add(*sum, field.times(weight, part));
            }
        }
        budget.spend(base.len() * poly.len() / 2).map(|()| trimmed(sums))
    };
    let (mut rest, mut power, mut found) = (poly.clone(), x.clone(), Vec::new());
    let mut random = fastrand::Rng::with_seed(0);
    for degree in 1.. {
        if rest.len() <= 2 * degree {
            break;
        }
        power = frobenius(&power)?;
        let all = field.gcd(rest.clone(), field.difference(&power, &x), budget)?;
        [rest, _] = field.divide(rest, &all, budget)?;
        let mut pending = vec![all];
        while let Some(part) = pending.pop() {
            if part.len() <= degree + 1 {
                found.extend((part.len() > 1).then_some(part));
                continue;
            }
            // The norm of a random element is a square modulo about half of the factors.
            let mut norm = trimmed((1..part.len()).map(|_| random.u64(..field.prime)).collect());
            let mut conjugate = norm.clone();
            for _ in 1..degree {
                conjugate = field.remainder(frobenius(&conjugate)?, &part, budget)?;
                norm = field.product_modulo([&norm, &conjugate], &part, budget)?;
            }
            let sign = field.power_modulo(&norm, field.prime / 2, &part, budget)?;
            let half = field.gcd(part.clone(), field.difference(&sign, &[field.one]), budget)?;
            let [other, _] = field.divide(part, &half, budget)?;
            pending.extend([half, other]);
        }
    }
    found.extend((rest.len() > 1).then_some(rest));
    Ok(found)
}

/// The product of a constant and the factors, with coefficients as near to zero as the modulus allows.
fn multiply<'a>(
    constant: &BigInt,
    factors: impl Iterator<Item = &'a [BigInt]>,
    modulus: &BigInt,
    budget: &Budget,
) -> Result<Vec<BigInt>, Stop> {
    let (mut result, half) = (vec![constant.clone()], modulus >> 1);
    for factor in factors {
        let mut sums = vec![BigInt::ZERO; result.len() + factor.len() - 1];
        for (shift, a) in result.iter().enumerate() {
            for (sum, b) in sums[shift..].iter_mut().zip(factor) {
                *sum += product(a, b, budget)?;
            }
        }
        charge(modulus.bits(), modulus.bits(), budget)?;
        result = sums
            .into_iter()
            .map(|sum| Integer::mod_floor(&(sum + &half), modulus) - &half)
            .collect();
    }
    Ok(result)
}

/// Monic factors modulo a power of the prime that is above Mignotte's bound, and that power.
fn lift(
    field: Field,
    poly: &[BigInt],
    images: &[Residues],
    budget: &Budget,
) -> Result<(Vec<Vec<BigInt>>, BigInt), Stop> {
    let (whole, mut shares) = (field.image(poly), Vec::new());
    for image in images {
        let [others, _] = field.divide(whole.clone(), image, budget)?;
        shares.push(field.inverse_modulo(
            field.remainder(others, image, budget)?,
            image,
            budget,
        )?);
    }
    let lifted = |image: &Residues| image.iter().map(|&c| field.lift(c).into()).collect();
    let mut factors: Vec<Vec<BigInt>> = images.iter().map(lifted).collect();
    let mut modulus = BigInt::from(field.prime);
    let needed = Multi::univariate(0, poly).norm_bits() + poly.len() as u64 + 2;
    while modulus.bits() <= needed {
        let (next, all) = (&modulus * field.prime, factors.iter().map(Vec::as_slice));
        let reached = multiply(&poly[poly.len() - 1], all, &next, budget)?;
        let error = poly.iter().zip(reached).map(|(wanted, reached)| (wanted - reached) / &modulus);
        let error = field.image(&error.collect_vec());
        for ((factor, image), share) in factors.iter_mut().zip(images).zip(&shares) {
            let digits = field.product_modulo([&error, share], image, budget)?;
            factor.iter_mut().zip(digits).for_each(|(c, digit)| *c += &modulus * field.lift(digit));
        }
        modulus = next;
    }
    Ok((factors, modulus))
}

fn combine(
    poly: &[BigInt],
    mut lifted: Vec<Vec<BigInt>>,
    modulus: &BigInt,
    budget: &Budget,
) -> Result<Vec<(Vec<BigInt>, bool)>, Stop> {
    let (mut rest, mut found, mut size, mut tried) = (poly.to_vec(), Vec::new(), 1, 0);
    let coefficients = |poly: Multi| poly.as_univariate().expect("it has one variable");
    'sizes: while 2 * size <= lifted.len() && tried < MAX_COMBINATIONS {
        let leading = rest[rest.len() - 1].clone();
        let ends = &leading * &rest[0];
        for chosen in (0..lifted.len()).combinations(size).take(MAX_COMBINATIONS) {
            tried += 1;
            // The constant coefficients alone rule out nearly all.
            let constants = chosen.iter().map(|&at| &lifted[at][..1]);
            if !ends.is_zero()
                && !ends.is_multiple_of(&multiply(&leading, constants, modulus, budget)?[0])
            {
                continue;
            }
            let candidate =
                multiply(&leading, chosen.iter().map(|&at| &lifted[at][..]), modulus, budget)?;
            let candidate = Multi::univariate(0, &candidate).normalized(budget)?;
            if let Some(quotient) = Multi::univariate(0, &rest).divide(&candidate, budget)? {
                rest = coefficients(quotient);
                found.push((coefficients(candidate), true));
                chosen.into_iter().rev().for_each(|at| drop(lifted.remove(at)));
                continue 'sizes;
            }
        }
        size += 1;
    }
    found.push((rest, tried < MAX_COMBINATIONS));
    Ok(found)
}
