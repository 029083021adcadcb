//! Making a loop deterministic, by taking each choice at one of its bounds.

use crate::arith::{Constraint, Poly, Var};
use crate::program::Transition;

/// A value for each choice. One without a bound that depends on the state stays a choice.
/// `None` if all do.
pub(super) fn at_bounds(
    transition: &Transition,
    width: usize,
    random: &mut fastrand::Rng,
) -> Option<Vec<Poly>> {
    let mut guard: Vec<Constraint> = transition.guard.clone();
    let mut values: Vec<Poly> =
        (0..transition.choices).map(|index| Var::new(width + index).into()).collect();
    let mut order: Vec<Var> = values.iter().filter_map(Poly::as_var).collect();
    random.shuffle(&mut order);
    let mut changed = false;
    for choice in order {
        let bound = |constraint: &Constraint| {
            let unit = constraint.poly().linear_coefficient(choice).filter(|c| c.is_unit())?;
            let value = Poly::from(choice).plus_scaled(&-unit, constraint.poly());
            let on_state = value.vars().any(|var| var.index() < width);
            on_state.then_some(value)
        };
        let Some(value) = random.choice(guard.iter().filter_map(bound).collect::<Vec<_>>()) else {
            continue;
        };
        for constraint in &mut guard {
            *constraint = constraint.substitute(|var| (var == choice).then_some(&value))?;
        }
        for other in &mut values {
            *other = other.replace(choice, &value)?;
        }
        changed = true;
    }
    changed.then_some(values)
}
