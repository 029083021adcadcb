//! The applications of functions and divisions that have been met.

use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::Lowered;
use crate::arith::{Monomial, Poly};
use crate::solver::formula::Formula;
use crate::solver::term::Symbol;

#[derive(Clone)]
pub(super) struct Application {
    /// Elsewhere the result is not the function's, since the divisor is not zero.
    pub when: Formula,
    pub arguments: Vec<Lowered>,
    pub result: Lowered,
}

/// A Euclidean division, unless the divisor is zero. That leads with a positive coefficient.
#[derive(Clone)]
pub(super) struct Division {
    pub dividend: Poly,
    pub divisor: Poly,
    pub quotient: Poly,
    pub remainder: Poly,
}

#[derive(Default)]
pub(super) struct Functions {
    pub applications: FxHashMap<Symbol, Vec<Application>>,
    pub results: FxHashMap<(Symbol, Vec<Lowered>), Lowered>,
    pub floors: FxHashMap<Poly, Poly>,
    /// The quotient and the remainder of two polynomials.
    pub divisions: FxHashMap<[Arc<Poly>; 2], [Poly; 2]>,
    /// What the lemmas about remainders are made from, and how many of both they have seen.
    pub integer_divisions: Vec<Division>,
    pub equations: Vec<Formula>,
    pub related: usize,
    /// For each branch of an `ite`: when it is taken, and an atom whose polynomial is zero then.
    pub branches: Vec<[Formula; 2]>,
    /// Whether one of those is not linear.
    pub has_products: bool,
    pub lemmas: FxHashSet<Formula>,
    /// The products that have a multiplication table, by modulus.
    pub tables: FxHashSet<(Monomial, i64)>,
}

impl Functions {
    pub fn applications(&self) -> impl Iterator<Item = (Symbol, &Application)> {
        self.applications
            .iter()
            .flat_map(|(&symbol, all)| all.iter().map(move |application| (symbol, application)))
    }
}
