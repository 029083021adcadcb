//! Loops taken `n` times in one step (Frohn, "A calculus for modular loop acceleration").

use std::collections::BTreeMap;

use crate::arith::{Constraint, Poly, Rational, Var};
use crate::program::Transition;

/// The state after `n` rounds, where the choices stay the same.
pub(super) struct ClosedForm {
    pub values: Vec<(Var, Poly)>,
    /// What the form demands of the first state.
    premises: Vec<Constraint>,
    n: Var,
}

/// `poly(0) + ... + poly(n - 1)`, from Newton's forward differences.
fn sum_below(poly: &Poly, n: Var) -> Option<Poly> {
    let (mut sum, mut difference, mut binomial) = (Poly::ZERO, poly.clone(), Poly::from(n));
    for order in 1.. {
        sum = &sum + &difference.replace(n, &Poly::ZERO)?.checked_mul(&binomial)?;
        difference = forward_difference(&difference, n)?;
        if difference.is_zero() {
            break;
        }
        binomial = binomial
            .checked_mul(&Poly::from(n).plus(-order))?
            .scaled(&Rational::from(order + 1).recip());
    }
    Some(sum)
}

fn forward_difference(poly: &Poly, n: Var) -> Option<Poly> {
    Some(&poly.replace(n, &Poly::from(n).plus(1))? - poly)
}

impl ClosedForm {
    /// For updates that add to a variable or overwrite it, in some order of dependence.
    pub fn of(body: &Transition, width: usize) -> Option<ClosedForm> {
        let n = Var::new(width + body.choices);
        let (mut values, mut premises): (BTreeMap<Var, Poly>, _) = (BTreeMap::new(), Vec::new());
        let mut open: Vec<&(Var, Poly)> = body.updates.iter().collect();
        while !open.is_empty() {
            let ready = |(var, update): &&(Var, Poly)| {
                update
                    .vars()
                    .all(|v| v == *var || values.contains_key(&v) || body.update(v).is_none())
            };
            let (var, update) = open.remove(open.iter().position(ready)?);
            let (own, increment) = (Poly::from(*var), update - &Poly::from(*var));
            let value = if !increment.mentions(*var) {
                &own + &sum_below(&increment.substitute(|v| values.get(&v))?, n)?
            } else if !update.mentions(*var) {
                // This is right from round 1 on, and the premise makes it so for round 0.
                let value =
                    update.substitute(|v| values.get(&v))?.replace(n, &Poly::from(n).plus(-1))?;
                premises.push(Constraint::zero(&value.replace(n, &Poly::ZERO)? - &own));
                value
            } else {
                return None;
            };
            values.insert(*var, value);
        }
        Some(ClosedForm { values: values.into_iter().collect(), premises, n })
    }

    /// A guard under which the body's holds in all `n` rounds. Where a constraint may rise or fall,
    /// it does as at `point`, which has the state and the choices.
    pub fn guard(&self, body: &Transition, point: &[Rational]) -> Option<Vec<Constraint>> {
        let (n, mut guard) = (self.n, self.premises.clone());
        let value = |var: Var| {
            self.values
                .binary_search_by_key(&var, |entry| entry.0)
                .ok()
                .map(|at| &self.values[at].1)
        };
        let first = |poly: &Poly| poly.replace(n, &Poly::ZERO);
        let last = |poly: &Poly| poly.replace(n, &Poly::from(n).plus(-1));
        for constraint in &body.guard {
            let course = constraint.poly().substitute(value)?;
            if constraint.is_equation() {
                guard.extend(course.by_powers_of(n).into_iter().map(Constraint::zero));
                continue;
            }
            let slope = forward_difference(&course, n)?;
            let bend = forward_difference(&slope, n)?;
            if bend.mentions(n) {
                return None;
            }
            let rising = |poly: &Poly| Some(!first(poly)?.checked_evaluate(point)?.is_negative());
            let signed =
                |poly: Poly, up: bool| Constraint::non_negative(if up { poly } else { -poly });
            let (up, convex) = (rising(&slope)?, rising(&bend)?);
            guard.push(signed(if up == convex { first(&slope)? } else { last(&slope)? }, up));
            guard.push(signed(bend, convex));
            guard.push(Constraint::non_negative(if up { first(&course)? } else { last(&course)? }));
        }
        guard.retain(|constraint| !constraint.is_true());
        Some(guard)
    }
}
