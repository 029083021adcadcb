//! Projects a conjunction over integers and reals.

use super::fact::Fact;
use crate::arith::{Constraint, Poly, Rational, Var};
use crate::budget::{Budget, Stop};
use crate::solver::projection::{Inequality, Literal, project, project_reals};

pub(super) struct Shadow {
    pub facts: Vec<Fact>,
    /// False if it depends on the point's own values, so that there may be no end of such shadows.
    pub is_general: bool,
}

/// Facts about the variables from `first_kept` on. They hold at the point, as the given ones must,
/// and each of their solutions extends to one of those. Flags are passed on.
pub(super) fn shadow(
    facts: Vec<Fact>,
    point: &[Rational],
    first_kept: usize,
    is_integer: impl Fn(Var) -> bool,
    budget: &Budget,
) -> Result<Shadow, Stop> {
    let is_doomed = |var: Var| var.index() < first_kept;
    let mut shadow = Shadow { facts: Vec::new(), is_general: true };
    let (mut bounds, mut literals) = (Vec::new(), Vec::new());
    for fact in facts {
        match fact {
            Fact::Bound(bound) => bounds.push(bound),
            Fact::Remainder(own) if own.poly.vars().any(is_doomed) => {
                literals.push(Literal::remainder(&own.poly, own.modulus, own.limit))
            }
            kept => shadow.facts.push(kept),
        }
    }
    let reals = (0..first_kept).map(Var::new).filter(|&var| !is_integer(var));
    for Inequality { poly, strict } in project_reals(bounds, reals, point, budget)? {
        if poly.vars().all(&is_integer) {
            let round = if strict { Constraint::positive } else { Constraint::non_negative };
            literals.push(Literal::Compare(round(poly)));
            continue;
        }
        // No fact can round a real that is kept, so the integers beside it must not fall.
        let doomed = poly.terms().iter().filter(|term| term.0.vars().any(is_doomed));
        let doomed = Poly::from_terms(doomed.cloned().collect(), Rational::ZERO);
        let surplus = &doomed - &doomed.evaluate(point).into();
        shadow.is_general &= surplus.is_zero();
        shadow.facts.push(Fact::Bound(Inequality::new(&poly - &surplus, strict)));
        literals.push(Literal::non_negative(surplus));
    }
    let literals = project(literals, point.to_vec(), first_kept, budget)?;
    shadow.facts.extend(literals.into_iter().flat_map(Fact::of));
    Ok(shadow)
}
