//! Real algebraic numbers: a polynomial, and a bracket around one root that narrows on demand.

use std::cmp::Ordering;
use std::fmt;
use std::ops::Neg;
use std::sync::{Arc, Mutex, MutexGuard, OnceLock, PoisonError};

use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{One, Signed, Zero};

use super::bracket::{Bracket, fraction};
use super::isolate::{isolate, mirrored};
use super::{Multi, charge, factor, gcd};
use crate::arith::Rational;
use crate::budget::{Budget, Stop};

/// Numbers that agree to this many bits are tested for equality.
const SUSPICIOUS_BITS: u64 = 64;

/// A normalized square-free polynomial, which its roots share.
pub(super) struct Defining {
    pub coefficients: Vec<BigInt>,
    pub irreducible: bool,
    /// None, if it is itself the result of factoring.
    factors: Option<OnceLock<Vec<Arc<Defining>>>>,
}

/// An irrational number that is a root of a polynomial with integer coefficients, such as the
/// square root of 2. Comparisons are exact. It is shown with ten decimals, or as many as the format asks.
// Inside the search, one that has not been `reduced` may be a rational number in disguise.
#[derive(Clone)]
pub struct Algebraic {
    pub(super) poly: Arc<Defining>,
    /// The first bracket, and the narrowest so far.
    bracket: Arc<(Bracket, Mutex<Bracket>)>,
}

#[derive(Clone, Debug)]
pub(crate) enum Real {
    Rational(Rational),
    Algebraic(Algebraic),
}

/// For the traits and the public methods that cannot fail, on numbers that have been isolated within
/// a budget. Whatever has a budget at hand calls the method that takes one.
fn to_the_end<T>(compute: impl FnOnce(&Budget) -> Result<T, Stop>) -> T {
    compute(&Budget::endless())
        .unwrap_or_else(|_| unreachable!("this budget has no limit to reach"))
}

impl Algebraic {
    fn new(poly: Arc<Defining>, bracket: Bracket) -> Algebraic {
        Algebraic { poly, bracket: Arc::new((bracket.clone(), Mutex::new(bracket))) }
    }

    pub(super) fn bracket(&self) -> MutexGuard<'_, Bracket> {
        self.bracket.1.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// The integer coefficients of its minimal polynomial, from the constant one on. Where that is
    /// too hard to find, they are those of a square-free multiple.
    pub fn polynomial(&self) -> Vec<Rational> {
        self.poly.coefficients.iter().cloned().map(Rational::from_integer).collect()
    }

    /// Its place among the real roots of that polynomial, counted from 1 for the least.
    pub fn index(&self) -> usize {
        to_the_end(|budget| self.index_within(budget))
    }

    pub(crate) fn index_within(&self, budget: &Budget) -> Result<usize, Stop> {
        let (own, mut index) = (Real::Algebraic(self.clone()), 0);
        for root in Real::roots(&self.poly.coefficients, budget)? {
            index += usize::from(root.compare(&own, budget)?.is_le());
        }
        Ok(index)
    }

    /// The number, cut off after so many decimals.
    pub fn truncated(&self, decimals: u16) -> Rational {
        to_the_end(|budget| self.truncated_within(decimals, budget))
    }

    pub(crate) fn truncated_within(
        &self,
        decimals: u16,
        budget: &Budget,
    ) -> Result<Rational, Stop> {
        let (unit, mut precision) =
            (BigInt::from(10).pow(decimals.into()), 4 * u64::from(decimals));
        loop {
            precision += 16 + precision / 2;
            let bracket = Real::Algebraic(self.clone()).enclosure(precision, budget)?;
            let [low, high] =
                [bracket.low, bracket.high].map(|end| end * &unit / (BigInt::one() << precision));
            if low == high {
                return Ok(Rational::ratio(low, unit));
            }
        }
    }

    /// Two numbers between which it is the polynomial's only root, and neither of which is one.
    /// They are the same on every call.
    pub(crate) fn isolating_interval(&self) -> [Rational; 2] {
        let bracket = &self.bracket.0;
        [&bracket.low, &bracket.high].map(|end| fraction(end.clone(), bracket.scale))
    }

    fn equals(&self, other: &Real, budget: &Budget) -> Result<bool, Stop> {
        let (own, poly) = (self.bracket().clone(), Multi::univariate(0, &self.poly.coefficients));
        match other {
            Real::Rational(number) => {
                let [low, high] = self.isolating_interval();
                Ok((&low..=&high).contains(&number) && poly.fix(0, number, budget)?.is_zero())
            }
            Real::Algebraic(other) => {
                let theirs = other.bracket().clone();
                if let Some(exact) = theirs.exact() {
                    return self.equals(&exact.into(), budget);
                } else if let Some(exact) = own.exact() {
                    return other.equals(&exact.into(), budget);
                }
                let scale = own.scale.max(theirs.scale);
                let (a, b) = (own.rescaled(scale), theirs.rescaled(scale));
                let both = Bracket { low: a.low.max(b.low), high: a.high.min(b.high), scale };
                let common = match self.poly.coefficients == other.poly.coefficients {
                    true => poly,
                    false => gcd(&poly, &Multi::univariate(0, &other.poly.coefficients), budget)?,
                };
                let common = common.as_univariate().expect("it has one variable");
                Ok(both.low < both.high && both.changes_sign(&common, budget)?)
            }
        }
    }
}

impl Real {
    /// The real roots of a normalized square-free polynomial, in order.
    pub fn roots(poly: &[BigInt], budget: &Budget) -> Result<Vec<Real>, Stop> {
        if let [constant, slope] = poly {
            return Ok(vec![Rational::ratio(-constant, slope.clone()).into()]);
        }
        let (brackets, mut rest) = (isolate(poly, budget)?, Multi::univariate(0, poly));
        for root in brackets.iter().filter_map(Bracket::exact) {
            let (numerator, denominator) = root.parts();
            rest = rest.over(&Multi::univariate(0, &[-numerator, denominator]), budget)?;
        }
        let coefficients = rest.as_univariate().expect("it has one variable");
        let poly =
            Arc::new(Defining { coefficients, irreducible: false, factors: Some(OnceLock::new()) });
        Ok(brackets.into_iter().map(|bracket| Real::root(&poly, bracket)).collect())
    }

    fn root(poly: &Arc<Defining>, bracket: Bracket) -> Real {
        match (bracket.exact(), &poly.coefficients[..]) {
            (Some(exact), _) => exact.into(),
            (_, [constant, slope]) => Rational::ratio(-constant, slope.clone()).into(),
            _ => Real::Algebraic(Algebraic::new(Arc::clone(poly), bracket)),
        }
    }

    pub fn as_rational(&self) -> Option<&Rational> {
        if let Real::Rational(number) = self { Some(number) } else { None }
    }

    /// The degree of its polynomial.
    pub fn complexity(&self) -> usize {
        if let Real::Algebraic(own) = self { own.poly.coefficients.len() - 1 } else { 1 }
    }

    /// The same number, as a rational one if it is, and else with its minimal polynomial.
    pub fn reduced(&self, budget: &Budget) -> Result<Real, Stop> {
        let Real::Algebraic(own) = self else { return Ok(self.clone()) };
        let bracket = own.bracket().clone();
        let Some(cache) = own.poly.factors.as_ref().filter(|_| bracket.low != bracket.high) else {
            return Ok(bracket.exact().map_or_else(|| self.clone(), Real::from));
        };
        if cache.get().is_none() {
            let found = factor::factors(&own.poly.coefficients, budget)?.into_iter().map(
                |(coefficients, irreducible)| {
                    Arc::new(Defining { coefficients, irreducible, factors: None })
                },
            );
            cache.get_or_init(|| found.collect());
        }
        for factor in cache.get().into_iter().flatten() {
            if bracket.changes_sign(&factor.coefficients, budget)? {
                return Ok(Real::root(factor, bracket));
            }
        }
        unreachable!("a root of a product is a root of a factor")
    }

    /// Ends that are at most two units of `2^-precision` apart.
    pub(super) fn enclosure(&self, precision: u64, budget: &Budget) -> Result<Bracket, Stop> {
        charge(precision, 1, budget)?;
        match self {
            Real::Rational(number) => {
                let (numerator, denominator) = number.parts();
                let (low, rest) = (numerator << precision).div_mod_floor(&denominator);
                Ok(Bracket { high: &low + u8::from(!rest.is_zero()), low, scale: precision })
            }
            Real::Algebraic(own) => {
                let mut bracket = own.bracket();
                bracket.refine(&own.poly.coefficients, precision, budget)?;
                Ok(bracket.rescaled(precision))
            }
        }
    }

    pub fn compare(&self, other: &Real, budget: &Budget) -> Result<Ordering, Stop> {
        let (algebraic, any) = match (self, other) {
            (Real::Rational(a), Real::Rational(b)) => {
                return budget.spend(a.cost().max(b.cost()) / 8 + 1).map(|()| a.cmp(b));
            }
            (Real::Algebraic(a), Real::Algebraic(b)) if Arc::ptr_eq(&a.bracket, &b.bracket) => {
                return Ok(Ordering::Equal);
            }
            (Real::Algebraic(algebraic), any) | (any, Real::Algebraic(algebraic)) => {
                (algebraic, any)
            }
        };
        let mut precision = SUSPICIOUS_BITS / 8;
        loop {
            let (a, b) = (self.enclosure(precision, budget)?, other.enclosure(precision, budget)?);
            if a.high < b.low || b.high < a.low {
                return Ok(a.low.cmp(&b.low));
            } else if precision == SUSPICIOUS_BITS && algebraic.equals(any, budget)? {
                return Ok(Ordering::Equal);
            }
            precision *= 2;
        }
    }

    /// The greatest integer that is not above it.
    pub fn floor(&self, budget: &Budget) -> Result<Rational, Stop> {
        let above = Rational::from_integer(self.enclosure(2, budget)?.high >> 2);
        let too_high = self.compare(&above.clone().into(), budget)?.is_lt();
        Ok(if too_high { &above - &Rational::ONE } else { above })
    }

    /// A binary fraction of few digits strictly between two numbers in order. `None` is an infinity.
    pub fn between(ends: [Option<&Real>; 2], budget: &Budget) -> Result<Rational, Stop> {
        let mut precision = 4;
        loop {
            let end = |at: usize| ends[at].map(|end| end.enclosure(precision, budget)).transpose();
            let (least, most) = (end(0)?.map(|low| low.high + 1), end(1)?.map(|high| high.low - 1));
            let roundest = |least: BigInt, most: Option<BigInt>| {
                let most = most.unwrap_or_else(|| (&least << 1_u8) + (BigInt::one() << precision));
                let free = (&most ^ (&least - 1_u8)).bits().saturating_sub(1);
                (least <= most).then(|| most >> free << free)
            };
            let found = match (least, most) {
                (Some(least), most) if BigInt::is_positive(&least) => roundest(least, most),
                (least, Some(most)) if BigInt::is_negative(&most) => {
                    roundest(-most, least.map(Neg::neg)).map(Neg::neg)
                }
                _ => Some(BigInt::ZERO),
            };
            if let Some(found) = found {
                return Ok(fraction(found, precision));
            }
            precision *= 2;
        }
    }
}

impl From<Rational> for Real {
    fn from(number: Rational) -> Real {
        Real::Rational(number)
    }
}

impl Neg for &Algebraic {
    type Output = Algebraic;
    fn neg(self) -> Algebraic {
        let (own, old) = (self.bracket().clone(), &*self.poly);
        let poly = Defining {
            coefficients: mirrored(&old.coefficients),
            irreducible: old.irreducible,
            factors: old.factors.as_ref().map(|_| OnceLock::new()),
        };
        Algebraic::new(Arc::new(poly), Bracket { low: -own.high, high: -own.low, ..own })
    }
}

impl Neg for &Real {
    type Output = Real;
    fn neg(self) -> Real {
        match self {
            Real::Rational(number) => Real::Rational(-number),
            Real::Algebraic(number) => Real::Algebraic(-number),
        }
    }
}

impl Ord for Real {
    fn cmp(&self, other: &Real) -> Ordering {
        match (self, other) {
            (Real::Rational(a), Real::Rational(b)) => a.cmp(b),
            _ => to_the_end(|budget| self.compare(other, budget)),
        }
    }
}

impl Ord for Algebraic {
    fn cmp(&self, other: &Algebraic) -> Ordering {
        Real::Algebraic(self.clone()).cmp(&Real::Algebraic(other.clone()))
    }
}

macro_rules! compared_by_order {
    ($($name:ty),*) => {$(
        impl PartialOrd for $name {
            fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
                Some(self.cmp(other))
            }
        }

        impl PartialEq for $name {
            fn eq(&self, other: &Self) -> bool {
                self.cmp(other).is_eq()
            }
        }

        impl Eq for $name {}
    )*};
}

compared_by_order!(Real, Algebraic);

impl std::hash::Hash for Algebraic {
    fn hash<H: std::hash::Hasher>(&self, state: &mut H) {
        self.truncated(4).hash(state);
    }
}

impl fmt::Display for Algebraic {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let decimals = f.precision().map_or(10, |asked| asked.try_into().unwrap_or(u16::MAX));
        let negative = Real::Algebraic(self.clone()) < Rational::ZERO.into();
        let digits = self.truncated(decimals).decimal(decimals);
        write!(f, "{}{digits}...", if negative { "-" } else { "" })
    }
}

impl fmt::Debug for Algebraic {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "the root of {:?} in {:?}", self.poly.coefficients, self.isolating_interval())
    }
}
