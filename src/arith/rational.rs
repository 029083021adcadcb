//! Rationals that live in two machine words and overflow into `num-rational`.

use std::cmp::Ordering;
use std::fmt;
use std::num::NonZeroI64;
use std::ops::{Add, AddAssign, Div, Mul, Neg, Sub, SubAssign};
use std::str::FromStr;

use num_bigint::BigInt;
use num_integer::Integer;
use num_rational::BigRational;
use num_traits::{Signed, ToPrimitive, Zero};

/// An exact rational number.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Rational(Repr);

/// Always in lowest terms with a positive denominator, and `Small` whenever it fits, so that equal
/// numbers have equal representations. `i64::MIN` does not count as fitting: negation is total.
#[derive(Clone, Eq)]
enum Repr {
    Small(i64, NonZeroI64),
    Big(Box<BigRational>),
}

use Repr::{Big, Small};

// num-rational's own `==` and hash recurse along the continued fraction, which long numbers make
// deep enough to overflow the stack. Ours are in lowest terms, so their parts can be compared.
impl PartialEq for Repr {
    #[inline]
    fn eq(&self, other: &Repr) -> bool {
        match (self, other) {
            (Small(a, b), Small(c, d)) => (a, b) == (c, d),
            (Big(a), Big(b)) => (a.numer(), a.denom()) == (b.numer(), b.denom()),
            _ => false,
        }
    }
}

impl std::hash::Hash for Repr {
    #[inline]
    fn hash<H: std::hash::Hasher>(&self, state: &mut H) {
        match self {
            Small(numerator, denominator) => (numerator, denominator).hash(state),
            Big(big) => (big.numer(), big.denom()).hash(state),
        }
    }
}

const UNIT: NonZeroI64 = NonZeroI64::new(1).unwrap();

/// `positive` is a denominator, usually far smaller than `any`: one division levels them.
#[inline]
fn gcd(any: i64, positive: i64) -> i64 {
    if positive == 1 || any == 1 || any == -1 {
        return 1;
    }
    (any.unsigned_abs() % positive as u64).gcd(&(positive as u64)) as i64
}

impl Rational {
    /// The number 0.
    pub const ZERO: Rational = Rational(Small(0, UNIT));
    /// The number 1.
    pub const ONE: Rational = Rational(Small(1, UNIT));
    pub(crate) const MINUS_ONE: Rational = Rational(Small(-1, UNIT));

    #[inline]
    fn reduced(numerator: i128, denominator: i128) -> Self {
        let small = i64::try_from(denominator).ok().and_then(NonZeroI64::new);
        match (i64::try_from(numerator), small) {
            (Ok(n), Some(d)) if n != i64::MIN => Rational(Small(n, d)),
            _ => Self::boxed(numerator, denominator),
        }
    }

    #[cold]
    fn boxed(numerator: i128, denominator: i128) -> Self {
        Rational(Big(Box::new(BigRational::new_raw(numerator.into(), denominator.into()))))
    }

    fn from_big(value: BigRational) -> Self {
        match (value.numer().to_i64(), value.denom().to_i64()) {
            (Some(n), Some(d)) => Self::reduced(n.into(), d.into()),
            _ => Rational(Big(Box::new(value))),
        }
    }

    /// Not `From`, which would tie the public API to one version of num-bigint.
    pub(crate) fn from_integer(value: BigInt) -> Self {
        Self::from_big(BigRational::from_integer(value))
    }

    fn to_big(&self) -> std::borrow::Cow<'_, BigRational> {
        match &self.0 {
            Small(n, d) => {
                std::borrow::Cow::Owned(BigRational::new_raw((*n).into(), d.get().into()))
            }
            Big(value) => std::borrow::Cow::Borrowed(value),
        }
    }

    /// Whether this is 0.
    #[inline]
    pub fn is_zero(&self) -> bool {
        matches!(self.0, Small(0, _))
    }

    #[inline]
    pub(crate) fn is_one(&self) -> bool {
        matches!(self.0, Small(1, UNIT))
    }

    /// Whether this is 1 or -1.
    pub(crate) fn is_unit(&self) -> bool {
        matches!(self.0, Small(1 | -1, UNIT))
    }

    /// Whether this is above 0.
    #[inline]
    pub fn is_positive(&self) -> bool {
        match &self.0 {
            Small(n, _) => *n > 0,
            Big(value) => value.is_positive(),
        }
    }

    /// Whether this is below 0.
    #[inline]
    pub fn is_negative(&self) -> bool {
        match &self.0 {
            Small(n, _) => *n < 0,
            Big(value) => value.is_negative(),
        }
    }

    /// Whether the denominator is 1.
    #[inline]
    pub fn is_integer(&self) -> bool {
        match &self.0 {
            Small(_, d) => *d == UNIT,
            Big(value) => value.is_integer(),
        }
    }

    /// The value, if it is an integer that fits.
    pub fn to_i64(&self) -> Option<i64> {
        match &self.0 {
            Small(n, UNIT) => Some(*n),
            Big(value) if value.is_integer() => value.numer().to_i64(),
            _ => None,
        }
    }

    /// The numerator in lowest terms, which carries the sign.
    pub fn numerator(&self) -> Rational {
        match &self.0 {
            Small(n, _) => Rational(Small(*n, UNIT)),
            Big(value) => Self::from_integer(value.numer().clone()),
        }
    }

    /// The denominator in lowest terms, which is positive.
    pub fn denominator(&self) -> Rational {
        match &self.0 {
            Small(_, d) => Rational(Small(d.get(), UNIT)),
            Big(value) => Self::from_integer(value.denom().clone()),
        }
    }

    /// The denominator must not be 0.
    pub(crate) fn ratio(numerator: BigInt, denominator: BigInt) -> Rational {
        Self::from_big(BigRational::new(numerator, denominator))
    }

    /// The numerator and the denominator.
    pub(crate) fn parts(&self) -> (BigInt, BigInt) {
        self.to_big().into_owned().into_raw()
    }

    /// The absolute value with so many decimals, of which any more are cut off.
    pub(crate) fn decimal(&self, decimals: u16) -> String {
        let (width, unit) = (usize::from(decimals), Rational::from(10).pow(decimals.into()));
        let digits = (&self.abs() * &unit).floor().to_string();
        let digits = "0".repeat((width + 1).saturating_sub(digits.len())) + &digits;
        let (whole, fraction) = digits.split_at(digits.len() - width);
        if width == 0 { whole.to_owned() } else { format!("{whole}.{fraction}") }
    }

    /// The length of the longer of numerator and denominator.
    pub(crate) fn bits(&self) -> u64 {
        match &self.0 {
            Small(n, d) => u64::from(64 - (n.abs() | d.get()).leading_zeros()),
            Big(value) => value.numer().bits().max(value.denom().bits()),
        }
    }

    /// The work of one operation on this number.
    #[inline]
    pub(crate) fn cost(&self) -> usize {
        match &self.0 {
            Small(..) => 1,
            // Reducing a fraction takes quadratic time.
            Big(value) => (self.bits() * (1 + value.denom().bits() / 512)) as usize,
        }
    }

    pub(crate) fn abs(&self) -> Rational {
        if self.is_negative() { -self } else { self.clone() }
    }

    pub(crate) fn floor(&self) -> Rational {
        match &self.0 {
            Small(n, d) => Rational(Small(n.div_euclid(d.get()), UNIT)),
            Big(value) => Self::from_integer(value.numer().div_floor(value.denom())),
        }
    }

    /// SMT-LIB's `div` of integers, which leaves a remainder that is not negative.
    pub(crate) fn div_euclid(&self, divisor: &Rational) -> Rational {
        if divisor.is_positive() { (self / divisor).floor() } else { (self / divisor).ceil() }
    }

    pub(crate) fn ceil(&self) -> Rational {
        -(-self).floor()
    }

    /// The nearest integer, upwards at a tie.
    pub(crate) fn round(&self) -> Rational {
        (self + &Rational::reduced(1, 2)).floor()
    }

    /// Panics on 0.
    pub(crate) fn recip(&self) -> Rational {
        match &self.0 {
            Small(n, d) => {
                let magnitude = NonZeroI64::new(n.abs()).expect("division by zero");
                Rational(Small(d.get() * n.signum(), magnitude))
            }
            Big(value) => Self::from_big(value.recip()),
        }
    }

    pub(crate) fn pow(&self, exponent: u32) -> Rational {
        match exponent {
            1 => self.clone(),
            2 => self * self,
            _ => Self::from_big(num_traits::Pow::pow(&*self.to_big(), exponent)),
        }
    }

    /// The largest number of which both are integer multiples; 0 only if both are.
    pub(crate) fn gcd(&self, other: &Rational) -> Rational {
        if let (Small(a, b), Small(c, d)) = (&self.0, &other.0) {
            let numerator = if *a == 0 { c.abs() } else { gcd(*c, a.abs()) };
            let denominator = i128::from(b.get() / gcd(b.get(), d.get())) * i128::from(d.get());
            return Self::reduced(numerator.into(), denominator);
        }
        let (a, b) = (self.to_big(), other.to_big());
        Self::from_big(BigRational::new_raw(a.numer().gcd(b.numer()), a.denom().lcm(b.denom())))
    }

    /// `self + a * b`, the step of every row operation.
    #[inline]
    pub(crate) fn plus_product(&self, a: &Rational, b: &Rational) -> Rational {
        if let (Small(s, UNIT), Small(a, UNIT), Small(b, UNIT)) = (&self.0, &a.0, &b.0) {
            return Self::reduced(i128::from(*s) + i128::from(*a) * i128::from(*b), 1);
        }
        self + &(a * b)
    }

    fn add_fractions(&self, other: &Rational) -> Rational {
        let (Small(a, b), Small(c, d)) = (&self.0, &other.0) else {
            let (x, y) = (self.to_big(), other.to_big());
            if x.is_integer() && y.is_integer() {
                return Self::from_integer(x.numer() + y.numer());
            }
            return Self::from_big(&*x + &*y);
        };
        let (a, b, c, d) = (i128::from(*a), b.get(), i128::from(*c), d.get());
        let shared = gcd(b, d);
        if shared == 1 {
            let (b, d) = (i128::from(b), i128::from(d));
            return Self::reduced(a * d + c * b, b * d);
        }
        let (b_part, d_part) = (i128::from(b / shared), i128::from(d / shared));
        let sum = a * d_part + c * b_part;
        match i64::try_from(sum) {
            Ok(sum) => {
                let common = gcd(sum, shared);
                Self::reduced((sum / common).into(), b_part * i128::from(d / common))
            }
            Err(_) => {
                let common = gcd((sum % i128::from(shared)) as i64, shared);
                Self::reduced(sum / i128::from(common), b_part * i128::from(d / common))
            }
        }
    }

    fn multiply_fractions(&self, other: &Rational) -> Rational {
        let (Small(a, b), Small(c, d)) = (&self.0, &other.0) else {
            let (x, y) = (self.to_big(), other.to_big());
            if x.is_integer() && y.is_integer() {
                return Self::from_integer(x.numer() * y.numer());
            }
            return Self::from_big(&*x * &*y);
        };
        let cancel = |n: i64, d: i64| match gcd(n, d) {
            1 => (i128::from(n), i128::from(d)),
            common => (i128::from(n / common), i128::from(d / common)),
        };
        let ((a, d), (c, b)) = (cancel(*a, d.get()), cancel(*c, b.get()));
        Self::reduced(a * c, b * d)
    }
}

impl Default for Rational {
    fn default() -> Self {
        Self::ZERO
    }
}

impl From<i64> for Rational {
    #[inline]
    fn from(value: i64) -> Self {
        Self::reduced(value.into(), 1)
    }
}

impl Add for &Rational {
    type Output = Rational;
    #[inline]
    fn add(self, other: &Rational) -> Rational {
        match (&self.0, &other.0) {
            (Small(a, UNIT), Small(b, UNIT)) => {
                Rational::reduced(i128::from(*a) + i128::from(*b), 1)
            }
            (Small(0, _), _) => other.clone(),
            (_, Small(0, _)) => self.clone(),
            _ => self.add_fractions(other),
        }
    }
}

impl Mul for &Rational {
    type Output = Rational;
    #[inline]
    fn mul(self, other: &Rational) -> Rational {
        match (&self.0, &other.0) {
            (Small(a, UNIT), Small(b, UNIT)) => {
                Rational::reduced(i128::from(*a) * i128::from(*b), 1)
            }
            (Small(0, _), _) | (_, Small(0, _)) => Rational::ZERO,
            _ => self.multiply_fractions(other),
        }
    }
}

impl Sub for &Rational {
    type Output = Rational;
    #[inline]
    fn sub(self, other: &Rational) -> Rational {
        self + &-other
    }
}

impl Div for &Rational {
    type Output = Rational;
    /// Panics when `other` is 0.
    fn div(self, other: &Rational) -> Rational {
        Mul::mul(self, &other.recip())
    }
}

impl Neg for &Rational {
    type Output = Rational;
    #[inline]
    fn neg(self) -> Rational {
        match &self.0 {
            Small(n, d) => Rational(Small(-n, *d)),
            Big(value) => Rational(Big(Box::new(-&**value))),
        }
    }
}

impl Neg for Rational {
    type Output = Rational;
    #[inline]
    fn neg(self) -> Rational {
        -&self
    }
}

impl AddAssign<&Rational> for Rational {
    #[inline]
    fn add_assign(&mut self, other: &Rational) {
        *self = &*self + other;
    }
}

impl SubAssign<&Rational> for Rational {
    #[inline]
    fn sub_assign(&mut self, other: &Rational) {
        *self = &*self - other;
    }
}

impl Ord for Rational {
    #[inline]
    fn cmp(&self, other: &Self) -> Ordering {
        match (&self.0, &other.0) {
            (Small(a, b), Small(c, d)) => {
                (i128::from(*a) * i128::from(d.get())).cmp(&(i128::from(*c) * i128::from(b.get())))
            }
            _ => compare_big(self, other),
        }
    }
}

/// `BigRational`'s own comparison recurses over the continued fraction, as deep as the input likes.
#[cold]
fn compare_big(a: &Rational, b: &Rational) -> Ordering {
    let (a, b) = (a.to_big(), b.to_big());
    (a.numer() * b.denom()).cmp(&(b.numer() * a.denom()))
}

impl PartialOrd for Rational {
    #[inline]
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl fmt::Display for Rational {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.0 {
            Small(n, UNIT) => write!(f, "{n}"),
            Small(n, d) => write!(f, "{n}/{d}"),
            Big(value) => write!(f, "{value}"),
        }
    }
}

impl fmt::Debug for Rational {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

/// The text is not a number such as `12`, `-3` or `3/4`.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("expected a number such as 12, -3 or 3/4")]
#[non_exhaustive]
pub struct ParseRationalError;

impl FromStr for Rational {
    type Err = ParseRationalError;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let integer = |text: &str| {
            let digits = text.strip_prefix('-').unwrap_or(text);
            let plain = digits.bytes().all(|b| b.is_ascii_digit());
            text.parse::<BigInt>().ok().filter(|_| plain).ok_or(ParseRationalError)
        };
        match text.split_once('/') {
            None => match text.parse::<i64>() {
                Ok(small) => Ok(small.into()),
                Err(_) => integer(text).map(Rational::from_integer),
            },
            Some((numerator, denominator)) => match (integer(numerator)?, integer(denominator)?) {
                (_, zero) if zero.is_zero() => Err(ParseRationalError),
                (n, d) => Ok(Self::from_big(BigRational::new(n, d))),
            },
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn near_a_word_boundary(random: &mut fastrand::Rng) -> BigInt {
        let base = BigInt::from(1) << [0, 2, 5, 31, 32, 62, 63, 64, 127][random.usize(..9)];
        (base + random.i64(-2..=2)) * [1, -1, 6, -10][random.usize(..4)]
    }

    #[test]
    fn agrees_with_big_rationals_around_word_boundaries() {
        let mut random = fastrand::Rng::with_seed(1);
        let mut draw = || {
            let (n, d) = (near_a_word_boundary(&mut random), near_a_word_boundary(&mut random));
            let whole = d.is_zero() || random.bool();
            let big = if whole { BigRational::from_integer(n) } else { BigRational::new(n, d) };
            (Rational::from_big(big.clone()), big)
        };
        for _ in 0..5000 {
            let ((a, x), (b, y), (c, z)) = (draw(), draw(), draw());
            assert_eq!(&a + &b, Rational::from_big(&x + &y));
            assert_eq!(&a - &b, Rational::from_big(&x - &y));
            assert_eq!(&a * &b, Rational::from_big(&x * &y));
            assert_eq!(a.plus_product(&b, &c), Rational::from_big(&x + &y * &z));
            assert_eq!(a.cmp(&b), x.cmp(&y));
            assert_eq!(a.floor(), Rational::from_big(x.floor()));
            assert_eq!(a.ceil(), Rational::from_big(x.ceil()));
            assert_eq!(a.to_string().parse(), Ok(a.clone()));
            if !b.is_zero() {
                assert_eq!(&a / &b, Rational::from_big(&x / &y));
                let common = a.gcd(&b);
                assert!((&a / &common).is_integer() && (&b / &common).is_integer());
                assert!((&a / &common).gcd(&(&b / &common)).is_one());
            }
        }
    }

    #[test]
    fn a_long_continued_fraction_is_compared_without_recursion() {
        let start = (BigInt::from(1), BigInt::from(2));
        let (low, high) = (0..60_000).fold(start, |(low, high), _| (high.clone(), low + high));
        let golden = Rational::from_big(BigRational::new_raw(high, low));
        assert_eq!(std::collections::HashSet::from([golden.clone(), golden]).len(), 1);
    }

    #[test]
    fn malformed_numbers_are_refused() {
        for text in ["", "-", "1/0", "1_0", "1.5", "x", "1/2/3"] {
            assert!(text.parse::<Rational>().is_err(), "{text}");
        }
    }
}
