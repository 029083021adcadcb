//! Integer solutions of conjunctions.

use std::collections::BTreeMap;

use crate::arith::{Constraint, Rational, Var};
use crate::budget::{Budget, Stop};
use crate::solver::Engine;

/// A point that needs more than this is rarely worth having.
const POINT_WORK: u64 = 60_000;
const WORK_PER_CONSTRAINT: u64 = 3_000;
const MAX_ENLARGEMENTS: u64 = 8;

/// Values for the variables that occur. `None` does not mean that there are none.
pub(in crate::prove) fn find_point<'a>(
    constraints: impl IntoIterator<Item = &'a Constraint> + Clone,
    budget: &Budget,
) -> Result<Option<BTreeMap<Var, Rational>>, Stop> {
    let mut engine = Engine::default();
    engine.max_enlargements = Some(MAX_ENLARGEMENTS);
    let mut numbers: BTreeMap<Var, Var> = BTreeMap::new();
    for var in constraints.clone().into_iter().flat_map(Constraint::vars) {
        numbers.entry(var).or_insert_with(|| engine.new_var(true));
    }
    let mut work = POINT_WORK;
    for constraint in constraints {
        let formula = engine.terms().constraint(&constraint.rename(|var| numbers[&var]));
        engine.assert(formula);
        work += WORK_PER_CONSTRAINT;
    }
    let model = engine.solve(&[], &budget.portion(work)).model();
    budget.spend(0)?;
    Ok(model.map(|model| {
        numbers.iter().map(|(&var, own)| (var, model.point()[own.index()].clone())).collect()
    }))
}
