//! Polynomials over the integers, as polynomials in their last variable with such coefficients.

use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{One, Signed, Zero};

use super::{charge, product};
use crate::arith::{Poly, Rational, Var};
use crate::budget::{Budget, Stop};

/// Operations recurse once for each variable, so callers must keep to this many.
pub(crate) const MAX_VARIABLES: usize = 128;

/// Variables with their positive exponents.
type Exponents = Vec<(usize, usize)>;

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Multi {
    Constant(BigInt),
    /// The main variable, and the coefficients of its powers from 0 on. They have only earlier
    /// variables; there are at least two, and the last is not zero.
    Powers(usize, Vec<Multi>),
}

use Multi::{Constant, Powers};

impl Multi {
    pub const ZERO: Multi = Constant(BigInt::ZERO);

    pub fn one() -> Multi {
        Constant(BigInt::one())
    }

    pub fn new(var: usize, mut coefficients: Vec<Multi>) -> Multi {
        while coefficients.last().is_some_and(Multi::is_zero) {
            coefficients.pop();
        }
        if coefficients.len() > 1 {
            Powers(var, coefficients)
        } else {
            coefficients.pop().unwrap_or(Multi::ZERO)
        }
    }

    pub fn univariate(var: usize, coefficients: &[BigInt]) -> Multi {
        Multi::new(var, coefficients.iter().cloned().map(Constant).collect())
    }

    /// A positive multiple of the polynomial.
    pub fn from_poly(
        poly: &Poly,
        index: impl Fn(Var) -> usize,
        budget: &Budget,
    ) -> Result<Multi, Stop> {
        let unit = poly.content().gcd(poly.constant());
        if unit.is_zero() {
            return Ok(Multi::ZERO);
        }
        let whole = |number: &Rational| (number / &unit).parts().0;
        let terms = poly.terms().iter().map(|(monomial, coefficient)| {
            let powers = monomial.factors().map(|(var, power)| (index(var), power as usize));
            (powers.collect(), whole(coefficient))
        });
        Multi::from_terms(terms.chain([(Vec::new(), whole(poly.constant()))]), budget)
    }

    fn from_terms(
        terms: impl Iterator<Item = (Exponents, BigInt)>,
        budget: &Budget,
    ) -> Result<Multi, Stop> {
        let (mut sum, one) = (Multi::ZERO, Multi::one());
        for (mut powers, coefficient) in terms {
            powers.sort_unstable();
            let term = powers.into_iter().fold(Constant(coefficient), |inner, (var, power)| {
                Multi::new(var, std::iter::repeat_n(Multi::ZERO, power).chain([inner]).collect())
            });
            sum.add_product(&term, &one, budget)?;
        }
        Ok(sum)
    }

    fn terms(&self) -> Vec<(Exponents, &BigInt)> {
        match self {
            Constant(number) => Vec::from_iter((!number.is_zero()).then_some((Vec::new(), number))),
            Powers(var, coefficients) => {
                let mut all = Vec::new();
                for (power, coefficient) in coefficients.iter().enumerate() {
                    all.extend(coefficient.terms().into_iter().map(|(mut powers, number)| {
                        powers.extend((power > 0).then_some((*var, power)));
                        (powers, number)
                    }));
                }
                all
            }
        }
    }

    /// No two variables may get the same name.
    pub fn rename(&self, name: impl Fn(usize) -> usize, budget: &Budget) -> Result<Multi, Stop> {
        let renamed = self.terms().into_iter().map(|(powers, number)| {
            (powers.into_iter().map(|(var, power)| (name(var), power)).collect(), number.clone())
        });
        Multi::from_terms(renamed, budget)
    }

    pub fn is_zero(&self) -> bool {
        matches!(self, Constant(number) if number.is_zero())
    }

    pub fn as_constant(&self) -> Option<&BigInt> {
        if let Constant(number) = self { Some(number) } else { None }
    }

    /// The coefficients, if there is no variable but the main one.
    pub fn as_univariate(&self) -> Option<Vec<BigInt>> {
        self.coefficients().iter().map(|coefficient| coefficient.as_constant().cloned()).collect()
    }

    pub fn main(&self) -> Option<usize> {
        if let Powers(var, _) = self { Some(*var) } else { None }
    }

    /// Of the powers of the main variable.
    pub fn coefficients(&self) -> &[Multi] {
        self.coefficients_in(self.main().unwrap_or(0))
    }

    /// `var` must not come before the main variable.
    pub fn coefficients_in(&self, var: usize) -> &[Multi] {
        match self {
            Powers(main, coefficients) if *main == var => coefficients,
            _ => std::slice::from_ref(self),
        }
    }

    /// In the main variable.
    pub fn degree(&self) -> usize {
        self.coefficients().len() - 1
    }

    pub fn leading(&self) -> &Multi {
        &self.coefficients()[self.degree()]
    }

    pub fn degree_in(&self, var: usize) -> usize {
        match self {
            Powers(main, coefficients) if *main > var => {
                coefficients.iter().map(|inner| inner.degree_in(var)).max().unwrap_or(0)
            }
            _ => self.coefficients_in(var).len() - 1,
        }
    }

    /// The variables that occur, in order.
    pub fn vars(&self) -> Vec<usize> {
        (0..self.main().map_or(0, |main| main + 1)).filter(|&var| self.degree_in(var) > 0).collect()
    }

    /// Folds over the integer coefficients that are not zero, the leading one last.
    fn fold<'a, T>(&'a self, start: T, step: &mut impl FnMut(T, &'a BigInt) -> T) -> T {
        match self {
            Constant(number) if number.is_zero() => start,
            Constant(number) => step(start, number),
            Powers(_, inner) => inner.iter().fold(start, |state, next| next.fold(state, step)),
        }
    }

    /// The sum of the coefficients' absolute values is below 2 to this power.
    pub fn norm_bits(&self) -> u64 {
        self.fold(BigInt::ZERO, &mut |sum, number| sum + number.abs()).bits()
    }

    /// About the memory that it takes, in words.
    pub fn size(&self) -> usize {
        self.fold(0, &mut |size, number| size + 8 + number.bits() as usize / 64)
    }

    fn try_map(
        &self,
        map: &mut impl FnMut(&BigInt) -> Result<BigInt, Stop>,
    ) -> Result<Multi, Stop> {
        Ok(match self {
            Constant(number) if number.is_zero() => Multi::ZERO,
            Constant(number) => Constant(map(number)?),
            Powers(var, inner) => {
                Multi::new(*var, inner.iter().map(|c| c.try_map(map)).collect::<Result<_, _>>()?)
            }
        })
    }

    pub fn scaled(&self, factor: &BigInt, budget: &Budget) -> Result<Multi, Stop> {
        self.try_map(&mut |number| product(number, factor, budget))
    }

    pub fn negated(&self, budget: &Budget) -> Result<Multi, Stop> {
        self.scaled(&BigInt::from(-1), budget)
    }

    /// The multiple with coprime integer coefficients, of which the leading one is positive.
    pub fn normalized(&self, budget: &Budget) -> Result<Multi, Stop> {
        let mut numbers = self.fold(Vec::new(), &mut |mut all, number| {
            all.push(number);
            all
        });
        let negative = numbers.last().is_some_and(|leading| leading.is_negative());
        numbers.sort_by_key(|number| number.bits());
        let mut content = numbers.first().map_or_else(BigInt::one, |first| first.abs());
        for number in numbers {
            if content.is_one() {
                break;
            }
            charge(number.bits(), content.bits(), budget)?;
            let remainder = number % &content;
            if !remainder.is_zero() {
                budget.spend((content.bits() * (content.bits() / 128 + 2)) as usize)?;
                content = content.gcd(&remainder);
            }
        }
        let divisor = if negative { -content } else { content };
        self.try_map(&mut |number| {
            charge(number.bits(), divisor.bits(), budget).map(|()| number / &divisor)
        })
    }

    /// `self += left * right`. After an error, `self` is of no use.
    pub fn add_product(
        &mut self,
        left: &Multi,
        right: &Multi,
        budget: &Budget,
    ) -> Result<(), Stop> {
        let top = left.main().max(right.main());
        match (&mut *self, left, right) {
            _ if left.is_zero() || right.is_zero() => {}
            (Powers(main, inner), ..) if Some(*main) > top => {
                inner[0].add_product(left, right, budget)?
            }
            (Constant(sum), Constant(a), Constant(b)) => *sum += product(a, b, budget)?,
            _ => {
                let var = top.expect("one factor has a variable");
                let (left, right) = (left.coefficients_in(var), right.coefficients_in(var));
                budget.spend(4 + left.len() * right.len() / 2)?;
                let mut sums = match std::mem::replace(self, Multi::ZERO) {
                    Powers(main, inner) if main == var => inner,
                    lower => vec![lower],
                };
                sums.resize(sums.len().max(left.len() + right.len() - 1), Multi::ZERO);
                for (shift, a) in left.iter().enumerate().filter(|own| !own.1.is_zero()) {
                    for (sum, b) in
                        sums[shift..].iter_mut().zip(right).filter(|own| !own.1.is_zero())
                    {
                        sum.add_product(a, b, budget)?;
                    }
                }
                *self = Multi::new(var, sums);
            }
        }
        Ok(())
    }

    pub fn times(&self, other: &Multi, budget: &Budget) -> Result<Multi, Stop> {
        let mut result = Multi::ZERO;
        result.add_product(self, other, budget).map(|()| result)
    }

    pub fn power(&self, exponent: usize, budget: &Budget) -> Result<Multi, Stop> {
        (0..exponent).try_fold(Multi::one(), |power, _| power.times(self, budget))
    }

    /// The quotient by a polynomial that is not zero, unless there is a remainder.
    pub fn divide(&self, divisor: &Multi, budget: &Budget) -> Result<Option<Multi>, Stop> {
        if let (Constant(a), Constant(b)) = (self, divisor) {
            charge(a.bits(), 2 * b.bits(), budget)?;
            let (quotient, remainder) = a.div_rem(b);
            return Ok(remainder.is_zero().then_some(Constant(quotient)));
        }
        let var = self.main().max(divisor.main()).expect("one of them has a variable");
        let (leading, tail) = divisor.coefficients_in(var).split_last().expect("it is not empty");
        let (mut rest, mut quotient) = (self.coefficients_in(var).to_vec(), Vec::new());
        while rest.len() > tail.len() {
            let top = rest.pop().expect("it is longer than the tail");
            let Some(digit) = top.divide(leading, budget)? else { return Ok(None) };
            if !tail.is_empty() {
                let minus = digit.negated(budget)?;
                for (target, part) in rest.iter_mut().rev().zip(tail.iter().rev()) {
                    target.add_product(&minus, part, budget)?;
                }
            }
            quotient.push(digit);
        }
        quotient.reverse();
        Ok(rest.iter().all(Multi::is_zero).then(|| Multi::new(var, quotient)))
    }

    /// The quotient by a known factor.
    pub fn over(&self, factor: &Multi, budget: &Budget) -> Result<Multi, Stop> {
        Ok(self.divide(factor, budget)?.expect("the divisor is a factor"))
    }

    pub fn derivative(&self, var: usize, budget: &Budget) -> Result<Multi, Stop> {
        let Some(main) = self.main().filter(|&main| main >= var) else { return Ok(Multi::ZERO) };
        let parts = self.coefficients().iter().enumerate().skip(usize::from(main == var));
        let parts = parts.map(|(power, part)| match main == var {
            true => part.scaled(&power.into(), budget),
            false => part.derivative(var, budget),
        });
        Ok(Multi::new(main, parts.collect::<Result<_, _>>()?))
    }

    /// A positive multiple of the polynomial with a value for one variable.
    pub fn fix(&self, var: usize, value: &Rational, budget: &Budget) -> Result<Multi, Stop> {
        let ((numerator, denominator), degree) = (value.parts(), self.degree_in(var));
        charge(value.bits() * degree as u64, value.bits() * degree as u64, budget)?;
        let mut weights = vec![Constant(denominator.pow(degree as u32))];
        for power in 0..degree {
            let lighter = weights[power].over(&Constant(denominator.clone()), budget)?;
            weights.push(lighter.scaled(&numerator, budget)?);
        }
        self.weighted(var, &weights, budget)
    }

    fn weighted(&self, var: usize, weights: &[Multi], budget: &Budget) -> Result<Multi, Stop> {
        if let Some(main) = self.main().filter(|&main| main > var) {
            let parts = self.coefficients().iter().map(|part| part.weighted(var, weights, budget));
            return Ok(Multi::new(main, parts.collect::<Result<_, _>>()?));
        }
        let mut sum = Multi::ZERO;
        for (part, weight) in self.coefficients_in(var).iter().zip(weights) {
            sum.add_product(part, weight, budget)?;
        }
        Ok(sum)
    }
}
