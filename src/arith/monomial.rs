//! Variables and their products.

use std::sync::Arc;

/// A numeric variable. What the index refers to is up to the user of the polynomial.
#[derive(
    Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord, serde::Serialize, serde::Deserialize,
)]
pub(crate) struct Var(pub u32);

impl Var {
    pub fn new(index: usize) -> Var {
        Var(index as u32)
    }

    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// A product of variables, of degree 1 or more. Single variables sort before all products.
#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) enum Monomial {
    Var(Var),
    /// Degree 2 or more: sorted, distinct variables with positive exponents.
    Product(Arc<[(Var, u32)]>),
}

impl Monomial {
    /// `None` is the empty product.
    pub fn from_factors(factors: impl IntoIterator<Item = (Var, u32)>) -> Option<Monomial> {
        let mut factors: Vec<(Var, u32)> = factors.into_iter().filter(|f| f.1 > 0).collect();
        factors.sort_unstable();
        factors.dedup_by(|later, kept| {
            let same = later.0 == kept.0;
            if same {
                kept.1 += later.1;
            }
            same
        });
        match factors[..] {
            [] => None,
            [(var, 1)] => Some(Monomial::Var(var)),
            _ => Some(Monomial::Product(factors.into())),
        }
    }

    #[inline]
    pub fn as_var(&self) -> Option<Var> {
        match self {
            Monomial::Var(var) => Some(*var),
            Monomial::Product(_) => None,
        }
    }

    #[inline]
    pub fn factors(&self) -> impl Iterator<Item = (Var, u32)> + '_ {
        let several: &[(Var, u32)] = match self {
            Monomial::Var(_) => &[],
            Monomial::Product(factors) => factors,
        };
        self.as_var().map(|var| (var, 1)).into_iter().chain(several.iter().copied())
    }

    #[inline]
    pub fn vars(&self) -> impl Iterator<Item = Var> + '_ {
        self.factors().map(|(var, _)| var)
    }

    pub fn degree(&self) -> u32 {
        self.factors().map(|(_, exponent)| exponent).sum()
    }

    pub fn times(&self, other: &Monomial) -> Monomial {
        Self::from_factors(self.factors().chain(other.factors())).expect("the degree is positive")
    }

    /// The exponent of `var`, and the product of the other factors.
    pub fn split_off(&self, var: Var) -> (u32, Option<Monomial>) {
        let exponent = self.factors().find(|f| f.0 == var).map_or(0, |f| f.1);
        (exponent, Self::from_factors(self.factors().filter(|f| f.0 != var)))
    }
}
