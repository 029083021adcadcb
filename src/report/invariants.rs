//! The invariants of each location.

use itertools::Itertools;

use super::notation::{Notation, quoted, spell};
use super::paragraph::{Note, Paragraph};
use crate::arith::{Constraint, Var};
use crate::certificate::State;
use crate::program::{Location, Names, Program, System, distinct_names};
use crate::prove::Outcome;

/// In SMT-LIB `|and|` is `and`, so a variable of that name would hide the operator.
const OPERATORS: [&str; 8] = ["and", "mod", "true", "=", ">=", "+", "-", "*"];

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
    let located = outcome.located(system, Notation::Native, false);
    let summaries = super::summaries::argue(outcome.regions(), system);
    summaries.into_iter().chain(located.into_iter().filter_map(paragraph)).collect()
}

/// The variables at a location as a notation writes them. `None` for one that it cannot speak of.
fn spellings(names: &Names, width: usize, notation: Notation, is_c: bool) -> Vec<Option<String>> {
    let own = (0..width).map(|index| names.variable(Var::new(index)));
    match notation {
        Notation::SmtLib => {
            let symbols = distinct_names(own.map(|name| name.replace(['|', '\\'], "")), &OPERATORS);
            symbols.iter().map(|name| Some(quoted(name))).collect()
        }
        Notation::Acsl if is_c => own.map(|name| is_c_term(&name).then_some(name)).collect(),
        _ => own.map(Some).collect(),
    }
}

/// Names such as `*p` and `s->a[i]` are terms of C. One such as `offset(p)` or `f::x` is not.
fn is_c_term(name: &str) -> bool {
    let in_word = |character: char| character.is_alphanumeric() || "_$".contains(character);
    let applies = name.chars().tuple_windows().any(|(left, right)| in_word(left) && right == '(');
    !applies && name.chars().all(|character| in_word(character) || "*.->[]()+ ".contains(character))
}

impl Outcome {
    /// For the outcome of [`invariants`](crate::invariants) on this program, those of each location.
    /// ACSL leaves out the conditions on what C has no name for.
    pub fn invariants(&self, program: &Program, notation: Notation) -> Vec<Invariant> {
        let is_c = program.c_options.is_some();
        let located = self.system(program).map(|system| self.located(system, notation, is_c));
        located.into_iter().flatten().map(|entry| entry.1).collect()
    }

    fn located(
        &self,
        system: &System,
        notation: Notation,
        is_c: bool,
    ) -> Vec<(Location, Invariant)> {
        let heads = State::new(system).graph(|_| true).loop_heads(Location::START);
        let describe = |(location, facts): &(Location, Vec<Constraint>)| {
            let names = system.names.get(location.index())?;
            let spelt = spellings(names, system.width, notation, is_c);
            let name = |var: Var| spelt.get(var.index()).cloned().flatten().unwrap_or_default();
            let sayable = |fact: &&Constraint| {
                fact.vars().all(|var| spelt.get(var.index()).is_none_or(Option::is_some))
            };
            let invariant = Invariant {
                location: names.location.clone(),
                loop_head: heads[location.index()],
                variables: spelt
                    .iter()
                    .take(system.visible(*location))
                    .flatten()
                    .cloned()
                    .collect(),
                conditions: facts
                    .iter()
                    .filter(sayable)
                    .map(|fact| spell(fact, &name, notation))
                    .collect(),
            };
            Some((*location, invariant))
        };
        self.invariants.iter().filter_map(describe).collect()
    }
}
