//! A function of the state that is linear in its unknown coefficients.

use std::collections::BTreeMap;

use crate::arith::{Monomial, Poly, Rational, Var};
use crate::budget::Budget;
use crate::program::Transition;
use crate::solver::{Assignment, Engine, Form, Formula};

/// In the size of a solution, a coefficient counts this many times as much as a constant.
const COEFFICIENT_WEIGHT: i64 = 16;

pub(crate) struct Template {
    /// Each state variable or product of two, and its unknown.
    coefficients: Vec<(Monomial, Var)>,
    constant: Var,
}

impl Template {
    pub fn new(engine: &mut Engine, variables: impl IntoIterator<Item = Var>) -> Template {
        Template::over(engine, variables.into_iter().map(Monomial::Var))
    }

    pub fn over(engine: &mut Engine, monomials: impl IntoIterator<Item = Monomial>) -> Template {
        let coefficients =
            monomials.into_iter().map(|monomial| (monomial, engine.new_var(false))).collect();
        Template { coefficients, constant: engine.new_var(false) }
    }

    fn applied(&self, value: impl Fn(Var) -> Poly) -> Form {
        let mut form = Form::default().plus(&self.constant.into());
        for (monomial, unknown) in &self.coefficients {
            let factors = monomial
                .factors()
                .flat_map(|(var, exponent)| std::iter::repeat_n(var, exponent as usize));
            form.add(
                &(*unknown).into(),
                &factors.map(&value).reduce(|a, b| &a * &b).unwrap_or_default(),
            );
        }
        form
    }

    pub fn now(&self) -> Form {
        self.applied(Poly::from)
    }

    pub fn after(&self, transition: &Transition) -> Form {
        self.applied(|var| transition.update(var).cloned().unwrap_or_else(|| var.into()))
    }

    /// The value in a known state, over the unknowns. Missing variables are 0.
    pub fn at(&self, state: &BTreeMap<Var, Rational>) -> Poly {
        self.applied(|var| state.get(&var).cloned().unwrap_or_default().into()).constant
    }

    pub fn instance(&self, model: &Assignment) -> Poly {
        let value = |unknown: Var| model.value(&unknown.into());
        let terms =
            self.coefficients.iter().map(|(monomial, unknown)| (monomial.clone(), value(*unknown)));
        Poly::from_terms(terms.collect(), value(self.constant))
    }
}

/// By OMT, a model of the goals with coefficients as small as the budget allows.
pub(crate) fn smallest_model<'a>(
    engine: &mut Engine,
    templates: impl IntoIterator<Item = &'a Template>,
    goals: &[Formula],
    budget: &Budget,
) -> Option<Assignment> {
    let mut sizes: Vec<(Rational, Poly)> = Vec::new();
    for template in templates {
        let coefficients = template.coefficients.iter().map(|entry| (COEFFICIENT_WEIGHT, entry.1));
        for (weight, unknown) in coefficients.chain([(1, template.constant)]) {
            let size = Poly::from(engine.new_var(false));
            for room in [&size - &unknown.into(), &size + &unknown.into()] {
                let covers = engine.terms().non_negative(room);
                engine.assert(covers);
            }
            sizes.push((weight.into(), size));
        }
    }
    let total = Poly::combination(sizes.iter().map(|(weight, size)| (weight.clone(), size)));
    engine.minimize(&total, goals, budget).1
}
