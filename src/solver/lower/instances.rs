//! The instances of a quantifier that a counterexample suggests. Any instance is sound.

use crate::arith::Rational;
use crate::solver::term::{Model, Opened, Sort, Term, Value};

/// So many of the free variables are tried in place of numbers, in so many instances at a time.
const MAX_FREE: usize = 6;
const MAX_SYMBOLIC: usize = 3;

/// What stands for a bound variable. Free variables are given by position.
#[derive(Clone, PartialEq)]
enum Choice {
    Value(Value),
    Free(usize),
    Quotient(usize, usize),
}

#[derive(Default)]
pub(super) struct Instances {
    tried: Vec<Vec<Choice>>,
}

impl Instances {
    /// New instances that are false in the model. The first has the counterexample's values. Those
    /// rule out little, so the later ones have terms with these values, which rule out more.
    pub fn against(
        &mut self,
        quantified: &Term,
        model: &Model,
        counterexample: &Model,
    ) -> Vec<Term> {
        let Opened { bound, mut free, body } = quantified.opened();
        free.retain(|variable| variable.0.sort != Sort::Bool);
        free.truncate(if self.tried.is_empty() { 0 } else { MAX_FREE });
        let values: Vec<Value> = free.iter().map(|own| model.of_variable(own)).collect();
        let choices = |variable: &Term| {
            let (wanted, sort) = (counterexample.of_variable(variable), variable.0.sort);
            let usable = |at: &usize| sort == Sort::Real || free[*at].0.sort == sort;
            let number = |at: usize| values[at].as_rational();
            let quotient = |a: usize, b: usize| -> Option<Rational> {
                Some(number(a)? / number(b).filter(|divisor| !divisor.is_zero())?)
            };
            let positions = || (0..free.len()).filter(usable);
            let pairs = positions().flat_map(|a| positions().map(move |b| (a, b)));
            let fitting = |&(a, b): &(usize, usize)| {
                a != b && quotient(a, b).is_some_and(|own| Some(&own) == wanted.as_rational())
            };
            let same = positions().filter(|&at| values[at] == wanted).map(Choice::Free);
            let quotients = pairs.filter(fitting).map(|(a, b)| Choice::Quotient(a, b));
            let symbolic: Vec<Choice> = same.chain(quotients).collect();
            (Choice::Value(wanted), symbolic)
        };
        let choices: Vec<(Choice, Vec<Choice>)> = bound.iter().map(choices).collect();
        let most = choices.iter().map(|own| own.1.len()).max().unwrap_or(0);
        let mut instances = Vec::new();
        for rank in std::iter::once(None).chain((0..most).map(Some)) {
            let pick = |(value, symbolic): &(Choice, Vec<Choice>)| {
                rank.and_then(|rank| symbolic.get(rank).or(symbolic.first()))
                    .unwrap_or(value)
                    .clone()
            };
            let picked: Vec<Choice> = choices.iter().map(pick).collect();
            if instances.len() > MAX_SYMBOLIC || self.tried.contains(&picked) {
                continue;
            }
            let term = |(choice, variable): (&Choice, &Term)| match *choice {
                Choice::Value(ref value) => value.clone().into(),
                Choice::Free(at) => free[at].clone(),
                Choice::Quotient(a, b) if variable.0.sort == Sort::Int => {
                    free[a].div_euclid(&free[b])
                }
                Choice::Quotient(a, b) => &free[a] / &free[b],
            };
            let terms: Vec<Term> = picked.iter().zip(bound).map(term).collect();
            instances.push(body.instantiate(bound, &terms));
            self.tried.push(picked);
        }
        instances.retain(|instance| instance.sort().is_ok());
        instances
    }
}
