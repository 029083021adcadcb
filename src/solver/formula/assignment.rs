//! The truth of formulas at a point.

use std::convert::Infallible;

use super::{Formula, Node, Terms};
use crate::arith::algebra::{Real, Valuation};
use crate::arith::{Poly, Rational};
use crate::budget::{Budget, Stop};

impl Terms {
    /// Evaluates every node at a point. `choice` gives the Boolean variables, by node.
    pub fn evaluate(&self, point: Vec<Rational>, choice: impl Fn(usize) -> bool) -> Assignment {
        let holds = |_, poly: &Poly| Ok::<bool, Infallible>(!poly.evaluate(&point).is_negative());
        let Ok(model) = self.evaluate_atoms(holds, choice);
        Assignment { point, ..model }
    }

    /// The same without a point. `atom` says, by node, whether a polynomial is not negative.
    pub fn evaluate_atoms<E>(
        &self,
        atom: impl Fn(usize, &Poly) -> Result<bool, E>,
        choice: impl Fn(usize) -> bool,
    ) -> Result<Assignment, E> {
        let truth = Vec::with_capacity(self.nodes.len());
        let mut model = Assignment { point: Vec::new(), irrational: None, truth };
        for (index, node) in self.nodes.iter().enumerate() {
            let (holds, decided) = (|formula| model.holds(formula), |truth: bool| [!truth, truth]);
            let truth = match node {
                Node::And(operands) => {
                    [operands.iter().any(|&f| holds(!f)), operands.iter().all(|&f| holds(f))]
                }
                Node::Bool => decided(choice(index)),
                &Node::Either([test, yes, no]) => [[!yes, !no], [yes, no]]
                    .map(|[yes, no]| (holds(yes) || holds(!test)) && (holds(no) || holds(test))),
                Node::NonNegative(poly) => decided(atom(index, poly)?),
                Node::Witnessed(ways) => ways.map(holds),
                Node::Limit(goals, limit) => {
                    let failed = goals.iter().filter(|goal| holds(!goal.0)).map(|goal| goal.1);
                    [failed.sum::<u64>() > *limit, model.cost(goals) <= *limit]
                }
            };
            model.truth.push(truth);
        }
        Ok(model)
    }
}

/// A point, and the truth of every formula there, with products multiplied out exactly.
#[derive(Clone, Debug)]
pub(crate) struct Assignment {
    point: Vec<Rational>,
    /// In place of the point. Only coverings give one.
    irrational: Option<Valuation>,
    /// By node: whether it is false, and whether it is true.
    truth: Vec<[bool; 2]>,
}

impl Assignment {
    pub fn point(&self) -> &[Rational] {
        &self.point
    }

    pub fn value(&self, poly: &Poly) -> Rational {
        poly.evaluate(&self.point)
    }

    pub fn at_irrational(self, values: Valuation) -> Assignment {
        Assignment { irrational: Some(values), ..self }
    }

    pub fn irrational(&self) -> Option<&Valuation> {
        self.irrational.as_ref()
    }

    /// Like [`value`](Self::value), at an irrational point too.
    pub fn real_value(&self, poly: &Poly, budget: &Budget) -> Result<Real, Stop> {
        self.irrational().map_or_else(|| Ok(self.value(poly).into()), |own| own.value(poly, budget))
    }

    /// Whether the formula is older than the model.
    pub fn knows(&self, formula: Formula) -> bool {
        formula.node() < self.truth.len()
    }

    /// The formula must be older than the model.
    pub fn holds(&self, formula: Formula) -> bool {
        self.truth[formula.node()][usize::from(formula.is_positive())]
    }

    /// The Boolean variables of this assignment, for [`Terms::evaluate`].
    pub fn choice(&self, node: usize) -> bool {
        self.truth.get(node).is_some_and(|truth| truth[1])
    }

    /// The weight of the goals that do not hold.
    pub fn cost(&self, goals: &[(Formula, u64)]) -> u64 {
        goals.iter().filter(|goal| !self.holds(goal.0)).map(|goal| goal.1).sum()
    }
}
