//! The operations that are no polynomials, as cases of constraints.

use super::graph::Test;
use super::interval::{Interval, constant};
use super::path::Path;
use crate::arith::Poly;
use crate::c::ir::Integer;
use crate::program::Comparison;

/// Each with the result there.
pub(super) type Cases<'a> = Vec<(Path<'a>, Poly)>;

/// A value that may wrap this often at most gets a case for each, instead of a quotient.
const MAX_WRAPS: i128 = 3;
/// An operand of a bit operation with this few values gets a case for each.
const MAX_VALUES: i128 = 4;
/// Each edge between ones and zeros in a mask costs a quotient.
const MAX_MASK_EDGES: u32 = 8;

const NEGATIVE: Interval = Interval { low: i128::MIN, high: -1 };
const POSITIVE: Interval = Interval { low: 1, high: i128::MAX };

pub(super) fn unknown<'a>(mut path: Path<'a>, cause: &'static str) -> (Path<'a>, Poly) {
    path.approximate(cause);
    let value = path.choice(Interval::ALL);
    (path, value)
}

fn times(poly: &Poly, factor: i128) -> Poly {
    poly.clone().scaled(constant(factor).constant())
}

/// The parts of the path where the value is not negative, and where it is, with the sign.
fn by_sign<'a>(path: &Path<'a>, value: &Poly) -> impl Iterator<Item = (Path<'a>, i128)> + use<'a> {
    let parts = [(Interval::NATURAL, 1), (NEGATIVE, -1)];
    parts
        .map(|(range, sign)| Some((path.clone().within(value, range)?, sign)))
        .into_iter()
        .flatten()
}

pub(super) fn wrap<'a>(path: Path<'a>, value: &Poly, ty: Integer) -> Cases<'a> {
    let (range, own, modulus) = (path.range(value), Interval::from(ty), 1 << ty.bits);
    let wraps = range.plus(Interval::point(-own.low)).floor_divided(modulus);
    let after = |count: i128| value - &constant(count * modulus);
    if let Some(count) = wraps.as_point() {
        return vec![(path, after(count))];
    }
    // The bound that says "it fits" is left out on a side where it always does.
    let fits = Interval {
        low: if range.low < own.low { own.low } else { i128::MIN },
        high: if range.high > own.high { own.high } else { i128::MAX },
    };
    let mut cases = Cases::from_iter(path.clone().within(value, fits).map(|p| (p, value.clone())));
    if wraps.has_at_most(MAX_WRAPS) {
        for count in (wraps.low..=wraps.high).filter(|&count| count != 0) {
            let span = own.plus(Interval::point(count * modulus)).meet(range);
            cases.extend(path.clone().within(value, span).map(|path| (path, after(count))));
        }
        return cases;
    }
    for (side, counts) in
        [(Interval::at_most(own.low - 1), NEGATIVE), (Interval::at_least(own.high + 1), POSITIVE)]
    {
        let wrapped = path.clone().within(value, side).and_then(|path| {
            let (path, count) = path.floor(&(value - &constant(own.low)), modulus)?;
            Some((path.within(&count, counts)?, value - &times(&count, modulus)))
        });
        cases.extend(wrapped);
    }
    cases
}

/// The quotient or the remainder, as C has them.
pub(super) fn divide<'a>(path: Path<'a>, a: &Poly, b: &Poly, remainder: bool) -> Cases<'a> {
    let by_zero = path.clone().within(b, Interval::point(0));
    let mut cases = Cases::from_iter(by_zero.map(|path| unknown(path, "a division by zero")));
    for (side, b_sign) in [(POSITIVE, 1), (NEGATIVE, -1)] {
        let Some(path) = path.clone().within(b, side) else { continue };
        for (path, a_sign) in by_sign(&path, a) {
            let case = divide_naturals(path, &times(a, a_sign), &times(b, b_sign));
            cases.extend(case.map(|(path, quotient, rest)| match remainder {
                true => (path, times(&rest, a_sign)),
                false => (path, times(&quotient, a_sign * b_sign)),
            }));
        }
    }
    cases
}

fn divide_naturals<'a>(mut path: Path<'a>, a: &Poly, b: &Poly) -> Option<(Path<'a>, Poly, Poly)> {
    let (dividends, divisors) = (path.range(a), path.range(b));
    if let Some(divisor) = divisors.as_point() {
        let (path, quotient) = path.floor(a, divisor)?;
        let rest = a - &times(&quotient, divisor);
        return Some((path, quotient, rest));
    }
    let most = dividends.floor_divided(divisors.low.max(1)).high;
    let quotient = path.choice(Interval::new(0, most));
    let Some(product) = b.checked_mul(&quotient) else {
        let (path, rest) = unknown(path, "a large polynomial");
        return Some((path, quotient, rest));
    };
    let rest = a - &product;
    let mut path = path.within(&rest, Interval::NATURAL)?.within(&(b - &rest), POSITIVE)?;
    path.know(
        &rest,
        Interval::at_most(divisors.plus(Interval::point(-1)).high.min(dividends.high)),
    );
    Some((path, quotient, rest))
}

/// `value & mask` is an alternating sum of the value's low parts, one for each edge in the mask.
fn masked<'a>(mut path: Path<'a>, value: &Poly, mask: i128) -> Option<(Path<'a>, Poly)> {
    let mut sum = if mask < 0 { value.clone() } else { Poly::ZERO };
    let (range, bit) = (path.range(value), |at: u32| (mask >> at) & 1);
    for at in (1..i128::BITS - 1).filter(|&at| bit(at) != bit(at - 1)) {
        let quotient;
        (path, quotient) = path.floor(value, 1 << at)?;
        sum = &sum + &times(&(value - &times(&quotient, 1 << at)), bit(at - 1) - bit(at));
    }
    if mask >= 0 {
        path = path.within(&sum, Interval::new(0, mask))?;
    }
    if range.low >= 0 {
        path.know(&sum, Interval::new(0, range.high));
    }
    Some((path, sum))
}

/// With `exact`, only cases that are not approximated.
pub(super) fn and<'a>(path: Path<'a>, a: &Poly, b: &Poly, exact: bool) -> Cases<'a> {
    let is_simple = |mask: i128| (mask ^ (mask >> 1)).count_ones() <= MAX_MASK_EDGES;
    let with_masks = |value: &Poly, mask: &Poly, masks: Interval| -> Cases<'a> {
        let case = |bits| masked(path.clone().within(mask, Interval::point(bits))?, value, bits);
        (masks.low..=masks.high).filter_map(case).collect()
    };
    let (left, right) = (path.range(a), path.range(b));
    if let Some((x, y)) = left.as_point().zip(right.as_point()) {
        return vec![(path, constant(x & y))];
    } else if a == b {
        return vec![(path, a.clone())];
    }
    for most in [1, MAX_VALUES] {
        for (value, mask, masks) in [(a, b, right), (b, a, left)] {
            if masks.has_at_most(most) && (exact || (masks.low..=masks.high).all(is_simple)) {
                return with_masks(value, mask, masks);
            }
        }
    }
    if exact {
        let small = Interval::new(-1, 2);
        let equal = path.clone().within(&(a - b), Interval::point(0)).map(|p| (p, a.clone()));
        let parts = [with_masks(a, b, small), with_masks(b, a, small), Vec::from_iter(equal)];
        return parts.into_iter().flatten().collect();
    }
    let signs = by_sign(&path, a).flat_map(|(path, x)| by_sign(&path, b).map(move |y| (x, y)));
    signs.filter_map(|(x, (path, y))| ordered_and(path, [(a, x), (b, y)])).collect()
}

/// What the order of numbers says of `a & b`, given their signs. `a | b` is `a + b - (a & b)`.
fn ordered_and<'a>(path: Path<'a>, operands: [(&Poly, i128); 2]) -> Option<(Path<'a>, Poly)> {
    let (mut path, result) = unknown(path, "an operation on bits");
    let negatives = operands.iter().filter(|operand| operand.1 < 0).count();
    if negatives < 2 {
        path = path.within(&result, Interval::NATURAL)?;
    }
    for (operand, _) in operands.iter().filter(|operand| operand.1 > 0 || negatives == 2) {
        path = path.within(&(*operand - &result), Interval::NATURAL)?;
    }
    let either = &(operands[0].0 + operands[1].0) - &result;
    let greatest = path.range(operands[0].0).join(path.range(operands[1].0)).greatest();
    let all_ones = |high: i128| ((high.max(0) as u128 + 1).next_power_of_two() - 1) as i128;
    let limit = if negatives > 0 { -1 } else { greatest.map_or(i128::MAX, all_ones) };
    Some((path.within(&either, Interval::at_most(limit))?, result))
}

pub(super) fn shift<'a>(
    path: Path<'a>,
    (value, count): (&Poly, &Poly),
    (limit, left): (u8, bool),
    exact: bool,
) -> Cases<'a> {
    let limit = i128::from(limit);
    let outside =
        [NEGATIVE, Interval::at_least(limit)].map(|side| path.clone().within(count, side));
    let outside = outside.into_iter().flatten();
    let mut cases: Cases = outside.map(|path| unknown(path, "a shift by too many bits")).collect();
    let counts = path.range(count).meet(Interval::new(0, limit - 1));
    let each = exact || counts.has_at_most(MAX_VALUES);
    for bits in (counts.low..=counts.high).filter(|&bits| each || bits == 0) {
        let Some(path) = path.clone().within(count, Interval::point(bits)) else { continue };
        cases.extend(match left {
            true => Some((path, times(value, 1 << bits))),
            false => path.floor(value, 1 << bits),
        });
    }
    let rest = counts.meet(POSITIVE);
    let Some(path) = (!each).then(|| path.within(count, rest)).flatten() else { return cases };
    let ordered = |(path, sign): (Path<'a>, i128)| {
        let values = path.range(value);
        let (mut path, result) = unknown(path, "a shift by a variable");
        let (least, most) = (1 << rest.low, 1 << rest.high);
        if left {
            path.know(&result, values.times(Interval::new(least, most)));
            let gain = times(&(&result - &times(value, least)), sign);
            return Some((path.within(&gain, Interval::NATURAL)?, result));
        }
        // A negative value is the mirror image, `-1 - value`, of a natural one.
        let mirror = |poly: &Poly| if sign < 0 { (-poly).plus(-1) } else { poly.clone() };
        let loss = &mirror(value) - &times(&mirror(&result), least);
        path = path.within(&mirror(&result), Interval::NATURAL)?;
        Some((path.within(&loss, Interval::NATURAL)?, result))
    };
    cases.extend(by_sign(&path, value).filter_map(ordered));
    cases
}

pub(super) fn select<'a>(path: Path<'a>, test: (Poly, Comparison), arms: [Poly; 2]) -> Cases<'a> {
    let test = Test(test.0, test.1);
    if arms[0] == arms[1] {
        return vec![(path, arms[0].clone())];
    }
    let parts = [path.clone().satisfying(&test), path.satisfying(&test.negated())];
    let with =
        |(paths, arm): (Vec<Path<'a>>, Poly)| paths.into_iter().map(move |p| (p, arm.clone()));
    parts.into_iter().zip(arms).flat_map(with).collect()
}
