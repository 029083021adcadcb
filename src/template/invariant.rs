//! Invariant templates: a conjunction of linear inequalities at each location.

use std::collections::BTreeMap;

use super::{Edge, Template};
use crate::arith::{Constraint, Rational, Var};
use crate::program::Location;
use crate::solver::{Assignment, Engine, Form, Formula, Multiplier, Row, Sign};

#[derive(Default)]
pub(crate) struct Invariants {
    templates: BTreeMap<Location, Vec<Template>>,
}

impl Invariants {
    pub fn add(&mut self, location: Location, template: Template) {
        self.templates.entry(location).or_default().push(template);
    }

    pub fn templates(&self) -> impl Iterator<Item = &Template> {
        self.templates.values().flatten()
    }

    fn at(&self, location: Location) -> &[Template] {
        self.templates.get(&location).map_or(&[], Vec::as_slice)
    }

    fn premises(&self, edge: &Edge, multiplier: Multiplier) -> Vec<Row> {
        let row =
            |template: &Template| Row { form: template.now(), sign: Sign::NonNegative, multiplier };
        edge.known.iter().cloned().chain(self.at(edge.transition.source).iter().map(row)).collect()
    }

    /// The edge and the invariant at its source imply `form >= 0`.
    pub fn imply(&self, engine: &mut Engine, edge: &Edge, form: &Form) -> Formula {
        let mut rows = self.premises(edge, Multiplier::Integer);
        rows.push(Row::refuting(form));
        engine.infeasible(rows)
    }

    /// The invariant at its source rules the edge out.
    pub fn disable(&self, engine: &mut Engine, edge: &Edge) -> Formula {
        match self.at(edge.transition.source).len() {
            0 => Formula::FALSE,
            1 => engine.infeasible(self.premises(edge, Multiplier::One)),
            _ => engine.infeasible(self.premises(edge, Multiplier::Integer)),
        }
    }

    /// The invariant holds after the edge: initiation if it comes from outside, else consecution.
    pub fn hold_after(&self, engine: &mut Engine, edge: &Edge) -> Formula {
        let templates = self.at(edge.transition.target).iter();
        let parts: Vec<Formula> =
            templates.map(|t| self.imply(engine, edge, &t.after(edge.transition))).collect();
        engine.terms().and(parts)
    }

    pub fn admit(
        &self,
        engine: &mut Engine,
        location: Location,
        state: &BTreeMap<Var, Rational>,
    ) -> Formula {
        let terms = engine.terms();
        let parts: Vec<Formula> =
            self.at(location).iter().map(|t| terms.non_negative(t.at(state))).collect();
        terms.and(parts)
    }

    /// The invariants of a model, for every location, without the trivial ones.
    pub fn instances(&self, model: &Assignment) -> Vec<(Location, Vec<Constraint>)> {
        let instance = |(&location, templates): (&Location, &Vec<Template>)| {
            let mut facts: Vec<Constraint> =
                templates.iter().map(|t| Constraint::non_negative(t.instance(model))).collect();
            facts.retain(|fact| !fact.is_true());
            facts.dedup();
            (location, facts)
        };
        self.templates.iter().map(instance).collect()
    }
}
