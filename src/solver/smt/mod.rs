//! SMT over linear integer and real arithmetic: the SAT core, its theories, and the clause form of
//! formulas. Products are opaque here, so a model is one of the linear abstraction.
//!
//! `maxsmt` and `omt` optimize over it. Both report each better model as they find it, so a spent
//! budget loses nothing.

mod encode;
mod encoding;
mod maxsmt;
mod omt;
mod relaxation;
mod weights;

use rustc_hash::FxHashMap;

use super::formula::{Assignment, Terms};
use super::linear::{Arithmetic, IntegerSearch, IntegerStep, Side};
use super::sat::{Answer, Lit, Sat};
use crate::arith::{Monomial, Poly, Rational, Var};
use crate::budget::{Budget, Stop};
use encoding::Encoding;
pub(crate) use maxsmt::MaxSmt;
pub(crate) use omt::{Optimum, minimize};
use weights::WeightLimits;

#[derive(Default)]
pub(crate) struct Smt {
    pub terms: Terms,
    sat: Sat<(WeightLimits, Arithmetic)>,
    encoding: Encoding,
    integers: IntegerSearch,
    /// Products that have appeared in atoms, for `nonlinear` to take.
    pub new_products: Vec<Monomial>,
    /// The values of the last satisfiable check.
    point: Vec<Rational>,
    products: FxHashMap<Monomial, Rational>,
    /// The work of the searches over pseudo-Boolean constraints: in all, and up to the last relaxation.
    searched: u64,
    relaxed_at: u64,
}

impl Smt {
    pub fn arithmetic(&mut self) -> &mut Arithmetic {
        &mut self.sat.theory.1
    }

    pub fn is_integer(&self, var: Var) -> bool {
        self.sat.theory.1.is_integer(var)
    }

    pub fn fresh_lit(&mut self) -> Lit {
        self.sat.new_var().lit(true)
    }

    pub fn add_clause(&mut self, clause: &[Lit]) {
        self.sat.add_clause(clause);
    }

    pub fn prefer(&mut self, lit: Lit) {
        self.sat.prefer(lit);
    }

    /// Whether the last satisfiable check made `lit` true.
    pub fn is_true(&self, lit: Lit) -> bool {
        self.sat.trail().is_true(lit)
    }

    /// Leaves the arithmetic with the bounds that hold in every model.
    pub fn settle(&mut self, budget: &Budget) -> Result<(), Stop> {
        self.sat.settle(budget)
    }

    /// A literal that, when true, keeps the total weight of the false `goals` at or below `limit`.
    pub fn limit_violations(&mut self, goals: &[(Lit, u64)], limit: u64) -> Lit {
        self.sat.backtrack(0);
        let guard = self.fresh_lit();
        goals.iter().for_each(|goal| self.prefer(goal.0));
        let violations = goals.iter().map(|&(lit, weight)| (!lit, weight));
        let (certain, open): (Vec<_>, _) = violations.partition(|entry| self.is_true(entry.0));
        match limit.checked_sub(certain.iter().map(|entry| entry.1).sum()) {
            Some(room) => self.sat.theory.0.add(guard, open, room),
            None => self.add_clause(&[!guard]),
        }
        guard
    }

    /// A literal that implies `poly >= 0`. The formula is made to rely on it.
    pub fn non_negative(&mut self, poly: &Poly) -> Lit {
        if let Some(value) = poly.as_constant() {
            return self.constant(!value.is_negative());
        }
        let lit = self.atom(poly);
        self.need(lit);
        lit
    }

    /// A literal that implies `poly < 0`.
    pub fn negative(&mut self, poly: &Poly) -> Lit {
        if let Some(value) = poly.as_constant() {
            return self.constant(value.is_negative());
        }
        let lit = !self.atom(poly);
        self.need(lit);
        lit
    }

    fn atom(&mut self, poly: &Poly) -> Lit {
        let arithmetic = &mut self.sat.theory.1;
        self.new_products.extend(poly.products().filter(|m| !arithmetic.system.knows(m)).cloned());
        let (key, positive) = arithmetic.atom_key(poly);
        let var = arithmetic.find_atom(&key).unwrap_or_else(|| {
            let var = self.sat.new_var();
            for clause in self.arithmetic().add_atom(key, var).into_iter().flatten() {
                self.sat.add_hint(&clause);
            }
            var
        });
        var.lit(positive)
    }

    fn need(&mut self, lit: Lit) {
        // A literal that is true already has to be assigned again for the simplex to hear of it.
        if self.arithmetic().need(lit) && self.is_true(lit) {
            let level = self.sat.trail().level_of(lit);
            if level > 0 {
                self.sat.backtrack(level - 1);
            }
        }
    }

    pub fn check(&mut self, assumptions: &[Lit], budget: &Budget) -> Result<Answer, Stop> {
        self.check_with(assumptions, budget, |_| Ok(()))
    }

    /// Like [`check`](Self::check), but `adjust` may move the simplex's point within its bounds
    /// each time before the integers are looked at.
    pub fn check_with(
        &mut self,
        assumptions: &[Lit],
        budget: &Budget,
        mut adjust: impl FnMut(&mut Arithmetic) -> Result<(), Stop>,
    ) -> Result<Answer, Stop> {
        self.sat.assume(assumptions);
        loop {
            if let unsat @ Answer::Unsat(_) = self.search(assumptions.len(), budget)? {
                return Ok(unsat);
            }
            adjust(self.arithmetic())?;
            match self.integers.step(&self.sat.theory.1, budget)? {
                IntegerStep::Point(values) => {
                    self.point = vec![Rational::ZERO; self.sat.theory.1.var_count()];
                    self.products.clear();
                    for (monomial, value) in values {
                        match monomial.as_var() {
                            Some(var) => self.point[var.index()] = value,
                            None => drop(self.products.insert(monomial, value)),
                        }
                    }
                    // Callers evaluate all formulas there, and long numbers make that dear.
                    let _ = budget.spend(self.terms.len() * (self.longest_value() - 1));
                    return Ok(Answer::Sat);
                }
                IntegerStep::Branch(poly) => {
                    let first = self.non_negative(&poly);
                    self.need(!first);
                    self.sat.branch(first);
                }
                IntegerStep::Lemma(reasons, poly) => {
                    let conclusion = self.non_negative(&poly);
                    let clause: Vec<Lit> =
                        reasons.iter().map(|&lit| !lit).chain([conclusion]).collect();
                    self.sat.add_clause(&clause);
                }
            }
        }
    }

    /// The values of the last satisfiable check, by variable.
    pub fn point(&self) -> &[Rational] {
        &self.point
    }

    /// The most work that an operation on one of them takes.
    pub fn longest_value(&self) -> usize {
        self.point.iter().map(Rational::cost).max().unwrap_or(1)
    }

    /// The value there, with each product read from its own column.
    pub fn abstract_value(&self, poly: &Poly) -> Rational {
        let value = |monomial: &Monomial| match monomial.as_var() {
            Some(var) => self.point.get(var.index()),
            None => self.products.get(monomial),
        };
        poly.terms().iter().fold(poly.constant().clone(), |sum, (monomial, factor)| {
            value(monomial).map_or_else(|| sum.clone(), |value| sum.plus_product(factor, value))
        })
    }

    /// A bound that holds in every model.
    pub fn permanent_bound(&self, var: Var, side: Side) -> Option<Rational> {
        self.sat.theory.1.permanent_bound(var, side)
    }

    /// Evaluates all formulas at the point of the last satisfiable check.
    pub fn model(&self) -> Assignment {
        self.model_at(self.point.clone())
    }

    /// The same, with that check's Boolean variables and another point.
    pub fn model_at(&self, point: Vec<Rational>) -> Assignment {
        self.terms.evaluate(point, |node| self.choice(node))
    }
}
