//! Greatest common divisors and square-free factors, all up to a constant factor.

use super::Multi;
use super::field::{Field, Residues, fields, trimmed};
use super::grid::{Grid, Remainders};
use super::resultant::{DENSE_VARIABLES, parameters, subresultants};
use crate::budget::{Budget, Stop};

/// It is [normalized](Multi::normalized).
pub(crate) fn gcd(a: &Multi, b: &Multi, budget: &Budget) -> Result<Multi, Stop> {
    if a.is_zero() || b.is_zero() {
        return if a.is_zero() { b } else { a }.normalized(budget);
    } else if a.main().is_none() || b.main().is_none() {
        return Ok(Multi::one());
    } else if a.main() != b.main() {
        let [low, high] = if a.main() < b.main() { [a, b] } else { [b, a] };
        return common_divisor(high.coefficients().iter().chain([low]), budget);
    }
    let content = common_divisor(a.coefficients().iter().chain(b.coefficients()), budget)?;
    content.times(&primitive_gcd(a, b, budget)?, budget)
}

fn common_divisor<'a>(
    polys: impl Iterator<Item = &'a Multi>,
    budget: &Budget,
) -> Result<Multi, Stop> {
    let mut polys: Vec<&Multi> = polys.collect();
    polys.sort_by_cached_key(|poly| (poly.main().is_some(), poly.size()));
    polys.into_iter().try_fold(Multi::ZERO, |common, next| gcd(&common, next, budget))
}

/// The gcd of the coefficients, and the polynomial without it.
fn split_content(poly: &Multi, budget: &Budget) -> Result<[Multi; 2], Stop> {
    let content = common_divisor(poly.coefficients().iter(), budget)?;
    let primitive = poly.over(&content, budget)?.normalized(budget)?;
    Ok([content, primitive])
}

/// The gcd at each point, unless a leading coefficient vanishes at one. None has a lower degree
/// than the true gcd.
fn images(
    field: Field,
    [a, b]: [&Multi; 2],
    grid: &Grid,
    budget: &Budget,
) -> Result<Option<Vec<Residues>>, Stop> {
    let pairs =
        grid.specializations(field, a, budget)?.zip(grid.specializations(field, b, budget)?);
    let image = |(a, b): (Vec<u64>, Vec<u64>)| match a.last() == Some(&0) {
        true => Ok(None),
        false => field.gcd(a, trimmed(b), budget).map(Some),
    };
    pairs.map(image).collect()
}

/// Of two polynomials with the same main variable, without the factors that are free of it.
fn primitive_gcd(a: &Multi, b: &Multi, budget: &Budget) -> Result<Multi, Stop> {
    let vars = parameters(a, b);
    let probe = Grid(vars.iter().map(|&var| (var, 1)).collect());
    let field = fields().next().expect("there are primes");
    if images(field, [a, b], &probe, budget)?.is_some_and(|images| images[0].len() == 1) {
        return Ok(Multi::one());
    }
    let ([_, a], [_, b]) = (split_content(a, budget)?, split_content(b, budget)?);
    // The images are scaled to the shorter polynomial's leading coefficient, which the gcd's
    // divides. The scaled gcd then has no higher degree in any variable than that polynomial.
    let [a, b] = if a.size() <= b.size() { [a, b] } else { [b, a] };
    let grid = Grid(vars.iter().map(|&var| (var, a.degree_in(var) + 1)).collect());
    match grid.size(2 * (a.degree() + b.degree() + 2)).filter(|_| vars.len() <= DENSE_VARIABLES) {
        Some(_) => on_grid([&a, &b], &grid, budget),
        None => match subresultants(&a, &b, budget)? {
            (resultant, last) if resultant.is_zero() => {
                split_content(&last, budget).map(|[_, primitive]| primitive)
            }
            _ => Ok(Multi::one()),
        },
    }
}

/// Brown, "On Euclid's algorithm and the computation of polynomial greatest common divisors".
fn on_grid([a, b]: [&Multi; 2], grid: &Grid, budget: &Budget) -> Result<Multi, Stop> {
    let var = a.main().expect("it is no constant");
    let (mut known, mut length) = (Remainders::new(0), usize::MAX);
    let scale = Multi::new(var, vec![Multi::ZERO, a.leading().clone()]);
    for field in fields() {
        let Some(images) = images(field, [a, b], grid, budget)? else { continue };
        let least = images.iter().map(Vec::len).min().unwrap_or(1);
        if least == 1 {
            break;
        } else if least < length {
            (known, length) = (Remainders::new(least * images.len()), least);
        }
        if images.iter().any(|image| image.len() != length) {
            continue;
        }
        let mut table = vec![0; length * images.len()];
        for (at, scale) in grid.specializations(field, &scale, budget)?.enumerate() {
            for (power, &coefficient) in images[at].iter().enumerate() {
                table[power * images.len() + at] = field.times(coefficient, scale[1]);
            }
        }
        grid.interpolate(field, &mut table, budget)?;
        if !known.add(field, &table, budget)? {
            let whole = Grid([&grid.0[..], &[(var, length)]].concat());
            let [_, candidate] = split_content(&whole.polynomial(known.numbers.clone()), budget)?;
            if a.divide(&candidate, budget)?.is_some() && b.divide(&candidate, budget)?.is_some() {
                return Ok(candidate);
            }
        }
    }
    Ok(Multi::one())
}

/// Coprime polynomials that together have the zeros of this one, which is not zero. Each is
/// square-free and normalized, and has no factor that is free of its main variable.
pub(crate) fn square_free_factors(poly: &Multi, budget: &Budget) -> Result<Vec<Multi>, Stop> {
    let (mut factors, mut rest) = (Vec::new(), poly.clone());
    while let Some(var) = rest.main() {
        let [content, mut primitive] = split_content(&rest, budget)?;
        rest = content;
        let zeros = primitive.coefficients().iter().take_while(|part| part.is_zero()).count();
        if zeros > 0 {
            factors.push(Multi::new(var, vec![Multi::ZERO, Multi::one()]));
            primitive = Multi::new(var, primitive.coefficients()[zeros..].to_vec());
        }
        // Musser's algorithm: each round takes out the factors of the next multiplicity.
        let mut repeated = gcd(&primitive, &primitive.derivative(var, budget)?, budget)?;
        let mut left = primitive.over(&repeated, budget)?;
        while left.main().is_some() {
            let again = gcd(&left, &repeated, budget)?;
            factors.extend(Some(left.over(&again, budget)?).filter(|new| new.main().is_some()));
            (repeated, left) = (repeated.over(&again, budget)?, again);
        }
    }
    Ok(factors)
}
