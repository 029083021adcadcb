//! The one interface to the methods for products.

use super::coverings::{Covered, Coverings, Question};
use super::lemmas::Refinement;
use super::method::Method;
use super::search::Search;
use super::splitting::Linearization;
use crate::arith::{Rational, Var};
use crate::budget::{Budget, Stop};
use crate::solver::sat::Lit;
use crate::solver::smt::{MaxSmt, Smt};

/// What the methods have learnt about the products of one [`Smt`].
#[derive(Default)]
pub(crate) struct Products {
    linearization: Linearization,
    refinement: Refinement,
    coverings: Coverings,
}

impl Products {
    pub fn new(method: Method) -> Products {
        Products { linearization: Linearization::new(method), ..Products::default() }
    }

    /// Whether no product has been taken in.
    pub fn is_empty(&self) -> bool {
        self.linearization.is_empty() && self.refinement.is_empty()
    }

    /// Notes that every model gives a variable one of these values.
    pub fn restrict(&mut self, var: Var, values: Vec<Rational>) {
        self.linearization.restrict(var, values);
    }

    /// By splitting or by lemmas: leaves the best model in the search's goal, and returns the
    /// assumptions that rule out a better one.
    pub fn search(&mut self, search: &mut Search, budget: &Budget) -> Result<Vec<Lit>, Stop> {
        let Products { linearization, refinement, .. } = self;
        let soft =
            search.goal.soft.iter().map(|&(formula, weight)| (search.smt.literal(formula), weight));
        let mut costs = MaxSmt::new(soft.collect());
        let outcome = linearization.linearize(search.smt, budget).and_then(|()| {
            match refinement.is_empty() && linearization.unsplit.is_empty() {
                true => search.by_splitting(linearization, &mut costs, budget),
                false => search.by_lemmas(linearization, refinement, &mut costs, budget),
            }
        });
        costs.release(search.smt);
        // Should a point inside the domains ever fail the evaluation, nothing is proved.
        if costs.best() == search.goal.cost() { outcome } else { outcome.and(Err(Stop::Exhausted)) }
    }

    /// By coverings: one model, or the assumptions that rule out any.
    pub fn cover(
        &mut self,
        smt: &mut Smt,
        question: &Question,
        budget: &Budget,
    ) -> Result<Covered, Stop> {
        self.coverings.search(smt, question, budget)
    }

    /// The assumptions that keep a search inside the current domains.
    pub fn confine(&mut self, smt: &mut Smt, budget: &Budget) -> Result<Vec<Lit>, Stop> {
        self.linearization.linearize(smt, budget)?;
        let bounds = self.linearization.artificial_bounds(smt);
        Ok(bounds.iter().map(|bound| bound.lit).chain(self.linearization.active()).collect())
    }
}
