//! One search, over formulas and polynomials. The public solver and the prover both drive it.

use rustc_hash::FxHashSet;

use crate::arith::{Monomial, Poly, Rational, Var};
use crate::budget::{Budget, Stop};
use crate::solver::formula::{Assignment, Formula, Node, Terms};
use crate::solver::nonlinear::{Counters, Covered, Goal, Method, Products, Question, Search};
use crate::solver::sat::{Answer, Lit};
use crate::solver::smt::Smt;
use crate::solver::term::{Extended, Range};

/// The work charged for encoding a node of a formula.
const NODE_WORK: usize = 40;
/// An irrational bound is rounded up at this decimal for the simplex.
const DECIMALS: u16 = 6;

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Outcome {
    /// No model costs less than the one found.
    Optimal,
    /// These assumptions contradict the hard formulas.
    Unsat(Vec<Formula>),
    Unknown(Stop),
}

pub(crate) struct Found {
    pub outcome: Outcome,
    /// The best model found, and the weight of the soft formulas that it violates.
    pub best: Option<(Assignment, u64)>,
}

impl Found {
    pub fn model(self) -> Option<Assignment> {
        self.best.map(|best| best.0)
    }
}

#[derive(Default)]
pub(crate) struct Engine {
    pub(super) smt: Smt,
    pub(super) products: Products,
    pub(super) hard: Vec<Formula>,
    pub(super) soft: Vec<(Formula, u64)>,
    /// How many of the hard formulas are in clause form, and how many nodes have been paid for.
    encoded: usize,
    charged: usize,
    /// After this many enlargements of the domains, a search gives up.
    pub max_enlargements: Option<u64>,
    pub counters: Counters,
}

/// The assumptions whose literals are in a core.
fn blamed(assumptions: &[Formula], lits: &[Lit], core: &[Lit]) -> Vec<Formula> {
    assumptions.iter().zip(lits).filter(|own| core.contains(own.1)).map(|own| *own.0).collect()
}

impl Engine {
    pub fn new(method: Method) -> Engine {
        Engine { products: Products::new(method), ..Engine::default() }
    }

    /// Whether no formula that a search has seen so far has a product.
    pub fn is_linear(&self) -> bool {
        self.products.is_empty() && self.smt.new_products.is_empty()
    }

    pub fn is_integer(&self, var: Var) -> bool {
        self.smt.is_integer(var)
    }

    /// Whether the hard formulas or the `others` may need one of the `formulas` to be true.
    pub fn relies_on(&self, formulas: &[Formula], others: impl Iterator<Item = Formula>) -> bool {
        let support = self.support(others);
        formulas.iter().any(|formula| support.contains(formula))
    }

    /// Every formula that the hard ones or the `others` may need to be true.
    pub fn support(&self, others: impl Iterator<Item = Formula>) -> FxHashSet<Formula> {
        self.smt.terms.support(self.hard.iter().copied().chain(others))
    }

    /// The atoms and Boolean variables by which a model satisfies the hard formulas, and those of
    /// the `others` that it does.
    pub fn leaves(&self, model: &Assignment, others: &[Formula]) -> Vec<Formula> {
        let all = self.hard.iter().chain(others).copied();
        let met = all.filter(|&formula| model.knows(formula) && model.holds(formula));
        self.smt.terms.implicant_leaves(met, |formula| model.holds(formula))
    }

    pub fn terms(&mut self) -> &mut Terms {
        &mut self.smt.terms
    }

    pub fn new_var(&mut self, integer: bool) -> Var {
        self.smt.arithmetic().new_var(integer)
    }

    pub fn assert(&mut self, formula: Formula) {
        self.hard.push(formula);
    }

    /// The total weight must fit in 64 bits.
    pub fn assert_soft(&mut self, formula: Formula, weight: u64) {
        self.soft.push((formula, weight));
    }

    /// Pays for the formulas built since the last time.
    pub fn charge(&mut self, budget: &Budget) -> Result<(), Stop> {
        let nodes = self.smt.terms.len();
        budget.spend(NODE_WORK * (nodes - std::mem::replace(&mut self.charged, nodes)))
    }

    pub(super) fn encode(
        &mut self,
        assumptions: &[Formula],
        budget: &Budget,
    ) -> Result<Vec<Lit>, Stop> {
        self.charge(budget)?;
        while let Some(&formula) = self.hard.get(self.encoded) {
            self.smt.assert(None, formula);
            if let Some((var, values)) = self.smt.terms.finite_domain(formula) {
                self.products.restrict(var, values);
            }
            self.encoded += 1;
            budget.spend(NODE_WORK)?;
        }
        Ok(assumptions.iter().map(|&formula| self.smt.literal(formula)).collect())
    }

    /// Looks for the model of the hard formulas and the assumptions that violates the least weight
    /// of soft ones. Every model has been evaluated on those formulas, products and all.
    pub fn solve(&mut self, assumptions: &[Formula], budget: &Budget) -> Found {
        self.optimize(&self.soft.clone(), assumptions, budget)
    }

    /// Like [`solve`](Self::solve), with these soft formulas in place of the asserted ones.
    pub fn optimize(
        &mut self,
        soft: &[(Formula, u64)],
        assumptions: &[Formula],
        budget: &Budget,
    ) -> Found {
        let lits = match self.encode(assumptions, budget) {
            Ok(lits) => lits,
            Err(stop) => return Found { outcome: Outcome::Unknown(stop), best: None },
        };
        let hard = [&self.hard, assumptions].concat();
        let mut search = Search {
            smt: &mut self.smt,
            counters: &mut self.counters,
            goal: Goal { hard: &hard, soft, best: None },
            assumptions: &lits,
            max_enlargements: self.max_enlargements.unwrap_or(u64::MAX),
        };
        let outcome = match self.products.search(&mut search, budget) {
            Ok(_) if search.goal.best.is_some() => Outcome::Optimal,
            Ok(core) => Outcome::Unsat(blamed(assumptions, &lits, &core)),
            Err(stop) => Outcome::Unknown(stop),
        };
        Found { outcome, best: search.goal.best }
    }

    /// For many small questions: a point of the hard formulas and the assumptions, or the assumptions
    /// that are to blame. Without products, nothing is evaluated at the point. Each variable that
    /// `switches` pairs with a Boolean one is 1 there if that is true, and otherwise 0.
    pub fn probe(
        &mut self,
        assumptions: &[Formula],
        switches: &[Option<Formula>],
        budget: &Budget,
    ) -> Result<Result<Vec<Rational>, Vec<Formula>>, Stop> {
        let values = |point: &[Rational], choice: &dyn Fn(usize) -> bool| {
            let value = |(value, switch): (&Rational, &Option<Formula>)| match switch {
                Some(switch) => i64::from(choice(switch.node())).into(),
                None => value.clone(),
            };
            point.iter().zip(switches).map(value).collect()
        };
        self.encode(&[], budget)?;
        budget.spend(assumptions.len())?;
        let lits: Vec<Lit> = assumptions.iter().map(|&own| self.smt.assumption(own)).collect();
        if self.is_linear() {
            return Ok(match self.smt.check(&lits, budget)? {
                Answer::Sat => Ok(values(self.smt.point(), &|node| self.smt.choice(node))),
                Answer::Unsat(core) => Err(blamed(assumptions, &lits, &core)),
            });
        }
        let found = self.optimize(&[], assumptions, budget);
        match (found.best, found.outcome) {
            (Some((model, _)), _) => Ok(Ok(values(model.point(), &|node| model.choice(node)))),
            (None, Outcome::Unsat(core)) => Ok(Err(core)),
            (None, Outcome::Unknown(stop)) => Err(stop),
            (None, Outcome::Optimal) => unreachable!("an optimum has a model"),
        }
    }

    /// Whether the hard formulas or these have a product.
    pub fn has_products(&mut self, formulas: &[Formula], budget: &Budget) -> Result<bool, Stop> {
        self.encode(formulas, budget).map(|_| !self.is_linear())
    }

    /// Whether some product has two real factors, which case splitting cannot make linear exactly.
    pub fn has_real_products(&self) -> bool {
        let is_real = |product: &Monomial| {
            product.factors().filter(|own| !self.is_integer(own.0)).map(|own| own.1).sum::<u32>()
                > 1
        };
        (0..self.smt.terms.len()).any(|index| {
            matches!(self.smt.terms.node(index), Node::NonNegative(poly) if poly.products().any(is_real))
        })
    }

    /// That the cost is less than `limit`, or if that is irrational, than a number a little above it.
    pub(super) fn below(&mut self, cost: &Poly, limit: &Extended) -> Formula {
        let room = |number: &Rational| &Poly::from(number.clone()) - cost;
        match limit {
            Extended::JustAbove(number) => self.terms().non_negative(room(number)),
            Extended::Irrational(number, _) => self.terms().positive(room(
                &(&number.truncated(DECIMALS) + &Rational::from(10).pow(DECIMALS.into()).recip()),
            )),
            other => other
                .finite()
                .map_or(Formula::constant(*other == Extended::PositiveInfinity), |number| {
                    self.terms().positive(room(number))
                }),
        }
    }

    /// By coverings: a model of the hard formulas and the assumptions, with a linear cost in a range
    /// if there is one, and the cost that models like it reach or approach. Without one, the
    /// assumptions that are to blame.
    pub(super) fn cover(
        &mut self,
        assumptions: &[Formula],
        objective: Option<(&Poly, &Range)>,
        budget: &Budget,
    ) -> Result<Result<(Assignment, Extended), Vec<Formula>>, Stop> {
        // The simplex alone can discard a branch whose abstraction is too costly.
        let limit = objective.map(|(cost, range)| self.below(cost, &range.high));
        let lits = self.encode(&[assumptions, limit.as_slice()].concat(), budget)?;
        let formulas = [&self.hard, assumptions].concat();
        let question = Question { formulas: &formulas, assumptions: &lits, objective };
        Ok(match self.products.cover(&mut self.smt, &question, budget)? {
            Covered::Model(model, reach) => Ok((model, reach)),
            Covered::Empty(core) => Err(blamed(assumptions, &lits, &core)),
        })
    }
}
