//! Locations, transitions and constraints, as the file would write them.

use super::invariants::{Notation, spell};
use crate::arith::{Constraint, Poly, Var};
use crate::certificate::{State, is_congruence};
use crate::program::{Location, Names, Program, Transition};

/// Longer lists are cut short.
const MAX_LISTED: usize = 12;

pub(super) fn list(items: impl IntoIterator<Item = String>) -> String {
    let items: Vec<String> = items.into_iter().collect();
    match items.len().checked_sub(MAX_LISTED + 1) {
        Some(beyond) => format!("{} and {} more", items[..MAX_LISTED].join(", "), beyond + 1),
        None => items.join(", "),
    }
}

pub(super) fn lines(numbers: &[u32]) -> String {
    let mut numbers = numbers.to_vec();
    numbers.dedup();
    format!(
        "line{} {}",
        if numbers.len() == 1 { "" } else { "s" },
        list(numbers.iter().map(u32::to_string))
    )
}

#[derive(Clone, Copy)]
pub(super) struct Speller<'a> {
    pub program: &'a Program,
    pub state: &'a State,
}

impl Speller<'_> {
    fn names(&self, location: Location) -> &Names {
        &self.program.names[self.state.origin(location).index()]
    }

    /// Copies are `loop#2`, `loop#3` and so on.
    pub fn location(self, location: Location) -> String {
        let (origin, name) = (self.state.origin(location), &self.names(location).location);
        if origin == location {
            return name.clone();
        }
        let earlier = self
            .state
            .locations()
            .take(location.index())
            .filter(|&other| self.state.origin(other) == origin);
        format!("{name}#{}", earlier.count() + 1)
    }

    pub fn transition(self, transition: &Transition) -> String {
        let ends =
            format!("{} -> {}", self.location(transition.source), self.location(transition.target));
        if transition.lines.is_empty() {
            ends
        } else {
            format!("{ends} ({})", lines(&transition.lines))
        }
    }

    pub fn variable(self, location: Location, var: Var) -> String {
        self.names(location).spell(var, self.state.width)
    }

    pub fn poly(self, location: Location, poly: &Poly) -> String {
        poly.spell(&|var| self.variable(location, var))
    }

    pub fn conjunction(self, location: Location, constraints: &[Constraint]) -> String {
        let parts: Vec<String> = constraints
            .iter()
            .map(|constraint| match is_congruence(constraint) {
                true => spell(
                    constraint,
                    &(0..self.state.width)
                        .map(|index| self.variable(location, Var::new(index)))
                        .collect::<Vec<_>>(),
                    Notation::Native,
                ),
                false => constraint.spell(&|var| self.variable(location, var)),
            })
            .collect();
        if parts.is_empty() { "true".to_owned() } else { parts.join(" && ") }
    }
}
