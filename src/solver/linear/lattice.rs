//! The integer solutions of linear equations, as a function of free integer parameters
//! (Griggio, "A practical approach to satisfiability modulo linear integer arithmetic").
//!
//! Only unimodular changes of variables are used, so a form has the same gcd before and after.

use rustc_hash::FxHashMap;

use crate::arith::{Monomial, Poly, Rational, Var};

/// Parameters are numbered from here, clear of every caller's variables.
const FIRST_PARAMETER: u32 = 1 << 31;

/// A form, and the sum of equations that was added to get it: `Var(i)` stands for equation `i`.
#[derive(Clone, Debug)]
pub(crate) struct Reduced {
    pub poly: Poly,
    pub equations: Poly,
}

/// Each product counts as an integer variable of its own.
#[derive(Default)]
pub(crate) struct Lattice {
    /// For each eliminated monomial, `its value - itself`. Values have no eliminated monomial.
    eliminations: Vec<Reduced>,
    eliminated: FxHashMap<Monomial, usize>,
    /// What each parameter is, in the callers' variables.
    parameters: Vec<Poly>,
    pub work: usize,
}

impl Reduced {
    fn add(&mut self, factor: &Rational, other: &Reduced) {
        self.poly = self.poly.plus_scaled(factor, &other.poly);
        self.equations = self.equations.plus_scaled(factor, &other.equations);
    }
}

impl Lattice {
    pub fn is_empty(&self) -> bool {
        self.eliminations.is_empty()
    }

    /// The form in terms of what is still free.
    pub fn reduce(&self, poly: &Poly) -> Reduced {
        let mut reduced = Reduced { poly: poly.clone(), equations: Poly::ZERO };
        for (monomial, coefficient) in poly.terms() {
            if let Some(&at) = self.eliminated.get(monomial) {
                reduced.add(coefficient, &self.eliminations[at]);
            }
        }
        reduced
    }

    /// Adds `poly == 0` as equation `index`. The error is a sum of equations that fails the GCD test.
    pub fn add(&mut self, poly: &Poly, index: usize) -> Result<(), Poly> {
        let mut equation = self.reduce(poly);
        equation.equations = &equation.equations + &Var::new(index).into();
        let content = equation.poly.content();
        if content.is_zero() {
            return if equation.poly.is_zero() { Ok(()) } else { Err(equation.equations) };
        }
        if !(equation.poly.constant() / &content).is_integer() {
            return Err(equation.equations);
        }
        loop {
            // Among equals the last one goes, which is the newest variable.
            let smallest = equation.poly.terms().iter().rev().min_by_key(|term| term.1.abs());
            let (monomial, pivot) = smallest.expect("the content is not zero").clone();
            if pivot.abs() == content {
                let scale = -pivot.recip();
                let poly = equation.poly.scaled(&scale);
                self.eliminate(
                    monomial,
                    Reduced { poly, equations: equation.equations.scaled(&scale) },
                );
                return Ok(());
            }
            // One step of Euclid's algorithm on all the coefficients at once.
            let quotients =
                equation.poly.terms().iter().map(|(m, c)| (m.clone(), (c / &pivot).round()));
            let form = Poly::from_terms(quotients.collect(), Rational::ZERO);
            let parameter = Var(FIRST_PARAMETER + self.parameters.len() as u32);
            self.parameters.push(self.without_parameters(&form));
            let change = Reduced { poly: &Poly::from(parameter) - &form, equations: Poly::ZERO };
            equation.add(&pivot, &change);
            self.eliminate(monomial, change);
        }
    }

    fn eliminate(&mut self, monomial: Monomial, change: Reduced) {
        self.work += self.eliminations.len();
        for earlier in &mut self.eliminations {
            if let Some(factor) = earlier.poly.coefficient(&monomial).cloned() {
                earlier.add(&factor, &change);
                let length = earlier.poly.terms().len() + earlier.equations.terms().len();
                self.work += 5 + length * factor.cost();
            }
        }
        self.eliminated.insert(monomial, self.eliminations.len());
        self.eliminations.push(change);
    }

    /// A form over the free variables and parameters, in the callers' variables.
    pub fn without_parameters(&self, poly: &Poly) -> Poly {
        poly.terms().iter().fold(poly.clone(), |sum, (monomial, coefficient)| {
            match monomial.as_var().and_then(|var| var.0.checked_sub(FIRST_PARAMETER)) {
                Some(index) => {
                    let change = &self.parameters[index as usize] - &monomial.clone().into();
                    sum.plus_scaled(coefficient, &change)
                }
                None => sum,
            }
        })
    }

    /// The free parameters, in the callers' variables: the right forms to branch on.
    pub fn free_parameters(&self) -> impl Iterator<Item = &Poly> {
        let free = |index: usize| {
            !self.eliminated.contains_key(&Monomial::Var(Var(FIRST_PARAMETER + index as u32)))
        };
        self.parameters
            .iter()
            .enumerate()
            .filter(move |(index, _)| free(*index))
            .map(|entry| entry.1)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn poly(text: &str) -> Poly {
        text.parse().unwrap()
    }

    #[test]
    fn an_even_number_is_not_odd() {
        let mut lattice = Lattice::default();
        assert_eq!(lattice.add(&poly("v0 - 2*v1"), 0), Ok(()));
        let sum = lattice.add(&poly("v0 - 2*v2 - 1"), 1).unwrap_err();
        assert_eq!(sum, poly("v1 - v0"));
    }

    #[test]
    fn solutions_reveal_divisibility() {
        let mut lattice = Lattice::default();
        lattice.add(&poly("3*v0 - 5*v1"), 0).unwrap();
        assert_eq!(lattice.reduce(&poly("v0")).poly.content(), 5.into());
        assert_eq!(lattice.reduce(&poly("v1")).poly.content(), 3.into());
    }
}
