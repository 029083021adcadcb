//! Constraints that share variables, made ready for a search: without the variables that an equation
//! defines, and with good orders of the rest.

use std::collections::BTreeSet;

use itertools::Itertools;

use crate::arith::{Poly, Rational, Var};
use crate::budget::{Budget, Stop};
use crate::solver::formula::{Formula, Sign};

/// So many orders are searched in turns. Which is best cannot be told, and the gap is often vast.
const MAX_ORDERS: usize = 6;

#[derive(Clone)]
pub(super) struct Constraint {
    pub poly: Poly,
    pub sign: Sign,
    /// The atoms that it follows from.
    pub origins: BTreeSet<Formula>,
}

#[derive(Clone, Default)]
pub(super) struct System {
    pub constraints: Vec<Constraint>,
    /// All that it had at first.
    pub vars: BTreeSet<Var>,
    /// Each with an equation that is linear in it, and has only variables that are eliminated later, or never.
    pub eliminated: Vec<(Var, Poly)>,
    /// The variable to minimize. It is never eliminated.
    pub objective: Option<Var>,
}

impl Constraint {
    pub fn holds(&self, point: &[Rational]) -> bool {
        let value = self.poly.evaluate(point);
        match self.sign {
            Sign::Zero => value.is_zero(),
            Sign::NonNegative => !value.is_negative(),
            Sign::Positive => value.is_positive(),
        }
    }
}

impl System {
    /// For one variable: its highest power, the highest degree of a term with it, and how many there are.
    fn difficulty(&self, var: Var) -> (u32, u32, usize) {
        let terms = self.constraints.iter().flat_map(|constraint| constraint.poly.terms());
        let powers = terms.filter_map(|(monomial, _)| {
            Some((monomial.factors().find(|factor| factor.0 == var)?.1, monomial.degree()))
        });
        powers.fold((0, 0, 0), |most, (power, degree)| {
            (most.0.max(power), most.1.max(degree), most.2 + 1)
        })
    }

    /// Puts in for each variable that an equation defines. Returns a constraint that has become false.
    pub fn eliminate(&mut self, budget: &Budget) -> Result<Option<Constraint>, Stop> {
        loop {
            let is_constant = |constraint: &Constraint| constraint.poly.as_constant().is_some();
            if let Some(absurd) =
                self.constraints.iter().find(|own| is_constant(own) && !own.holds(&[]))
            {
                return Ok(Some(absurd.clone()));
            }
            self.constraints.retain(|constraint| !is_constant(constraint));
            let size: usize = self.constraints.iter().map(|own| own.poly.terms().len()).sum();
            budget.spend(size * self.vars.len())?;
            let equations = self.constraints.iter().filter(|own| own.sign == Sign::Zero);
            let candidates = equations.flat_map(|equation| {
                let vars = equation.poly.terms().iter().filter_map(|term| term.0.as_var());
                let defined = |var: &Var| equation.poly.linear_coefficient(*var).is_some();
                vars.filter(defined).map(move |var| (var, equation))
            });
            let best =
                candidates.filter(|own| Some(own.0) != self.objective).min_by_key(|(var, own)| {
                    (own.poly.degree(), own.poly.terms().len(), self.difficulty(*var))
                });
            let Some((var, equation)) = best else { break };
            let Some(constraints) = self.without(var, equation, budget)? else { break };
            self.eliminated.push((var, equation.poly.clone()));
            self.constraints = constraints;
        }
        // Equations and short constraints come first, so that coverings are made of them.
        self.constraints.sort_by_key(|own| (own.poly.degree(), own.poly.terms().len()));
        Ok(None)
    }

    /// The constraints with the variable replaced, unless they would be too large.
    fn without(
        &self,
        var: Var,
        equation: &Constraint,
        budget: &Budget,
    ) -> Result<Option<Vec<Constraint>>, Stop> {
        let slope = equation.poly.linear_coefficient(var).expect("the equation defines it");
        let value = Poly::from(var).plus_scaled(&-slope.recip(), &equation.poly);
        let mut constraints = self.constraints.clone();
        for constraint in constraints.iter_mut().filter(|own| own.poly.mentions(var)) {
            // By Horner's rule, so that each product is paid for before the next.
            let mut sum = Poly::ZERO;
            for part in constraint.poly.by_powers_of(var).iter().rev() {
                budget.spend(
                    10 + sum.terms().len() * value.terms().len() * (20 + sum.bits() as usize / 4),
                )?;
                let Some(product) = sum.checked_mul(&value) else { return Ok(None) };
                sum = &product + part;
            }
            constraint.poly = sum;
            constraint.origins.extend(&equation.origins);
        }
        Ok(Some(constraints))
    }

    /// The best first. By Brown's heuristic, the easiest variable is projected first, and so gets its value last.
    pub fn orders(&self) -> Vec<Vec<Var>> {
        let stays = |var: &Var| {
            Some(*var) != self.objective && self.eliminated.iter().all(|own| own.0 != *var)
        };
        let (mut free, unused): (Vec<Var>, Vec<Var>) =
            self.vars.iter().copied().filter(stays).partition(|&var| self.difficulty(var).2 > 0);
        free.sort_by_cached_key(|&var| std::cmp::Reverse(self.difficulty(var)));
        let mut random = fastrand::Rng::with_seed(0);
        let orders: Vec<Vec<Var>> = match free.len() {
            count @ ..=3 => free.iter().copied().permutations(count).collect(),
            _ => {
                let shuffled = std::iter::repeat_with(|| {
                    let mut order = free.clone();
                    random.shuffle(&mut order);
                    order
                });
                let plain = [free.clone(), free.iter().copied().sorted().collect()];
                plain.into_iter().chain(shuffled).unique().take(MAX_ORDERS).collect()
            }
        };
        let whole = |order: Vec<Var>| self.objective.into_iter().chain(order).chain(unused.clone());
        orders.into_iter().map(|order| whole(order).collect()).collect()
    }
}
