//! Proofs, and the checker that every verdict must pass. `docs/certificates.md` is its manual.
//!
//! A certificate is a list of `step`s. Each changes the `state`, which starts as the program, and
//! makes arithmetic `claim`s, for which the certificate holds a `refutation`. YES ends with no
//! marked transition left; NO ends in a `witness`. Nothing here searches or calls a solver.

mod assertions;
mod claim;
mod demands;
mod derive;
mod file;
mod goal;
mod horn;
mod procedures;
mod ranking;
mod refutation;
mod region;
mod rules;
mod state;
mod step;
mod subject;
mod witness;

use std::fmt;

use serde::{Deserialize, Serialize};

use crate::program::{COptions, Program};
pub(crate) use assertions::assertion_lines;
pub(crate) use claim::{Claim, Judge, Premises, as_congruence, congruence, is_congruence};
use demands::{fits, integral, require, within};
pub(crate) use derive::{repeat, repeated, restrict, restricted};
pub(crate) use goal::Goal;
pub(crate) use horn::{Deduction, HornProof};
pub(crate) use refutation::{Inference, Refutation};
pub(crate) use region::Region;
pub(crate) use state::{Id, State};
pub(crate) use step::{Ranking, Redirect, Step};
pub(crate) use witness::{Move, Node, Witness};

/// What has been proved about a program.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "UPPERCASE")]
#[non_exhaustive]
pub enum Verdict {
    /// Every run ends.
    Yes,
    /// Some run does not end.
    No,
    /// Nothing was proved.
    Maybe,
    /// No run breaks an assertion.
    Safe,
    /// Some run breaks an assertion.
    Unsafe,
    /// Every run ends that starts in a state that satisfies a precondition.
    Conditional,
    /// Some invariants hold.
    Invariants,
}

impl fmt::Display for Verdict {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&format!("{self:?}").to_uppercase())
    }
}

/// Why a certificate proves nothing about a program.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{place} fails: {reason}")]
pub struct Invalid {
    place: String,
    reason: String,
}

/// Something to check, with a refutation for each of its claims that is not trivial, in order.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Justified<T> {
    #[serde(rename = "by")]
    pub content: T,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub refutations: Vec<Refutation>,
}

impl<T> Justified<T> {
    fn check(&self, run: impl FnOnce(&T, Judge) -> Result<(), String>) -> Result<(), String> {
        let mut refutations = self.refutations.iter();
        run(&self.content, &mut |claim| {
            claim.is_trivial() || refutations.next().is_some_and(|proof| proof.refutes(claim))
        })
    }
}

/// A proof that can be stored, and checked without trusting the search.
#[derive(Clone, Debug)]
pub struct Certificate {
    /// Present exactly in version 2.
    pub(crate) c_options: Option<Box<COptions>>,
    /// The witness is among the runs of a C program that no signed overflow spoils on a machine.
    pub(crate) in_range: bool,
    pub(crate) goal: Goal,
    pub(crate) steps: Vec<Justified<Step>>,
    /// In a proof of NO or UNSAFE.
    pub(crate) witness: Option<Justified<Witness>>,
    /// About Horn clauses, in place of steps and a witness.
    pub(crate) horn: Option<Justified<HornProof>>,
}

impl Certificate {
    pub(crate) fn claimed_verdict(&self) -> Verdict {
        if let Some(Justified { content: HornProof::Derivation(_), .. }) = self.horn {
            return Verdict::Unsafe;
        }
        match (&self.goal, &self.witness) {
            (Goal::Safety, Some(_)) => Verdict::Unsafe,
            (_, Some(_)) => Verdict::No,
            (Goal::Termination, None) => Verdict::Yes,
            (Goal::TerminationIf(_), None) => Verdict::Conditional,
            (Goal::Safety, None) => Verdict::Safe,
            (Goal::Invariants, None) => Verdict::Invariants,
        }
    }

    /// The verdict that this proves for the program, or the step that fails.
    pub fn check(&self, program: &Program) -> Result<Verdict, Invalid> {
        if let Some(proof) = &self.horn {
            let alone = self.goal == Goal::Safety
                && self.steps.is_empty()
                && self.witness.is_none()
                && self.c_options.is_none()
                && !self.in_range;
            let checked = match program.clauses.as_ref().filter(|_| alone) {
                Some(clauses) => proof.check(|proof, judge| proof.check(clauses, judge)),
                None => {
                    Err("it is only for the safety of Horn clauses, and stands alone".to_owned())
                }
            };
            let invalid = |reason| Invalid { place: "the model or derivation".to_owned(), reason };
            return checked.map(|()| self.claimed_verdict()).map_err(invalid);
        }
        let system = self
            .system(program)
            .map_err(|reason| Invalid { place: "the program".to_owned(), reason })?;
        let mut state = self
            .goal
            .start(system)
            .map_err(|reason| Invalid { place: "the goal".to_owned(), reason })?;
        for (index, step) in self.steps.iter().enumerate() {
            step.check(|step, judge| state.apply(step, judge)).map_err(|reason| Invalid {
                place: format!("step {} ({})", index + 1, step.content.rule()),
                reason,
            })?;
        }
        let conclusion = match (&self.witness, state.marked().next()) {
            (Some(witness), _) if self.goal == Goal::Safety => {
                witness.content.arrival(&state).and_then(|(end, _)| {
                    require(Some(state.origin(end)) == system.failure, || {
                        "the run breaks no assertion".to_owned()
                    })
                })
            }
            (Some(_), _) if self.goal != Goal::Termination => {
                Err("this goal takes no witness".to_owned())
            }
            (None, _) if self.goal == Goal::Invariants => {
                system.context.obstacles.first().map_or(Ok(()), |(_, cause)| Err(cause.clone()))
            }
            (Some(witness), _) => witness.check(|witness, judge| witness.check(&state, judge)),
            (None, Some((id, _))) => Err(format!("{id} may still be taken infinitely often")),
            (None, None) => Ok(()),
        };
        let place = format!("step {} (conclusion)", self.steps.len() + 1);
        conclusion.map(|()| self.claimed_verdict()).map_err(|reason| Invalid { place, reason })
    }
}
