//! The states along a witness, with their values.

use crate::arith::{Constraint, Poly, Rational};
use crate::certificate::{Id, State, Witness};
use crate::program::Location;

/// A step, and the state after it.
pub(super) struct Stage {
    pub transition: Id,
    pub location: Location,
    pub values: Vec<Rational>,
}

fn evaluate<'a>(
    polys: impl IntoIterator<Item = &'a Poly>,
    point: &[Rational],
) -> Option<Vec<Rational>> {
    polys.into_iter().map(|poly| poly.checked_evaluate(point)).collect()
}

fn take(state: &State, transition: Id, values: &[Rational], choices: &[Rational]) -> Option<Stage> {
    let (step, point, mut values) =
        (&state[transition], [values, choices].concat(), values.to_vec());
    for (var, value) in &step.updates {
        values[var.index()] = value.checked_evaluate(&point)?;
    }
    Some(Stage { transition, location: step.target, values })
}

/// The run of a witness that fits the state.
pub(super) fn approach(witness: &Witness, state: &State) -> Option<Vec<Stage>> {
    let mut stages: Vec<Stage> = Vec::new();
    for (id, choices) in &witness.run {
        let values = stages.last().map_or(&witness.start, |stage| &stage.values);
        stages.push(take(state, *id, values, choices)?);
    }
    Some(stages)
}

/// How the run goes on from these values in the first node, until its numbers grow too large.
pub(super) fn onward<'a>(
    witness: &'a Witness,
    state: &'a State,
    values: &[Rational],
) -> impl Iterator<Item = Stage> + 'a {
    let (mut at, mut values, mut hidden) = (0, values.to_vec(), witness.hidden.clone());
    std::iter::from_fn(move || {
        let (node, mut point) = (&witness.nodes[at], [&values[..], &hidden].concat());
        for (dividend, divisor) in &node.quotients {
            point.push((&dividend.checked_evaluate(&point)? / divisor).floor());
        }
        let holds = |part: &Constraint| {
            part.poly().checked_evaluate(&point).is_some_and(|value| part.accepts(&value))
        };
        let step = node.moves.iter().find(|step| step.when.iter().all(holds))?;
        let stage = take(state, step.transition, &values, &evaluate(&step.choices, &point)?)?;
        (at, values, hidden) = (step.node, stage.values.clone(), evaluate(&step.hidden, &point)?);
        Some(stage)
    })
}
