//! Points with algebraic coordinates: the sign of a polynomial at one, and its roots over one.
//!
//! Approximations decide every sign but zero. A value is zero once it is known to be smaller than
//! any other value could be.

use std::cmp::Ordering;

use num_bigint::BigInt;

use super::ball::Ball;
use super::resultant::pseudo_remainder;
use super::{Multi, Real, gcd, resultant};
use crate::budget::{Budget, Stop};

const FIRST_PRECISION: u64 = 64;

#[derive(Clone)]
struct Coordinate {
    value: Real,
    /// Of an irrational one: a polynomial in it and earlier ones, which has it as a root.
    definition: Option<Multi>,
    /// At least the degree of the field that it and the earlier ones generate.
    degree: u64,
}

/// The values of the first few variables.
#[derive(Clone, Default)]
pub(crate) struct Point(Vec<Coordinate>);

fn ball(value: &Real, precision: u64, budget: &Budget) -> Result<Ball, Stop> {
    let ends = value.enclosure(precision, budget)?;
    Ok(Ball { radius: ends.high - &ends.low, middle: ends.low, precision })
}

fn square_free_part(poly: &Multi, budget: &Budget) -> Result<Vec<BigInt>, Stop> {
    let slope = poly.derivative(poly.main().unwrap_or(0), budget)?;
    let part = poly.over(&gcd(poly, &slope, budget)?, budget)?.normalized(budget)?;
    Ok(part.as_univariate().expect("it has one variable"))
}

impl Point {
    /// Values that are [reduced](Real::reduced), and all lie in a field of at most this degree.
    pub(super) fn within(values: impl Iterator<Item = Real>, degree: u64) -> Point {
        let mut point = Point::default();
        values.for_each(|value| point.extend(value, None));
        point.0.iter_mut().for_each(|own| own.degree = own.degree.min(degree));
        point
    }

    pub fn len(&self) -> usize {
        self.0.len()
    }

    pub fn value(&self, var: usize) -> &Real {
        &self.0[var].value
    }

    /// At least the degree of the field that the coordinates generate.
    pub fn degree(&self) -> u64 {
        self.0.last().map_or(1, |last| last.degree)
    }

    pub fn truncate(&mut self, length: usize) {
        self.0.truncate(length);
    }

    /// Adds a coordinate. It may come with a polynomial that has it among its [`roots`](Self::roots).
    pub fn push(
        &mut self,
        value: &Real,
        poly: Option<&Multi>,
        budget: &Budget,
    ) -> Result<(), Stop> {
        let value = value.reduced(budget)?;
        let poly = poly.filter(|_| value.as_rational().is_none());
        let definition = poly.map(|poly| self.specialized(poly, self.len(), budget)).transpose()?;
        self.extend(value, definition);
        Ok(())
    }

    fn extend(&mut self, value: Real, relative: Option<Multi>) {
        let definition = match &value {
            Real::Rational(_) => None,
            Real::Algebraic(own) => {
                let minimal = Multi::univariate(self.len(), &own.poly.coefficients);
                Some(relative.filter(|poly| poly.degree() < minimal.degree()).unwrap_or(minimal))
            }
        };
        let step = definition.as_ref().map_or(1, |poly| poly.degree() as u64);
        self.0.push(Coordinate { value, definition, degree: self.degree().saturating_mul(step) });
    }

    /// A positive multiple of the polynomial, with the rational ones of the first coordinates put in.
    fn specialized(&self, poly: &Multi, count: usize, budget: &Budget) -> Result<Multi, Stop> {
        let mut result = None;
        for var in poly.vars().into_iter().filter(|&var| var < count) {
            if let Some(value) = self.value(var).as_rational() {
                result = Some(result.as_ref().unwrap_or(poly).fix(var, value, budget)?);
            }
        }
        Ok(result.unwrap_or_else(|| poly.clone()))
    }

    /// Balls around the coordinates that a polynomial needs.
    fn balls(&self, vars: &[usize], precision: u64, budget: &Budget) -> Result<Vec<Ball>, Stop> {
        let ball = |var: usize| match vars.contains(&var) {
            true => ball(self.value(var), precision, budget),
            false => Ok(Ball::exact(BigInt::ZERO, precision)),
        };
        (0..self.len()).map(ball).collect()
    }

    /// The point must have a value for each variable.
    pub fn sign(&self, poly: &Multi, budget: &Budget) -> Result<Ordering, Stop> {
        let poly = self.specialized(poly, self.len(), budget)?;
        if let Some(constant) = poly.as_constant() {
            return Ok(constant.cmp(&BigInt::ZERO));
        }
        let (vars, mut precision) = (poly.vars(), FIRST_PRECISION);
        loop {
            let balls = self.balls(&vars, precision, budget)?;
            let value = Ball::evaluate(&poly, &balls, precision, budget)?;
            if let Some(sign) = value.sign() {
                return Ok(sign);
            }
            let missing = value.ceiling() + self.liouville_bits(&poly, &vars);
            if missing <= 0 || precision == FIRST_PRECISION && self.is_multiple(&poly, budget)? {
                return Ok(Ordering::Equal);
            }
            precision += (3 * precision).min(missing as u64 + FIRST_PRECISION);
        }
    }

    /// Whether the definition of its main variable divides it, where that is quick to see.
    fn is_multiple(&self, poly: &Multi, budget: &Budget) -> Result<bool, Stop> {
        let definition = poly.main().and_then(|var| self.0[var].definition.as_ref());
        match definition.filter(|own| own.as_univariate().is_some()) {
            Some(minimal) => Ok(pseudo_remainder(poly, minimal, budget)?.is_zero()),
            None => Ok(false),
        }
    }

    /// A value other than zero is at least 2 to minus this power. That is Liouville's inequality:
    /// the degree of the field, times a bound on the value's logarithmic height.
    fn liouville_bits(&self, poly: &Multi, vars: &[usize]) -> i64 {
        let (mut height, mut product) = (u128::from(poly.norm_bits()), 1_u64);
        for &var in vars {
            let Real::Algebraic(value) = self.value(var) else { continue };
            let defining = Multi::univariate(0, &value.poly.coefficients);
            let degree = defining.degree() as u64;
            let measure = poly.degree_in(var) as u64 * defining.norm_bits();
            height += u128::from(measure.div_ceil(if value.poly.irreducible { degree } else { 1 }));
            product = product.saturating_mul(degree);
        }
        let field = vars.last().map_or(1, |&last| self.0[last].degree).min(product);
        height.saturating_mul(field.into()).min(1 << 60) as i64
    }

    /// The values of its main variable, in order, at which a polynomial is zero over the coordinates
    /// before that. `None` if it is zero at all of them.
    pub fn roots(&self, poly: &Multi, budget: &Budget) -> Result<Option<Vec<Real>>, Stop> {
        let var = poly.main().expect("it is no constant");
        let mut parts = self.specialized(poly, var, budget)?.coefficients_in(var).to_vec();
        while parts.last().map(|top| self.sign(top, budget)).transpose()? == Some(Ordering::Equal) {
            parts.pop();
        }
        if parts.len() < 2 {
            return Ok(parts.first().map(|_| Vec::new()));
        }
        let poly = Multi::new(var, parts);
        if poly.as_univariate().is_some() {
            return Real::roots(&square_free_part(&poly, budget)?, budget).map(Some);
        }
        let (norm, mut roots) = (square_free_part(&self.norm(&poly, budget)?, budget)?, Vec::new());
        let below = Point(self.0[..var].to_vec());
        for candidate in Real::roots(&norm, budget)? {
            if below.is_root(&poly, &candidate, &norm, budget)? {
                roots.push(candidate);
            }
        }
        Ok(Some(roots))
    }

    /// Whether a polynomial is zero whatever its main variable is.
    pub fn nullifies(&self, poly: &Multi, budget: &Budget) -> Result<bool, Stop> {
        for part in poly.coefficients().iter().rev() {
            if self.sign(part, budget)?.is_ne() {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// A polynomial in one variable, not zero, that has all the complex roots of this one.
    fn norm(&self, poly: &Multi, budget: &Budget) -> Result<Multi, Stop> {
        // The unknown goes first, then a spare variable, and then those to eliminate.
        let name = |var: usize| if Some(var) == poly.main() { 0 } else { var + 2 };
        let eliminate = |mut rest: Multi, minimal: bool| {
            while let Some(var) = rest.main().and_then(|main| main.checked_sub(2)) {
                let definition = match (&self.0[var].definition, self.value(var)) {
                    (Some(definition), _) if !minimal => definition.rename(name, budget)?,
                    (_, Real::Algebraic(own)) => Multi::univariate(var + 2, &own.poly.coefficients),
                    _ => unreachable!("rational coordinates have been put in"),
                };
                rest = resultant(&rest, &definition, budget)?.normalized(budget)?;
            }
            Ok::<Multi, Stop>(rest)
        };
        let mut renamed = poly.rename(name, budget)?;
        let norm = eliminate(renamed.clone(), false)?;
        if !norm.is_zero() {
            return Ok(norm);
        }
        // Some conjugate of the point nullifies it. With the spare variable added, each such
        // conjugate gives that variable as its factor, and the lowest coefficient has the others.
        let spare = Multi::new(1, vec![Multi::ZERO, Multi::one()]);
        renamed.add_product(&spare, &Multi::one(), budget)?;
        let lifted = eliminate(renamed, true)?;
        let lowest = lifted.coefficients_in(1).iter().find(|part| !part.is_zero());
        Ok(lowest.expect("the highest one is a constant").clone())
    }

    /// Whether a root of the square-free `norm` is one of `poly`, whose main variable is the next.
    fn is_root(
        &self,
        poly: &Multi,
        candidate: &Real,
        norm: &[BigInt],
        budget: &Budget,
    ) -> Result<bool, Stop> {
        let own = match candidate {
            Real::Algebraic(own) => own,
            Real::Rational(value) => {
                return Ok(self.sign(&poly.fix(self.len(), value, budget)?, budget)?.is_eq());
            }
        };
        let norm = Multi::univariate(self.len(), norm);
        let (slope, vars) = (norm.derivative(self.len(), budget)?, poly.vars());
        let (mut precision, start) = (FIRST_PRECISION, own.bracket().clone());
        loop {
            let mut balls = self.balls(&vars, precision, budget)?;
            let mut at = |place: Ball, poly: &Multi| {
                balls.truncate(self.len());
                balls.push(place);
                Ball::evaluate(poly, &balls, precision, budget)
            };
            let place = ball(candidate, precision, budget)?;
            let value = at(place.clone(), poly)?;
            if let Some(sign) = value.sign() {
                return Ok(sign.is_eq());
            }
            // No other root of the norm is in the bracket.
            if let Some(shift) = precision.checked_sub(start.scale) {
                let low = at(Ball::exact(&start.low << shift, precision), poly)?.sign();
                let high = at(Ball::exact(&start.high << shift, precision), poly)?.sign();
                if low.zip(high).is_some_and(|(low, high)| low.is_ne() && low == high.reverse()) {
                    return Ok(true);
                }
            }
            // Were it no root, all roots would be other roots of the norm. Cauchy's bound on the
            // norm's expansion at the candidate keeps those away, and so the value from zero.
            let floors =
                at(place.clone(), &slope)?.floor().zip(at(place.clone(), poly.leading())?.floor());
            if let Some((slope, leading)) = floors {
                let spread = norm.degree() as i64 * (1 + place.ceiling().max(0));
                let distance = (slope - norm.norm_bits() as i64 - spread).min(0) - 1;
                if value.ceiling() <= leading + poly.degree() as i64 * distance {
                    return Ok(true);
                }
            }
            precision *= 2;
        }
    }
}
