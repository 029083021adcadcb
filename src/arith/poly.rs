//! Sparse polynomials with rational coefficients. Most are linear, and that case is the fast one.

use std::cmp::Ordering;
use std::ops::{Add, Mul, Neg, Sub};

use super::{Monomial, Rational, Var};

/// The limits of the `checked_` operations, which keep repeated squaring from filling the memory.
pub(crate) const MAX_DEGREE: u32 = 1024;
const MAX_PRODUCT_TERMS: usize = 50_000;
const MAX_PRODUCT_BITS: u64 = 1 << 18;

#[derive(Clone, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct Poly {
    /// Sorted by monomial, without zero coefficients.
    terms: Vec<(Monomial, Rational)>,
    constant: Rational,
}

impl Poly {
    pub const ZERO: Poly = Poly { terms: Vec::new(), constant: Rational::ZERO };

    pub fn from_terms(mut terms: Vec<(Monomial, Rational)>, constant: Rational) -> Poly {
        terms.sort_by(|a, b| a.0.cmp(&b.0));
        terms.dedup_by(|later, kept| {
            let same = later.0 == kept.0;
            if same {
                kept.1 += &later.1;
            }
            same
        });
        terms.retain(|(_, coefficient)| !coefficient.is_zero());
        Poly { terms, constant }
    }

    /// The sum of `factor * poly` over all parts.
    pub fn combination<'a>(parts: impl IntoIterator<Item = (Rational, &'a Poly)>) -> Poly {
        let mut sum = Poly::ZERO;
        for (factor, poly) in parts {
            sum.append(&factor, poly);
        }
        Poly::from_terms(sum.terms, sum.constant)
    }

    /// Leaves the terms unsorted, for `from_terms` to mend.
    fn append(&mut self, factor: &Rational, other: &Poly) {
        self.terms.extend(other.terms.iter().map(|(m, c)| (m.clone(), c * factor)));
        self.constant = self.constant.plus_product(factor, &other.constant);
    }

    pub fn terms(&self) -> &[(Monomial, Rational)] {
        &self.terms
    }

    pub fn constant(&self) -> &Rational {
        &self.constant
    }

    pub fn with_constant(mut self, constant: Rational) -> Poly {
        self.constant = constant;
        self
    }

    pub fn plus(mut self, constant: i64) -> Poly {
        self.constant += &constant.into();
        self
    }

    pub fn as_constant(&self) -> Option<&Rational> {
        self.terms.is_empty().then_some(&self.constant)
    }

    pub fn as_var(&self) -> Option<Var> {
        match &self.terms[..] {
            [(monomial, one)] if one.is_one() && self.constant.is_zero() => monomial.as_var(),
            _ => None,
        }
    }

    pub fn is_zero(&self) -> bool {
        self.terms.is_empty() && self.constant.is_zero()
    }

    pub fn is_linear(&self) -> bool {
        self.terms.last().is_none_or(|(monomial, _)| monomial.as_var().is_some())
    }

    /// Whether every coefficient is an integer, so that integer arguments give an integer.
    pub fn is_integral(&self) -> bool {
        self.constant.is_integer() && self.terms.iter().all(|(_, c)| c.is_integer())
    }

    pub fn degree(&self) -> u32 {
        self.terms.iter().map(|(monomial, _)| monomial.degree()).max().unwrap_or(0)
    }

    /// The length of the longest coefficient.
    pub fn bits(&self) -> u64 {
        self.terms.iter().map(|(_, c)| c.bits()).fold(self.constant.bits(), u64::max)
    }

    /// Every variable, once for each monomial that it is in.
    pub fn vars(&self) -> impl Iterator<Item = Var> + '_ {
        self.terms.iter().flat_map(|(monomial, _)| monomial.vars())
    }

    pub fn mentions(&self, var: Var) -> bool {
        self.vars().any(|other| other == var)
    }

    /// The non-linear monomials.
    pub fn products(&self) -> impl Iterator<Item = &Monomial> {
        self.terms.iter().rev().map(|term| &term.0).take_while(|m| m.as_var().is_none())
    }

    pub fn coefficient(&self, monomial: &Monomial) -> Option<&Rational> {
        let at = self.terms.binary_search_by(|term| term.0.cmp(monomial)).ok()?;
        Some(&self.terms[at].1)
    }

    /// The coefficient of `var`, if it occurs, and in no product.
    pub fn linear_coefficient(&self, var: Var) -> Option<&Rational> {
        let in_product = || self.products().any(|m| m.vars().any(|other| other == var));
        self.coefficient(&Monomial::Var(var)).filter(|_| !in_product())
    }

    /// The polynomials `c[i]`, free of `var`, with `self = sum of c[i] * var^i`.
    pub fn by_powers_of(&self, var: Var) -> Vec<Poly> {
        let mut parts = vec![Poly::from(self.constant.clone())];
        for (monomial, coefficient) in &self.terms {
            let (exponent, rest) = monomial.split_off(var);
            parts.resize(parts.len().max(exponent as usize + 1), Poly::ZERO);
            let part = &mut parts[exponent as usize];
            match rest {
                Some(rest) => part.terms.push((rest, coefficient.clone())),
                None => part.constant += coefficient,
            }
        }
        parts.into_iter().map(|part| Poly::from_terms(part.terms, part.constant)).collect()
    }

    /// The gcd of the coefficients other than the constant; 0 for a constant.
    pub fn content(&self) -> Rational {
        self.terms.iter().fold(Rational::ZERO, |gcd, (_, coefficient)| gcd.gcd(coefficient))
    }

    pub fn scaled(mut self, factor: &Rational) -> Poly {
        if factor.is_zero() {
            return Poly::ZERO;
        }
        if !factor.is_one() {
            self.terms.iter_mut().for_each(|(_, c)| *c = &*c * factor);
            self.constant = &self.constant * factor;
        }
        self
    }

    /// `self + factor * other`.
    pub fn plus_scaled(&self, factor: &Rational, other: &Poly) -> Poly {
        if factor.is_zero() {
            return self.clone();
        }
        let mut terms = Vec::with_capacity(self.terms.len() + other.terms.len());
        let (mut left, mut right) = (&self.terms[..], &other.terms[..]);
        while let (Some(a), Some(b)) = (left.first(), right.first()) {
            match a.0.cmp(&b.0) {
                Ordering::Less => {
                    terms.push(a.clone());
                    left = &left[1..];
                }
                Ordering::Greater => {
                    terms.push((b.0.clone(), factor * &b.1));
                    right = &right[1..];
                }
                Ordering::Equal => {
                    let sum = a.1.plus_product(factor, &b.1);
                    if !sum.is_zero() {
                        terms.push((a.0.clone(), sum));
                    }
                    (left, right) = (&left[1..], &right[1..]);
                }
            }
        }
        terms.extend_from_slice(left);
        terms.extend(right.iter().map(|(m, c)| (m.clone(), factor * c)));
        Poly { terms, constant: self.constant.plus_product(factor, &other.constant) }
    }

    /// The product, unless it would be unreasonably large.
    pub fn checked_mul(&self, other: &Poly) -> Option<Poly> {
        let scaling = self.terms.is_empty() || other.terms.is_empty();
        let fits = (scaling || self.terms.len() * other.terms.len() <= MAX_PRODUCT_TERMS)
            && self.degree() + other.degree() <= MAX_DEGREE
            && self.bits() + other.bits() <= MAX_PRODUCT_BITS;
        fits.then(|| self * other)
    }

    pub fn checked_pow(&self, exponent: u32) -> Option<Poly> {
        let mut power = Poly::from(1);
        for bit in (0..u32::BITS - exponent.leading_zeros()).rev() {
            power = power.checked_mul(&power)?;
            if exponent >> bit & 1 == 1 {
                power = power.checked_mul(self)?;
            }
        }
        Some(power)
    }

    /// Replaces, all at once, each variable for which `value` has a polynomial. `None` if a product
    /// would be unreasonably large.
    pub fn substitute<'a>(&self, value: impl Fn(Var) -> Option<&'a Poly>) -> Option<Poly> {
        let mut sum = Poly { terms: Vec::with_capacity(self.terms.len()), ..Poly::ZERO };
        sum.constant = self.constant.clone();
        for (monomial, coefficient) in &self.terms {
            match monomial.as_var().map(&value) {
                Some(Some(poly)) if coefficient.bits() > MAX_PRODUCT_BITS && poly.bits() > 1 => {
                    return None;
                }
                Some(Some(poly)) => sum.append(coefficient, poly),
                None if monomial.vars().any(|var| value(var).is_some()) => {
                    let mut product = Poly::from(1);
                    for (var, exponent) in monomial.factors() {
                        let base = value(var).cloned().unwrap_or_else(|| var.into());
                        product = product.checked_mul(&base.checked_pow(exponent)?)?;
                    }
                    sum.append(coefficient, &product);
                }
                _ => sum.terms.push((monomial.clone(), coefficient.clone())),
            }
        }
        Some(Poly::from_terms(sum.terms, sum.constant))
    }

    /// [`substitute`](Self::substitute) for one variable.
    pub fn replace(&self, var: Var, value: &Poly) -> Option<Poly> {
        self.substitute(|other| (other == var).then_some(value))
    }

    pub fn rename(&self, name: impl Fn(Var) -> Var) -> Poly {
        let renamed = |monomial: &Monomial| match monomial {
            Monomial::Var(var) => Monomial::Var(name(*var)),
            product => Monomial::from_factors(product.factors().map(|(v, e)| (name(v), e)))
                .expect("the degree is positive"),
        };
        let terms = self.terms.iter().map(|(m, c)| (renamed(m), c.clone())).collect();
        Poly::from_terms(terms, self.constant.clone())
    }

    /// The value at a point. Variables past its end are 0.
    pub fn evaluate(&self, point: &[Rational]) -> Rational {
        let zero = Rational::ZERO;
        let at = |var: Var| point.get(var.index()).unwrap_or(&zero);
        self.terms.iter().fold(self.constant.clone(), |sum, (monomial, c)| match monomial {
            Monomial::Var(var) => sum.plus_product(c, at(*var)),
            _ => &sum + &monomial.factors().fold(c.clone(), |p, (var, e)| &p * &at(var).pow(e)),
        })
    }

    /// The value at a point, unless it could be unreasonably long.
    pub fn checked_evaluate(&self, point: &[Rational]) -> Option<Rational> {
        let bits = |var: Var| point.get(var.index()).map_or(0, Rational::bits);
        let length = |m: &Monomial| m.factors().map(|(v, e)| bits(v) * u64::from(e)).sum::<u64>();
        self.products().all(|m| length(m) <= MAX_PRODUCT_BITS).then(|| self.evaluate(point))
    }
}

impl From<Rational> for Poly {
    fn from(constant: Rational) -> Poly {
        Poly { terms: Vec::new(), constant }
    }
}

impl From<i64> for Poly {
    fn from(constant: i64) -> Poly {
        Rational::from(constant).into()
    }
}

impl From<Monomial> for Poly {
    fn from(monomial: Monomial) -> Poly {
        Poly { terms: vec![(monomial, Rational::ONE)], constant: Rational::ZERO }
    }
}

impl From<Var> for Poly {
    fn from(var: Var) -> Poly {
        Monomial::Var(var).into()
    }
}

impl Add for &Poly {
    type Output = Poly;
    fn add(self, other: &Poly) -> Poly {
        self.plus_scaled(&Rational::ONE, other)
    }
}

impl Sub for &Poly {
    type Output = Poly;
    fn sub(self, other: &Poly) -> Poly {
        self.plus_scaled(&Rational::MINUS_ONE, other)
    }
}

impl Neg for Poly {
    type Output = Poly;
    fn neg(self) -> Poly {
        self.scaled(&Rational::MINUS_ONE)
    }
}

impl Neg for &Poly {
    type Output = Poly;
    fn neg(self) -> Poly {
        -self.clone()
    }
}

impl Mul for &Poly {
    type Output = Poly;
    fn mul(self, other: &Poly) -> Poly {
        if let Some(factor) = self.as_constant() {
            return other.clone().scaled(factor);
        }
        let mut sum = other.clone().scaled(&self.constant);
        for (left, a) in &self.terms {
            sum.terms.push((left.clone(), a * &other.constant));
            sum.terms.extend(other.terms.iter().map(|(right, b)| (left.times(right), a * b)));
        }
        Poly::from_terms(sum.terms, sum.constant)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn random_poly(random: &mut fastrand::Rng) -> Poly {
        (0..random.usize(..4)).fold(Poly::from(random.i64(-3..=3)), |sum, _| {
            let factors = (0..random.usize(1..3)).map(|_| (Var(random.u32(..3)), 1));
            let monomial = Monomial::from_factors(factors).unwrap();
            sum.plus_scaled(&random.i64(-3..=3).into(), &monomial.into())
        })
    }

    #[test]
    fn operations_commute_with_evaluation() {
        let mut random = fastrand::Rng::with_seed(2);
        for _ in 0..1000 {
            let (p, q) = (random_poly(&mut random), random_poly(&mut random));
            let mut point: Vec<Rational> = (0..3).map(|_| random.i64(-4..=4).into()).collect();
            let (a, b) = (p.evaluate(&point), q.evaluate(&point));
            assert_eq!((&p - &q).evaluate(&point), &a - &b);
            assert_eq!((&p * &q).evaluate(&point), &a * &b);
            assert_eq!(p.checked_pow(3).unwrap().evaluate(&point), a.pow(3));
            assert_eq!(p.to_string().parse(), Ok(p.clone()));
            let powers = p.by_powers_of(Var(1));
            let horner = |sum: Poly, part: &Poly| &(&sum * &Var(1).into()) + part;
            assert_eq!(powers.iter().rev().fold(Poly::ZERO, horner), p);
            let composed = p.replace(Var(0), &q).unwrap().evaluate(&point);
            point[0] = b;
            assert_eq!(composed, p.evaluate(&point));
        }
    }

    #[test]
    fn runaway_products_are_refused() {
        assert_eq!(Poly::from(Var(0)).checked_pow(u32::MAX), None);
        assert_eq!(Poly::from(3).checked_pow(u32::MAX), None);
        assert_eq!("v0 + v1 + v2 + v3 + v4 + 1".parse::<Poly>().unwrap().checked_pow(200), None);
    }
}
