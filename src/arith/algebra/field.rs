//! The integers modulo a word-sized prime, and polynomials in one variable over them.

use num_bigint::BigInt;
use num_modular::{Montgomery, Reducer};
use num_traits::Signed;

use crate::budget::{Budget, Stop};

/// Every prime in use is above 2 to this power.
pub(super) const PRIME_BITS: u64 = 61;
const FIRST_PRIME: u64 = (1 << 62) - 57;

/// Coefficients from the constant one on, in Montgomery's form. The last is not zero.
pub(super) type Residues = Vec<u64>;

#[derive(Clone, Copy)]
pub(super) struct Field {
    reducer: Montgomery<u64>,
    pub prime: u64,
    pub one: u64,
}

pub(super) fn fields() -> impl Iterator<Item = Field> {
    let candidates = (1 << PRIME_BITS..=FIRST_PRIME).rev().step_by(2);
    let plausible =
        |n: &u64| [3, 5, 7, 11, 13, 17, 19, 23].iter().all(|&small| !n.is_multiple_of(small));
    candidates.filter(plausible).filter(|&n| n == FIRST_PRIME || primal_check::miller_rabin(n)).map(
        |prime| {
            let reducer = Montgomery::<u64>::new(prime);
            Field { reducer, prime, one: reducer.transform(1) }
        },
    )
}

pub(super) fn trimmed(mut poly: Residues) -> Residues {
    poly.truncate(poly.iter().rposition(|&coefficient| coefficient != 0).map_or(0, |top| top + 1));
    poly
}

impl Field {
    pub fn small(self, number: u64) -> u64 {
        self.reducer.transform(number)
    }

    pub fn reduce(self, number: &BigInt) -> u64 {
        let step =
            |rest: u128, digit: u64| (rest << 64 | u128::from(digit)) % u128::from(self.prime);
        let size = self.small(number.iter_u64_digits().rev().fold(0, step) as u64);
        if number.is_negative() { self.subtract(0, size) } else { size }
    }

    /// The least integer that is not negative.
    pub fn lift(self, residue: u64) -> u64 {
        self.reducer.residue(residue)
    }

    #[inline]
    pub fn add(self, a: u64, b: u64) -> u64 {
        (a + b).min((a + b).wrapping_sub(self.prime))
    }

    #[inline]
    pub fn subtract(self, a: u64, b: u64) -> u64 {
        self.add(a, self.prime - b)
    }

    #[inline]
    pub fn times(self, a: u64, b: u64) -> u64 {
        self.reducer.mul(&a, &b)
    }

    pub fn power(self, base: u64, exponent: usize) -> u64 {
        self.reducer.pow(base, &(exponent as u64))
    }

    pub fn inverse(self, number: u64) -> u64 {
        self.reducer.inv(number).expect("it is not zero")
    }

    pub fn image(self, poly: &[BigInt]) -> Residues {
        trimmed(poly.iter().map(|coefficient| self.reduce(coefficient)).collect())
    }

    pub fn scaled(self, poly: &[u64], factor: u64) -> Residues {
        trimmed(poly.iter().map(|&coefficient| self.times(coefficient, factor)).collect())
    }

    pub fn monic(self, poly: &[u64]) -> Residues {
        poly.last().map_or_else(Vec::new, |&top| self.scaled(poly, self.inverse(top)))
    }

    pub fn difference(self, left: &[u64], right: &[u64]) -> Residues {
        let at = |poly: &[u64], power: usize| poly.get(power).copied().unwrap_or(0);
        let powers = 0..left.len().max(right.len());
        trimmed(powers.map(|power| self.subtract(at(left, power), at(right, power))).collect())
    }

    pub fn product(self, left: &[u64], right: &[u64], budget: &Budget) -> Result<Residues, Stop> {
        budget.spend(10 + left.len() * right.len() / 2)?;
        let mut result = vec![0; left.len() + right.len()];
        for (shift, &a) in left.iter().enumerate() {
            for (sum, &b) in result[shift..].iter_mut().zip(right) {
                *sum = self.add(*sum, self.times(a, b));
            }
        }
        Ok(trimmed(result))
    }

    /// The quotient and the remainder. The divisor must not be zero.
    pub fn divide(
        self,
        mut rest: Residues,
        divisor: &[u64],
        budget: &Budget,
    ) -> Result<[Residues; 2], Stop> {
        let (&top, tail) = divisor.split_last().expect("the divisor is not zero");
        let mut quotient = vec![0; rest.len().saturating_sub(tail.len())];
        budget.spend(60 + quotient.len() * divisor.len() / 2)?;
        let inverse = if top == self.one { top } else { self.inverse(top) };
        for shift in (0..quotient.len()).rev() {
            quotient[shift] = self.times(rest[shift + tail.len()], inverse);
            for (target, &part) in rest[shift..].iter_mut().zip(tail) {
                *target = self.subtract(*target, self.times(quotient[shift], part));
            }
        }
        rest.truncate(tail.len());
        Ok([quotient, trimmed(rest)])
    }

    pub fn remainder(
        self,
        poly: Residues,
        divisor: &[u64],
        budget: &Budget,
    ) -> Result<Residues, Stop> {
        self.divide(poly, divisor, budget).map(|[_, remainder]| remainder)
    }

    pub fn product_modulo(
        self,
        [left, right]: [&[u64]; 2],
        modulus: &[u64],
        budget: &Budget,
    ) -> Result<Residues, Stop> {
        self.remainder(self.product(left, right, budget)?, modulus, budget)
    }

    pub fn power_modulo(
        self,
        base: &[u64],
        exponent: u64,
        modulus: &[u64],
        budget: &Budget,
    ) -> Result<Residues, Stop> {
        let mut power = vec![self.one];
        for bit in (0..=exponent.ilog2()).rev() {
            power = self.product_modulo([&power, &power], modulus, budget)?;
            if exponent >> bit & 1 == 1 {
                power = self.product_modulo([&power, base], modulus, budget)?;
            }
        }
        Ok(power)
    }

    /// It is monic.
    pub fn gcd(self, mut a: Residues, mut b: Residues, budget: &Budget) -> Result<Residues, Stop> {
        while !b.is_empty() {
            let remainder = self.remainder(a, &b, budget)?;
            (a, b) = (b, remainder);
        }
        Ok(self.monic(&a))
    }

    /// The two must be coprime.
    pub fn inverse_modulo(
        self,
        poly: Residues,
        modulus: &[u64],
        budget: &Budget,
    ) -> Result<Residues, Stop> {
        // Each pair is a remainder, and the multiple of `poly` that it is.
        let (mut older, mut newer) = ((modulus.to_vec(), Vec::new()), (poly, vec![self.one]));
        while newer.0.len() > 1 {
            let [quotient, remainder] = self.divide(older.0, &newer.0, budget)?;
            let multiple = self.difference(&older.1, &self.product(&quotient, &newer.1, budget)?);
            (older, newer) = (newer, (remainder, multiple));
        }
        Ok(self.scaled(&newer.1, self.inverse(newer.0[0])))
    }

    /// The values of fractions, for the price of one inverse.
    pub fn quotients(self, fractions: &[[u64; 2]]) -> Vec<u64> {
        let (mut values, mut all) = (Vec::with_capacity(fractions.len()), self.one);
        for &[above, below] in fractions {
            values.push(self.times(above, all));
            all = self.times(all, below);
        }
        let mut inverse = self.inverse(all);
        for (value, &[_, below]) in values.iter_mut().zip(fractions).rev() {
            (*value, inverse) = (self.times(*value, inverse), self.times(inverse, below));
        }
        values
    }

    /// Sylvester's determinant, as a fraction. Here alone the last coefficients may be zero, and still count.
    pub fn resultant(self, mut a: Vec<u64>, mut b: Vec<u64>) -> [u64; 2] {
        let (mut above, mut below, mut negative) = (self.one, self.one, false);
        // What `a` has been scaled by. It joins `below` each time that the degree of `b` falls.
        let (mut scale, mut degree) = (self.one, b.len() - 1);
        loop {
            let (n, m) = (a.len() - 1, b.len() - 1);
            (m.max(1)..degree).for_each(|_| below = self.times(below, scale));
            degree = m;
            if m == 0 {
                let size = self.times(above, self.power(b[0], n));
                return [if negative { self.subtract(0, size) } else { size }, below];
            } else if b[m] == 0 {
                above = self.times(above, a[n]);
                b.pop();
            } else if n < m {
                negative ^= n * m % 2 == 1;
                std::mem::swap(&mut a, &mut b);
            } else {
                // Cancels the top of `a` without a division.
                let minus = self.subtract(0, a.pop().expect("it is not empty"));
                let (low, high) = a.split_at_mut(n - m);
                low.iter_mut().for_each(|target| *target = self.times(*target, b[m]));
                for (target, &part) in high.iter_mut().zip(&b) {
                    *target = self.add(self.times(*target, b[m]), self.times(minus, part));
                }
                negative ^= m % 2 == 1;
                scale = self.times(scale, b[m]);
            }
        }
    }
}
