//! What one check is about, and how far its workers have come. Every objective is minimized here.

use std::cmp::Ordering;

use super::{Aim, Interval, Objective, Scope};
use crate::arith::Rational;
use crate::arith::algebra::Real;
use crate::budget::Budget;
use crate::solver::term::{
    Decide, Evaluator, Extended, Identity, Model, Options, Priority, Range, Term, Value,
};

pub(crate) enum Cost {
    /// The weights of the false formulas, as positive integers. The user's are `offset + unit * sum`.
    Soft { goals: Vec<(Term, u64)>, offset: Rational, unit: Rational },
    /// The greatest of these. If `negated`, the user maximizes its negation.
    Terms { terms: Vec<Term>, negated: bool },
}

pub(crate) struct Problem<'a> {
    pub owner: Identity,
    pub scopes: &'a [Scope],
    pub assumptions: &'a [Term],
    pub options: &'a Options,
    pub objectives: Vec<(Objective, Cost)>,
    /// False if some weights do not fit in machine words, and were cut.
    pub exact: bool,
    pub decide: Decide,
}

#[derive(Clone)]
pub(crate) struct Standing {
    pub range: Range,
    /// The best model for this objective, and its cost there.
    pub best: Option<(Model, Real)>,
}

/// What the workers know together.
pub(crate) struct Progress {
    pub model: Option<Model>,
    pub standings: Vec<Standing>,
    pub core: Option<Vec<usize>>,
}

impl<'a> Problem<'a> {
    pub fn new(
        owner: Identity,
        scopes: &'a [Scope],
        assumptions: &'a [Term],
        options: &'a Options,
        decide: Decide,
    ) -> Self {
        let mut problem = Problem {
            owner,
            scopes,
            assumptions,
            options,
            objectives: Vec::new(),
            exact: true,
            decide,
        };
        for (objective, aim) in scopes.iter().flat_map(|scope| &scope.objectives) {
            let cost = match aim {
                Aim::Soft => problem.group(*objective),
                Aim::Least(terms) => Cost::Terms { terms: terms.clone(), negated: false },
                Aim::Greatest(terms) => {
                    Cost::Terms { terms: terms.iter().map(|term| -term).collect(), negated: true }
                }
            };
            problem.objectives.push((*objective, cost));
        }
        problem
    }

    /// Whether the assertions have any model under these assumptions.
    pub fn feasibility(&self, assumptions: &'a [Term]) -> Problem<'a> {
        Problem { assumptions, objectives: Vec::new(), exact: true, ..*self }
    }

    fn group(&mut self, objective: Objective) -> Cost {
        let soft = || {
            self.scopes
                .iter()
                .flat_map(|scope| &scope.soft)
                .filter(move |soft| soft.0 == objective && !soft.2.is_zero())
        };
        let (unit, most) = (
            soft().fold(Rational::ZERO, |unit, soft| unit.gcd(&soft.2)),
            i64::MAX / (soft().count() as i64 + 1),
        );
        let scaled =
            |weight: &Rational| (&weight.abs() / &unit).to_i64().filter(|&scaled| scaled <= most);
        let goal = |(_, term, weight): &(Objective, Term, Rational)| {
            (
                if weight.is_negative() { !term } else { term.clone() },
                scaled(weight).unwrap_or(most) as u64,
            )
        };
        let (goals, exact) =
            (soft().map(goal).collect(), soft().all(|soft| scaled(&soft.2).is_some()));
        let offset = soft()
            .filter(|soft| soft.2.is_negative())
            .fold(Rational::ZERO, |sum, soft| &sum + &soft.2);
        self.exact &= exact;
        Cost::Soft { goals, offset, unit }
    }

    pub fn is_boxed(&self) -> bool {
        self.options.priority == Priority::Box
    }

    fn fresh_range(&self, index: usize, high: Extended) -> Range {
        Range {
            low: if matches!(self.objectives[index].1, Cost::Soft { .. }) {
                0.into()
            } else {
                Extended::NegativeInfinity
            },
            high,
        }
    }

    pub fn start(&self) -> Progress {
        let standing = |index| Standing {
            range: self.fresh_range(index, Extended::PositiveInfinity),
            best: None,
        };
        Progress {
            model: None,
            standings: (0..self.objectives.len()).map(standing).collect(),
            core: None,
        }
    }

    /// The model's costs, if it satisfies everything hard as the user wrote it.
    pub fn evaluate(&self, model: &Model, budget: &Budget) -> Option<Vec<Real>> {
        let mut evaluator = Evaluator::new(model, self.decide, budget);
        let mut value = |term: &Term| evaluator.value(term).ok();
        for term in self.scopes.iter().flat_map(|scope| &scope.assertions).chain(self.assumptions) {
            value(term).filter(|value| *value == Value::Bool(true))?;
        }
        let cost = |(_, cost): &(Objective, Cost)| match cost {
            Cost::Soft { goals, .. } => {
                let violated = goals.iter().map(|(goal, weight)| {
                    Some(if value(goal)?.as_bool()? { 0 } else { *weight as i64 })
                });
                violated.sum::<Option<i64>>().map(|sum| Rational::from(sum).into())
            }
            Cost::Terms { terms, .. } => terms
                .iter()
                .map(|term| value(term)?.into_real())
                .collect::<Option<Vec<_>>>()?
                .into_iter()
                .max(),
        };
        self.objectives.iter().map(cost).collect()
    }

    /// Takes in a model that was found for one objective, on which models like it come down to `claim`.
    pub fn record(
        &self,
        progress: &mut Progress,
        (model, costs): (Model, Vec<Real>),
        index: usize,
        claim: Extended,
    ) {
        let value = |at: usize| {
            Extended::near(costs[at].clone(), Ordering::Equal).min(if at == index {
                claim.clone()
            } else {
                Extended::PositiveInfinity
            })
        };
        let leads =
            progress.standings.get(index).is_none_or(|standing| value(index) < standing.range.high);
        for (at, standing) in progress.standings.iter_mut().enumerate() {
            if self.is_boxed() && value(at) < standing.range.high
                || !self.is_boxed() && leads && at >= index
            {
                let restarts = !self.is_boxed() && at > index;
                standing.range = if restarts {
                    self.fresh_range(at, value(at))
                } else {
                    Range { high: value(at), ..standing.range.clone() }
                };
                standing.best = Some((model.clone(), costs[at].clone()));
            }
        }
        if leads {
            progress.model = Some(model);
        }
    }

    /// The objectives to work on next: one, or in a box all the terms together.
    pub fn due(&self, progress: &Progress) -> Vec<usize> {
        let mut open = (0..self.objectives.len())
            .filter(|&at| !progress.standings[at].range.is_narrow(&self.options.objectives));
        let is_term = |at: &usize| matches!(self.objectives[*at].1, Cost::Terms { .. });
        match open.next() {
            Some(first) if self.is_boxed() && is_term(&first) => {
                [first].into_iter().chain(open.filter(is_term)).collect()
            }
            first => first.into_iter().collect(),
        }
    }

    pub fn is_finished(&self, progress: &Progress) -> bool {
        progress.core.is_some() || progress.model.is_some() && self.due(progress).is_empty()
    }

    /// In the user's own terms.
    pub fn interval(&self, index: usize, progress: &Progress) -> Interval {
        // A later cost may still rise while an earlier one falls.
        let meaningful = self.exact
            && (self.is_boxed()
                || progress.standings[..index].iter().all(|earlier| earlier.range.is_closed()));
        let Range { low, high } = if meaningful {
            progress.standings[index].range.clone()
        } else {
            self.fresh_range(index, Extended::PositiveInfinity)
        };
        let low = low.min(high.clone());
        match &self.objectives[index].1 {
            Cost::Terms { negated: false, .. } => Interval { low, high },
            Cost::Terms { .. } => Interval { low: -high, high: -low },
            Cost::Soft { offset, unit, .. } => {
                let [low, high] = [low, high].map(|end| {
                    end.finite().map_or(end.clone(), |sum| {
                        Extended::Exactly(offset.plus_product(unit, sum))
                    })
                });
                Interval { low, high }
            }
        }
    }

    /// That a model beats the one found in some objective.
    pub fn improves_on(&self, progress: &Progress) -> Term {
        let better = |((_, cost), standing): (&(Objective, Cost), &Standing)| {
            let reached = Term::from(Value::number(standing.best.as_ref()?.1.clone()));
            Some(match cost {
                Cost::Soft { goals, .. } => {
                    Term::sum(goals.iter().map(|(goal, weight)| goal.ite(0, *weight as i64)))
                        .lt(reached)
                }
                Cost::Terms { terms, .. } => Term::all(terms.iter().map(|term| term.lt(&reached))),
            })
        };
        Term::any(self.objectives.iter().zip(&progress.standings).filter_map(better))
    }
}
