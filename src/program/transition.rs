//! One step of a program.

use super::Location;
use crate::arith::{Constraint, Poly, Var};

/// Composing a transition with itself doubles it, so a short certificate could fill the memory.
const MAX_CHAINED_TERMS: usize = 100_000;
const MAX_LINES: usize = 10_000;

/// From a state, and for any integer choices that satisfy the guard, the updates happen at once.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Transition {
    pub source: Location,
    pub target: Location,
    pub guard: Vec<Constraint>,
    /// Sorted by variable. The others keep their values.
    pub updates: Vec<(Var, Poly)>,
    pub choices: usize,
    /// False if it may allow steps that the file does not.
    pub exact: bool,
    /// The lines of the rules that it was made from, in the order of execution.
    pub lines: Vec<u32>,
}

impl Transition {
    /// The step that changes nothing.
    pub fn skip(source: Location, target: Location) -> Transition {
        let (guard, updates, lines) = (Vec::new(), Vec::new(), Vec::new());
        Transition { source, target, guard, updates, choices: 0, exact: true, lines }
    }

    pub fn update(&self, var: Var) -> Option<&Poly> {
        let at = self.updates.binary_search_by_key(&var, |update| update.0).ok()?;
        Some(&self.updates[at].1)
    }

    /// The value after the step of a polynomial over the state, unless that is too large.
    pub fn after(&self, poly: &Poly) -> Option<Poly> {
        poly.substitute(|var| self.update(var))
    }

    /// What must hold before the step for `constraint` to hold after it.
    pub fn before(&self, constraint: &Constraint) -> Option<Constraint> {
        constraint.substitute(|var| self.update(var))
    }

    pub fn is_blocked(&self) -> bool {
        self.guard.iter().any(Constraint::is_false)
    }

    /// The polynomials of the guard and the updates.
    pub fn polys(&self) -> impl Iterator<Item = &Poly> {
        self.guard.iter().map(Constraint::poly).chain(self.updates.iter().map(|update| &update.1))
    }

    pub fn rename(&self, name: impl Fn(Var) -> Var + Copy) -> Transition {
        Transition {
            guard: self.guard.iter().map(|constraint| constraint.rename(name)).collect(),
            updates: self.updates.iter().map(|(var, value)| (*var, value.rename(name))).collect(),
            lines: self.lines.clone(),
            ..*self
        }
    }

    /// This step and then `next`, in normal form, unless that is too large.
    pub fn then(&self, next: &Transition, width: usize) -> Option<Transition> {
        self.followed_by(next, width)?.normalized(width)
    }

    /// The same, before it gets its normal form.
    pub fn followed_by(&self, next: &Transition, width: usize) -> Option<Transition> {
        let moved: Vec<Poly> =
            (0..next.choices).map(|index| Var::new(width + self.choices + index).into()).collect();
        let value = |var: Var| match var.index().checked_sub(width) {
            Some(choice) => moved.get(choice),
            None => self.update(var),
        };
        let mut guard = self.guard.clone();
        for constraint in &next.guard {
            guard.push(constraint.substitute(value)?);
        }
        let kept = self.updates.iter().filter(|(var, _)| next.update(*var).is_none());
        let mut updates: Vec<(Var, Poly)> = kept.cloned().collect();
        for (var, poly) in &next.updates {
            updates.push((*var, poly.substitute(value)?));
        }
        let chained = Transition {
            source: self.source,
            target: next.target,
            guard,
            updates,
            choices: self.choices + next.choices,
            exact: self.exact && next.exact,
            lines: self.lines.iter().chain(&next.lines).copied().take(MAX_LINES).collect(),
        };
        let size: usize = chained.polys().map(|poly| 1 + poly.terms().len()).sum();
        (size <= MAX_CHAINED_TERMS).then_some(chained)
    }
}
