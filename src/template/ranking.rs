//! Ranking templates: at each location, a linear function for each phase (Ben-Amram and Genaim,
//! "On multiphase-linear ranking functions").

use std::collections::BTreeMap;

use super::{Edge, Invariants, Template};
use crate::arith::{Poly, Rational};
use crate::program::Location;
use crate::solver::{Assignment, Engine, Formula};

#[derive(Default)]
pub(crate) struct Rankings {
    templates: BTreeMap<Location, Vec<Template>>,
}

/// What a function may do on one edge.
#[derive(Clone, Copy)]
pub(crate) struct Goals {
    /// It does not rise: the condition that every edge must meet.
    pub tame: Formula,
    /// If it is tame, it falls.
    pub decreasing: Formula,
    pub bounded: Formula,
}

impl Rankings {
    /// Every location needs the same number of phases.
    pub fn add(&mut self, location: Location, phase: Template) {
        self.templates.entry(location).or_default().push(phase);
    }

    pub fn templates(&self) -> impl Iterator<Item = &Template> {
        self.templates.values().flatten()
    }

    pub fn goals(&self, engine: &mut Engine, invariants: &Invariants, edge: &Edge) -> Goals {
        let [before, after] =
            [edge.transition.source, edge.transition.target].map(|l| &self.templates[&l]);
        let fall = |phase: usize| before[phase].now().minus(&after[phase].after(edge.transition));
        // One clause serves for the first phase, with the size of the fall as an unknown.
        let least_fall = Poly::from(engine.new_var(false));
        let first = invariants.imply(engine, edge, &fall(0).plus(&-&least_fall));
        let (mut falling, mut level) =
            (vec![engine.terms().non_negative(least_fall.clone().plus(-1))], Vec::new());
        for phase in 1..before.len() {
            let helped = fall(phase).plus_scaled(&Rational::ONE, &before[phase - 1].now());
            falling.push(invariants.imply(engine, edge, &helped.plus(&Poly::from(-1))));
            level.push(invariants.imply(engine, edge, &fall(phase)));
        }
        let bounded = invariants.imply(engine, edge, &before[before.len() - 1].now());
        let terms = engine.terms();
        let (decreasing, level) = (terms.and(falling), terms.and(level));
        let parts = [first, terms.non_negative(least_fall), terms.or([decreasing, level])];
        Goals { tame: terms.and(parts), decreasing, bounded }
    }

    /// The functions of a model, scaled up to integer coefficients.
    pub fn instances(&self, model: &Assignment) -> Vec<(Location, Vec<Poly>)> {
        let unit = |unit: Rational, poly: Poly| unit.gcd(&poly.content()).gcd(poly.constant());
        let scale = self
            .templates()
            .map(|template| template.instance(model))
            .fold(Rational::ONE, unit)
            .recip();
        let scaled =
            |phases: &[Template]| phases.iter().map(|t| t.instance(model).scaled(&scale)).collect();
        self.templates.iter().map(|(&location, phases)| (location, scaled(phases))).collect()
    }
}
