//! The invariants of each location.

use super::argument::{Note, Paragraph};
use super::notation::{Notation, quoted, spell};
use crate::arith::{Constraint, Var};
use crate::certificate::State;
use crate::program::{Location, Program, System};
use crate::prove::Outcome;

/// What holds whenever a run is at one location.
#[derive(Clone, Debug, PartialEq, Eq, serde::Serialize)]
#[non_exhaustive]
pub struct Invariant {
    /// The location's name.
    pub location: String,
    /// Whether a loop starts there.
    pub loop_head: bool,
    /// The names of the variables there, as the conditions write them.
    pub variables: Vec<String>,
    /// Conditions that all hold. None implies another, as far as the prover can tell.
    pub conditions: Vec<String>,
}

/// A paragraph for each location, unless there is nothing to say of it.
pub(super) fn argue(outcome: &Outcome, system: &System) -> Vec<Paragraph> {
    let state = State::new(system);
    let paragraph = |(location, invariant): (Location, Invariant)| {
        let condition = invariant.conditions.join(" && ");
        (!condition.is_empty()).then(|| Paragraph {
            text: format!("Invariant at {}: {condition}", invariant.location),
            transitions: state.incoming(location).iter().map(|id| id.0).collect(),
            notes: vec![Note {
                location,
                name: invariant.location,
                invariant: Some(condition),
                ranking: None,
            }],
        })
    };
    outcome.located(system, Notation::Native).into_iter().filter_map(paragraph).collect()
}

impl Outcome {
    /// For the outcome of [`invariants`](crate::invariants) on this program, those of each location.
    pub fn invariants(&self, program: &Program, notation: Notation) -> Vec<Invariant> {
        self.located(self.system(program), notation).into_iter().map(|entry| entry.1).collect()
    }

    fn located(&self, system: &System, notation: Notation) -> Vec<(Location, Invariant)> {
        let heads = State::new(system).graph(|_| true).loop_heads(Location::START);
        let describe = |(location, facts): &(Location, Vec<Constraint>)| {
            let names = system.names.get(location.index())?;
            let name = |var: Var| match notation {
                Notation::SmtLib => quoted(&names.variable(var)),
                _ => names.variable(var),
            };
            let invariant = Invariant {
                location: names.location.clone(),
                loop_head: heads[location.index()],
                variables: (0..system.visible(*location)).map(Var::new).map(name).collect(),
                conditions: facts.iter().map(|fact| spell(fact, &name, notation)).collect(),
            };
            Some((*location, invariant))
        };
        self.invariants.iter().filter_map(describe).collect()
    }
}
