//! Linear consequences without some variables, by Gauss and by Fourier and Motzkin. The results
//! are candidates: they may be weaker than the exact projection.

use std::collections::BTreeSet;

use crate::arith::{Constraint, Monomial, Poly, Var};
use crate::budget::{Budget, Stop};
use crate::program::{Transition, merge_parallel};

/// Only the shortest bounds on each side of a variable are combined.
const MAX_BOUNDS: usize = 5;

pub(in crate::prove) fn project(
    mut constraints: Vec<Constraint>,
    keep: impl Fn(Var) -> bool,
    budget: &Budget,
) -> Result<Vec<Constraint>, Stop> {
    let unwanted = |monomial: &&Monomial| !monomial.as_var().is_some_and(&keep);
    let monomials = |constraint: &Constraint| -> Vec<Monomial> {
        constraint.poly().terms().iter().map(|term| &term.0).filter(unwanted).cloned().collect()
    };
    let mut done: Vec<Constraint> =
        constraints.extract_if(.., |c| monomials(c).is_empty()).collect();
    let in_equations: BTreeSet<Monomial> =
        constraints.iter().filter(|c| c.is_equation()).flat_map(monomials).collect();
    let all: BTreeSet<Monomial> = constraints.iter().flat_map(monomials).collect();
    for monomial in in_equations.iter().chain(all.difference(&in_equations)) {
        budget.spend(10 + 3 * constraints.len())?;
        let coefficient =
            |c: &Constraint| c.poly().coefficient(monomial).cloned().unwrap_or_default();
        let mut with: Vec<Constraint> =
            constraints.extract_if(.., |c| c.poly().coefficient(monomial).is_some()).collect();
        with.sort_by_key(|c| (!c.is_equation(), c.poly().terms().len()));
        let cancel = |c: &Constraint, by: &Constraint| {
            let factor = -(&coefficient(c) / &coefficient(by));
            Constraint::new(c.poly().plus_scaled(&factor, by.poly()), c.relation())
        };
        let before = constraints.len();
        match &with[..] {
            [equation, rest @ ..] if equation.is_equation() => {
                constraints.extend(rest.iter().map(|c| cancel(c, equation)))
            }
            _ => {
                let side = |lower: bool| {
                    with.iter()
                        .filter(move |c| coefficient(c).is_positive() == lower)
                        .take(MAX_BOUNDS)
                };
                constraints.extend(
                    side(true).flat_map(|low| side(false).map(move |high| cancel(low, high))),
                );
            }
        }
        budget.spend(30 * (constraints.len() - before))?;
    }
    done.append(&mut constraints);
    merge_parallel(&mut done);
    Ok(done)
}

/// What `premises` suggest about the wanted variables after the transition's updates.
pub(in crate::prove) fn image(
    transition: &Transition,
    premises: &[Constraint],
    width: usize,
    wanted: impl Fn(Var) -> bool,
    budget: &Budget,
) -> Result<Vec<Constraint>, Stop> {
    let shift = width + transition.choices;
    let old = |var: Var| {
        if transition.update(var).is_some() { Var::new(shift + var.index()) } else { var }
    };
    let mut constraints: Vec<Constraint> =
        premises.iter().map(|premise| premise.rename(old)).collect();
    let updates = transition.updates.iter().filter(|update| wanted(update.0));
    constraints.extend(
        updates.map(|(var, value)| Constraint::zero(&value.rename(old) - &Poly::from(*var))),
    );
    budget.spend(20 * constraints.len())?;
    project(constraints, |var| var.index() < width && wanted(var), budget)
}
