//! The real runs of a C program whose inputs and signed results fit their types on a machine.

use std::sync::Arc;

use super::{Call, Context, Inputs, Recipe, System, Transition};
use crate::arith::{Constraint, Poly, Rational};

/// That the value lies between the two ends.
pub(crate) fn between(value: &Poly, ends: [i128; 2]) -> [Constraint; 2] {
    let [low, high] = ends.map(|end| Poly::from(Rational::from_integer(end.into())));
    [value - &low, &high - value].map(Constraint::non_negative)
}

impl Recipe {
    /// The transition that `normal` is the normal form of, or the part of it that stays in range.
    pub fn raw(&self, normal: &Transition, in_range: bool) -> Transition {
        let inputs = self.inputs.iter().map(|(_, value, range)| (value, range));
        let all = inputs.chain(self.signed.iter().map(|(value, range, _)| (value, range)));
        let ranges = all.filter(|_| in_range).flat_map(|(value, range)| between(value, *range));
        Transition {
            guard: self.guard.iter().cloned().chain(ranges).collect(),
            updates: self.updates.clone(),
            choices: self.choices,
            lines: normal.lines.clone(),
            ..*normal
        }
    }
}

impl System {
    /// `None` unless this is a view with only real runs of a C program.
    pub fn in_range(&self) -> Option<System> {
        self.narrowed(Recipe::clone, true)
    }

    /// The same for the runs whose inputs fit their types, whatever is computed from them.
    pub fn with_fitting_inputs(&self) -> Option<System> {
        let fitting = |recipe: &Recipe| {
            let ranges = recipe.inputs.iter().flat_map(|(_, value, range)| between(value, *range));
            Recipe { guard: recipe.guard.iter().cloned().chain(ranges).collect(), ..recipe.clone() }
        };
        self.narrowed(fitting, false)
    }

    fn narrowed(&self, change: impl Fn(&Recipe) -> Recipe, in_range: bool) -> Option<System> {
        let inputs = self.context.inputs.as_deref()?;
        let restricted = |(normal, recipe): (&Arc<Transition>, &Recipe)| {
            let recipe = change(recipe);
            let raw = recipe.raw(normal, in_range);
            let step = raw.clone().normalized(self.width).unwrap_or(raw);
            (!step.is_blocked()).then(|| (Arc::new(step), recipe))
        };
        let all: Vec<_> = self.transitions.iter().zip(&inputs.recipes).map(restricted).collect();
        let kept: Vec<usize> = (0..all.len()).filter(|&number| all[number].is_some()).collect();
        let renumbered = |call: &Call| {
            let [enter, skip] = [call.enter, call.skip].map(|old| kept.binary_search(&old).ok());
            Some(Call { enter: enter?, skip: skip?, ..call.clone() })
        };
        let calls = self.calls.iter().map(renumbered).collect::<Option<_>>()?;
        let (transitions, recipes) = all.into_iter().flatten().unzip();
        let inputs = Some(Arc::new(Inputs { recipes, ..inputs.clone() }));
        let context = Context { inputs, ..self.context.clone() };
        Some(System { transitions, calls, context, ..self.clone() })
    }
}
