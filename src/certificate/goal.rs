//! What a certificate sets out to prove. Every goal is put in terms of marks.

use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::{State, fits, within};
use crate::arith::Constraint;
use crate::program::{System, Transition, View};

#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub(crate) enum Goal {
    #[default]
    Termination,
    /// From the start states that satisfy one of these conjunctions.
    TerminationIf(Vec<Vec<Constraint>>),
    /// The failure gets a loop, which is the only marked transition: no mark is left if the failure
    /// is never reached.
    Safety,
    /// Only the facts matter.
    Invariants,
}

impl Goal {
    pub fn is_default(&self) -> bool {
        *self == Goal::Termination
    }

    /// The only view on which a proof of this goal counts. Marks are removed on a system that has
    /// every run, and a witness is found in one that has only real runs.
    pub fn view(&self, has_witness: bool) -> View {
        match (self, has_witness) {
            (Goal::Termination | Goal::TerminationIf(_), false) => View::Termination,
            (Goal::Safety, false) => View::Safety,
            (Goal::Invariants, false) => View::Whole,
            (Goal::Safety, true) => View::FailingRuns,
            (_, true) => View::EndlessRuns,
        }
    }

    pub fn start(&self, system: &System) -> Result<State, String> {
        let mut state = State::new(system);
        // A model of Horn clauses must say something of every state, as invariants must.
        state.keeps_states = *self == Goal::Invariants || *self == Goal::Safety && system.is_horn();
        match self {
            Goal::Termination | Goal::Invariants => {}
            Goal::TerminationIf(cases) => {
                let entry = Arc::clone(&system.transitions[0]);
                state.remove(super::Id(0));
                for guard in cases {
                    guard
                        .iter()
                        .try_for_each(|constraint| within(constraint.poly(), system.width))?;
                    state.insert(
                        fits(
                            Transition { guard: guard.clone(), ..Transition::clone(&entry) }
                                .normalized(system.width),
                        )?,
                        true,
                    );
                }
            }
            Goal::Safety => {
                state.marks.fill(false);
                state.failure = system.failure;
                system
                    .failure
                    .into_iter()
                    .for_each(|failure| state.insert(Transition::skip(failure, failure), true));
            }
        }
        Ok(state)
    }
}
