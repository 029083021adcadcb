//! Model-based projection for integer arithmetic (Komuravelli, Gurfinkel and Chaki, "SMT-based model
//! checking for recursive programs"): the one case of Cooper's elimination that a given point is in.

mod literal;
mod real;
#[cfg(test)]
mod tests;

use rustc_hash::FxHashSet;

use crate::arith::{Constraint, Poly, Rational, Var};
use crate::budget::{Budget, Stop};
pub(crate) use literal::{Literal, Remainder, modulo};
pub(crate) use real::{Inequality, project_reals};

/// The work charged for each term of a literal that is written.
const TERM_WORK: usize = 12;

/// Literals over the variables from `first_kept` on. They hold at the point, as the given ones must,
/// and each of their solutions extends to one of those. Without products, all points together give
/// finitely many results. The factors of a product keep their values.
pub(crate) fn project(
    literals: Vec<Literal>,
    point: Vec<Rational>,
    first_kept: usize,
    budget: &Budget,
) -> Result<Vec<Literal>, Stop> {
    let users = vec![Vec::new(); first_kept];
    let mut system = Projection { literals: Vec::new(), users, point, budget };
    for literal in with_equations(system.linear(literals)) {
        system.add(literal)?;
    }
    // Equations with a unit coefficient lose nothing and leave no remainder, so they go first.
    let mut next = 0;
    while let Some(literal) = system.literals.get(next) {
        let equation =
            literal.as_ref().and_then(Literal::as_constraint).filter(|c| c.is_equation());
        let units = equation.iter().flat_map(|c| c.poly().terms()).filter(|term| term.1.is_unit());
        let doomed = units.filter_map(|term| term.0.as_var()).filter(|v| v.index() < first_kept);
        if let Some(var) = doomed.min_by_key(|var| system.users[var.index()].len()) {
            system.eliminate(var)?;
        }
        next += 1;
    }
    let mut order: Vec<usize> = (0..first_kept).filter(|&v| !system.users[v].is_empty()).collect();
    order.sort_by_cached_key(|&var| (!system.is_in_equation(var), system.users[var].len()));
    for var in order {
        system.eliminate(Var::new(var))?;
    }
    Ok(with_equations(system.literals.into_iter().flatten().collect()))
}

/// Without repetitions, and with an equation for each pair of bounds that meet.
fn with_equations(mut literals: Vec<Literal>) -> Vec<Literal> {
    literals.sort_unstable();
    literals.dedup();
    let bounds = || literals.iter().filter_map(Literal::as_constraint).filter(|c| !c.is_equation());
    let known: FxHashSet<&Poly> = bounds().map(Constraint::poly).collect();
    let joined = |literal: &Literal| match literal {
        Literal::Compare(bound) if !bound.is_equation() && known.contains(&-bound.poly()) => {
            let is_first = bound.poly().terms().first().is_some_and(|term| term.1.is_positive());
            is_first.then(|| Literal::Compare(Constraint::zero(bound.poly().clone())))
        }
        _ => Some(literal.clone()),
    };
    literals.iter().filter_map(joined).collect()
}

struct Projection<'a> {
    literals: Vec<Option<Literal>>,
    /// For each variable that is to go, the literals that have it.
    users: Vec<Vec<usize>>,
    point: Vec<Rational>,
    budget: &'a Budget,
}

fn coefficient(poly: &Poly, var: Var) -> &Rational {
    poly.linear_coefficient(var).expect("the literal has the variable")
}

/// `poly`, with the variable replaced by the root of `zero`.
fn at_root(poly: &Poly, var: Var, zero: &Poly) -> Poly {
    poly.plus_scaled(&-(coefficient(poly, var) / coefficient(zero, var)), zero)
}

impl Projection<'_> {
    /// Fixes each product and each remainder at its value.
    fn linear(&self, literals: Vec<Literal>) -> Vec<Literal> {
        let offset = |poly: &Poly| poly - &poly.evaluate(&self.point).into();
        let mut all = Vec::with_capacity(literals.len());
        for literal in literals {
            if literal.poly().is_linear() && literal.as_constraint().is_some() {
                all.push(literal);
                continue;
            }
            let mut poly = literal.poly().clone();
            for (product, factor) in literal.poly().terms().iter().filter(|t| t.0.degree() > 1) {
                poly = poly.plus_scaled(&-factor, &offset(&product.clone().into()));
                let fixed = product.vars().map(|var| Constraint::zero(offset(&var.into())));
                all.extend(fixed.map(Literal::Compare));
            }
            all.push(match &literal {
                Literal::Compare(own) => Literal::Compare(Constraint::new(poly, own.relation())),
                Literal::Remainder(own) => Literal::multiple(offset(&poly), &own.modulus),
            });
        }
        all
    }

    fn add(&mut self, literal: Literal) -> Result<(), Stop> {
        debug_assert!(literal.holds_at(&self.point));
        let work: usize = literal.poly().terms().iter().map(|term| term.1.cost()).sum();
        if !literal.is_true() {
            for var in literal.poly().vars() {
                if let Some(users) = self.users.get_mut(var.index()) {
                    users.push(self.literals.len());
                }
            }
            self.literals.push(Some(literal));
        }
        self.budget.spend(TERM_WORK * (1 + work))
    }

    fn is_in_equation(&self, var: usize) -> bool {
        let users = self.users[var].iter().filter_map(|&at| self.literals[at].as_ref());
        users.filter_map(Literal::as_constraint).any(Constraint::is_equation)
    }

    fn eliminate(&mut self, var: Var) -> Result<(), Stop> {
        let users = std::mem::take(&mut self.users[var.index()]);
        let own: Vec<Literal> = users.iter().filter_map(|&at| self.literals[at].take()).collect();
        let equations = own.iter().filter_map(Literal::as_constraint).filter(|c| c.is_equation());
        let simplest = equations
            .map(Constraint::poly)
            .min_by_key(|poly| (coefficient(poly, var).abs(), poly.terms().len()));
        let Some(zero) = simplest else {
            let bounds = self.without_remainders(var, own)?;
            return self.resolve(var, bounds);
        };
        self.add_integrality(var, zero)?;
        for literal in &own {
            let poly = at_root(literal.poly(), var, zero);
            self.add(match literal {
                Literal::Compare(own) => Literal::Compare(Constraint::new(poly, own.relation())),
                Literal::Remainder(own) => Literal::multiple(poly, &own.modulus),
            })?;
        }
        Ok(())
    }

    /// Demands that the root of `zero` is an integer.
    fn add_integrality(&mut self, var: Var, zero: &Poly) -> Result<(), Stop> {
        let factor = coefficient(zero, var);
        if factor.is_unit() { Ok(()) } else { self.add(Literal::multiple(zero.clone(), factor)) }
    }

    /// Keeps the variable in its class modulo all moduli, and lets it count the steps in that class.
    /// Returns its bounds.
    fn without_remainders(&mut self, var: Var, own: Vec<Literal>) -> Result<Vec<Poly>, Stop> {
        let period = own.iter().fold(Rational::ONE, |period, literal| match literal {
            Literal::Compare(_) => period,
            Literal::Remainder(own) => {
                let step = &own.modulus / &own.modulus.gcd(coefficient(&own.poly, var));
                &(&period * &step) / &period.gcd(&step)
            }
        });
        let value = &mut self.point[var.index()];
        let class = modulo(value, &period);
        *value = (&*value / &period).floor();
        let change = Poly::from(var).scaled(&(&period - &Rational::ONE)).with_constant(class);
        let mut bounds = Vec::new();
        for literal in own {
            let poly = literal.poly().plus_scaled(coefficient(literal.poly(), var), &change);
            match literal {
                Literal::Compare(_) => bounds.push(Constraint::non_negative(poly).poly().clone()),
                Literal::Remainder(own) => self.add(Literal::multiple(poly, &own.modulus))?,
            }
        }
        Ok(bounds)
    }

    /// Puts the variable at its tightest bound on the side that has fewer.
    fn resolve(&mut self, var: Var, bounds: Vec<Poly>) -> Result<(), Stop> {
        let (mut near, mut far): (Vec<Poly>, Vec<Poly>) =
            bounds.into_iter().partition(|poly| coefficient(poly, var).is_positive());
        if far.len() < near.len() {
            std::mem::swap(&mut near, &mut far);
        }
        let size = |poly: &Poly| coefficient(poly, var).abs();
        let distance = |poly: &&Poly| &poly.evaluate(&self.point) / &size(poly);
        let Some(tightest) = near.iter().min_by_key(distance) else { return Ok(()) };
        for other in &near {
            self.add(Literal::non_negative(at_root(other, var, tightest)))?;
        }
        let step = size(tightest);
        for other in &far {
            // Pugh's dark shadow: room for an integer whatever the remainders. It is exact for units.
            let room = &(&step - &Rational::ONE) * &(&size(other) - &Rational::ONE);
            let shadow = &at_root(other, var, tightest).scaled(&step) - &room.into();
            if !shadow.evaluate(&self.point).is_negative() {
                self.add(Literal::non_negative(shadow))?;
                continue;
            }
            let zero = tightest - &modulo(&tightest.evaluate(&self.point), &step).into();
            self.add_integrality(var, &zero)?;
            self.add(Literal::non_negative(at_root(other, var, &zero)))?;
        }
        Ok(())
    }
}
