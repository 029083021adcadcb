//! The end of a proof of NO: a run into a set of states in which every state has a successor.

use serde::{Deserialize, Serialize};

use super::region::definitions;
use super::{Id, Judge, State, fits, integral, require, within};
use crate::arith::{Constraint, Poly, Rational, Var};
use crate::program::{Location, Transition};

#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Witness {
    /// The values of the state variables at the start.
    pub start: Vec<Rational>,
    /// Transitions, each with the values of its choices. They lead into the first node.
    pub run: Vec<(Id, Vec<Rational>)>,
    /// The first node's hidden variables there.
    pub hidden: Vec<Rational>,
    pub nodes: Vec<Node>,
}

/// The states at a location that satisfy the constraints for some values of the hidden variables.
/// Those are numbered after the state's, and the quotients after them.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Node {
    pub location: Location,
    pub hidden: u16,
    pub constraints: Vec<Constraint>,
    /// Each is a polynomial divided by a positive integer, rounded down.
    pub quotients: Vec<(Poly, Rational)>,
    pub moves: Vec<Move>,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Move {
    pub when: Vec<Constraint>,
    pub transition: Id,
    pub choices: Vec<Poly>,
    /// The node that it leads into, and the values of that node's hidden variables.
    pub node: usize,
    pub hidden: Vec<Poly>,
}

/// The transition, if it is exact, leaves `source` and has that many choices.
fn real_step(
    state: &State,
    id: Id,
    source: Location,
    choices: usize,
) -> Result<&Transition, String> {
    let transition = state.get(id)?;
    require(transition.exact, || format!("{id} is over-approximated"))?;
    require(transition.source == source, || format!("{id} does not leave location {}", source.0))?;
    require(transition.choices == choices, || format!("{id} has {} choices", transition.choices))?;
    Ok(transition)
}

pub(super) fn satisfies(point: &[Rational], constraints: &[Constraint]) -> bool {
    let holds =
        |c: &Constraint| c.poly().checked_evaluate(point).is_some_and(|value| c.accepts(&value));
    point.iter().all(Rational::is_integer) && constraints.iter().all(holds)
}

impl Witness {
    /// Replays the run. Returns where it ends, and the values there.
    pub fn arrival(&self, state: &State) -> Result<(Location, Vec<Rational>), String> {
        require(self.start.len() == state.width, || {
            format!("the program has {} variables", state.width)
        })?;
        let (mut location, mut values) = (Location::START, self.start.clone());
        for (id, choices) in &self.run {
            let transition = real_step(state, *id, location, choices.len())?;
            let point = [&values[..], choices].concat();
            require(satisfies(&point, &transition.guard), || format!("the run cannot take {id}"))?;
            for (var, value) in &transition.updates {
                values[var.index()] = fits(value.checked_evaluate(&point))?;
            }
            location = transition.target;
        }
        Ok((location, values))
    }

    pub fn check(&self, state: &State, judge: Judge) -> Result<(), String> {
        for node in &self.nodes {
            state.known(node.location)?;
            node.constraints
                .iter()
                .try_for_each(|c| within(c.poly(), state.width + usize::from(node.hidden)))?;
        }
        let (location, values) = self.arrival(state)?;
        let inside = |first: &Node| {
            (first.location, usize::from(first.hidden)) == (location, self.hidden.len())
                && satisfies(&[&values[..], &self.hidden].concat(), &first.constraints)
        };
        require(self.nodes.first().is_some_and(inside), || {
            "the run does not end in the first node".to_owned()
        })?;
        self.nodes.iter().try_for_each(|node| self.check_node(state, node, judge))
    }

    fn check_node(&self, state: &State, node: &Node, judge: Judge) -> Result<(), String> {
        let known = node.known(state.width)?;
        let cases: Vec<Vec<Constraint>> = node
            .moves
            .iter()
            .map(|step| step.when.iter().flat_map(Constraint::inequalities).collect())
            .collect();
        let covered = state.premises(node.location, &known).imply_one_of(&cases, judge);
        require(covered, || "some state of a node may have no move".to_owned())?;
        for step in &node.moves {
            let id = step.transition;
            let transition = real_step(state, id, node.location, step.choices.len())?;
            let fitting = |next: &&Node| {
                (next.location, usize::from(next.hidden)) == (transition.target, step.hidden.len())
            };
            let next = self
                .nodes
                .get(step.node)
                .filter(fitting)
                .ok_or_else(|| format!("{id} does not fit its node"))?;
            step.choices.iter().chain(&step.hidden).try_for_each(integral)?;
            let known = [&known[..], &step.when].concat();
            for goal in fits(step.goals(transition, &next.constraints, state.width))? {
                let holds = state.premises(node.location, &known).imply(&goal, judge);
                require(holds, || format!("`{goal}` is not shown for the move by {id}"))?;
            }
        }
        Ok(())
    }
}

impl Node {
    /// The constraints, and those that define the quotients.
    pub fn known(&self, width: usize) -> Result<Vec<Constraint>, String> {
        let defining = definitions(&self.quotients, width + usize::from(self.hidden))?;
        Ok([&self.constraints[..], &defining].concat())
    }
}

impl Move {
    /// The guard, and the next node's constraints, over the variables of the move's own node.
    pub fn goals(
        &self,
        transition: &Transition,
        next: &[Constraint],
        width: usize,
    ) -> Option<Vec<Constraint>> {
        let choice = |var: Var| self.choices.get(var.index().checked_sub(width)?);
        let updates =
            transition.updates.iter().map(|(var, value)| Some((*var, value.substitute(choice)?)));
        let updates: rustc_hash::FxHashMap<Var, Poly> = updates.collect::<Option<_>>()?;
        let later = |var: Var| match var.index().checked_sub(width) {
            Some(index) => self.hidden.get(index),
            None => updates.get(&var),
        };
        let guard = transition.guard.iter().map(|constraint| constraint.substitute(choice));
        guard.chain(next.iter().map(|constraint| constraint.substitute(later))).collect()
    }
}
