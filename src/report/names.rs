//! Locations, transitions and constraints, as the file would write them.

use crate::arith::{Constraint, Poly, Rational, Var};
use crate::certificate::State;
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

    /// Free choices are `?1`, `?2` and so on.
    pub fn variable(self, location: Location, var: Var) -> String {
        match var.index().checked_sub(self.state.width) {
            Some(choice) => format!("?{}", choice + 1),
            None => self.names(location).variable(var),
        }
    }

    pub fn poly(self, location: Location, poly: &Poly) -> String {
        poly.spell(&|var| self.variable(location, var))
    }

    /// With the negative terms on the other side, and `x > y` for `x >= y + 1`.
    pub fn constraint(self, location: Location, constraint: &Constraint) -> String {
        if constraint.poly().as_constant().is_some() {
            return constraint.is_true().to_string();
        }
        let side = |positive: bool| {
            let terms =
                constraint.poly().terms().iter().filter(|term| term.1.is_positive() == positive);
            Poly::from_terms(
                terms.map(|(monomial, c)| (monomial.clone(), c.abs())).collect(),
                Rational::ZERO,
            )
        };
        let (large, small, constant) = (side(true), side(false), constraint.poly().constant());
        let strict = !constraint.is_equation() && *constant == Rational::MINUS_ONE;
        let offset = if strict { Rational::ZERO } else { -constant };
        let (left, sign, right) = match large.is_zero() {
            true => (small, if strict { "<" } else { "<=" }, Poly::from(-offset)),
            false if constraint.is_equation() => (large, "==", small.with_constant(offset)),
            false => (large, if strict { ">" } else { ">=" }, small.with_constant(offset)),
        };
        format!("{} {sign} {}", self.poly(location, &left), self.poly(location, &right))
    }

    pub fn conjunction(self, location: Location, constraints: &[Constraint]) -> String {
        let parts: Vec<String> =
            constraints.iter().map(|constraint| self.constraint(location, constraint)).collect();
        if parts.is_empty() { "true".to_owned() } else { parts.join(" && ") }
    }
}
