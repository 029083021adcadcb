//! The applications of functions and divisions that have been met.

use super::Lowered;
use crate::arith::Poly;
use crate::solver::formula::Formula;
use crate::solver::term::Symbol;
use rustc_hash::FxHashMap;
use std::sync::Arc;

#[derive(Clone)]
pub(super) struct Application {
    /// Elsewhere the result is not the function's, since the divisor is not zero.
    pub when: Formula,
    pub arguments: Vec<Lowered>,
    pub result: Lowered,
}

#[derive(Default)]
pub(super) struct Functions {
    pub applications: FxHashMap<Symbol, Vec<Application>>,
    pub results: FxHashMap<(Symbol, Vec<Lowered>), Lowered>,
    pub floors: FxHashMap<Poly, Poly>,
    /// The quotient and the remainder of two polynomials.
    pub divisions: FxHashMap<[Arc<Poly>; 2], [Poly; 2]>,
}

impl Functions {
    pub fn applications(&self) -> impl Iterator<Item = (Symbol, &Application)> {
        self.applications
            .iter()
            .flat_map(|(&symbol, all)| all.iter().map(move |application| (symbol, application)))
    }
}
