//! What a certificate sets out to prove. Every goal is put in terms of marks.

use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::{State, fits, within};
use crate::arith::Constraint;
use crate::program::{Program, Transition};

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

    pub fn start(&self, program: &Program) -> Result<State, String> {
        let mut state = State::new(program);
        // A model of Horn clauses must say something of every state, as invariants must.
        state.keeps_states =
            *self == Goal::Invariants || *self == Goal::Safety && program.is_horn();
        match self {
            Goal::Termination | Goal::Invariants => {}
            Goal::TerminationIf(cases) => {
                let entry = Arc::clone(&program.transitions[0]);
                state.remove(super::Id(0));
                for guard in cases {
                    guard
                        .iter()
                        .try_for_each(|constraint| within(constraint.poly(), program.width))?;
                    state.insert(
                        fits(
                            Transition { guard: guard.clone(), ..Transition::clone(&entry) }
                                .normalized(program.width),
                        )?,
                        true,
                    );
                }
            }
            Goal::Safety => {
                state.marks.fill(false);
                program
                    .failure
                    .into_iter()
                    .for_each(|failure| state.insert(Transition::skip(failure, failure), true));
            }
        }
        Ok(state)
    }
}
