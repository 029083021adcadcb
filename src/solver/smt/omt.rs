//! Minimizing a linear objective: the simplex finds the best point of each assignment, and the next
//! search must beat it.

use super::Smt;
use crate::arith::Poly;
use crate::budget::{Budget, Stop};
use crate::solver::linear::Delta;
use crate::solver::sat::{Answer, Lit};

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Optimum {
    Infeasible,
    Unbounded,
    /// With an infinitesimal part, the value is approached but not reached.
    Least(Delta),
}

pub(crate) fn minimize(
    smt: &mut Smt,
    assumptions: &[Lit],
    objective: &Poly,
    budget: &Budget,
    on_model: &mut dyn FnMut(&Smt),
) -> Result<Optimum, Stop> {
    let (mut best, mut bounded) = (Optimum::Infeasible, assumptions.to_vec());
    loop {
        let mut least = None;
        let answer = smt.check_with(&bounded, budget, |arithmetic| {
            least = arithmetic.minimize(objective, budget)?;
            Ok(())
        })?;
        if answer != Answer::Sat {
            return Ok(best);
        }
        on_model(smt);
        // With one integer point, an unbounded relaxation is an unbounded problem.
        let Some(least) = least else { return Ok(Optimum::Unbounded) };
        // Only the cube test moves the point off the simplex's, and never where a real is bounded.
        let reached = least.epsilon.is_zero();
        let value = if reached { objective.evaluate(smt.point()).into() } else { least };
        let gain = &Poly::from(value.real.clone()) - objective;
        bounded.truncate(assumptions.len());
        bounded.push(if reached { smt.negative(&-gain) } else { smt.non_negative(&gain) });
        best = Optimum::Least(value);
    }
}
