//! Outcomes as text, in the names of the file that the program came from.

mod endless;
mod invariants;
mod names;
mod terminating;

use std::fmt::Write;

use crate::budget::Stop;
use crate::certificate::Goal;
use crate::program::{Location, Program};
use crate::prove::{Finding, OpenLoop, Outcome};
pub use invariants::{Invariant, Notation};
use names::{lines, list};

const FOREIGN: &str = "The proof is about another program.\n";

impl crate::Certificate {
    /// For a conditional verdict about this program, the condition on the start, in the native syntax.
    pub fn precondition(&self, program: &Program) -> Option<String> {
        let (Goal::TerminationIf(cases), Ok(state)) = (&self.goal, self.goal.start(program)) else {
            return None;
        };
        let case = |case: &Vec<_>| {
            names::Speller { program, state: &state }.conjunction(Location::START, case)
        };
        Some(if cases.is_empty() {
            "false".to_owned()
        } else {
            cases.iter().map(case).collect::<Vec<_>>().join(" || ")
        })
    }
}

impl Outcome {
    /// For the outcome of [`precondition`](crate::precondition), the condition that it has found.
    pub fn precondition(&self, program: &Program) -> Option<String> {
        self.certificate()?.precondition(program)
    }

    /// The proof, or for MAYBE the loops left open and why the search stopped. The wording is for
    /// people, and may change. `program` must be the one that was given to [`prove`](crate::prove).
    pub fn explain(&self, program: &Program) -> String {
        match &self.finding {
            Finding::Proof(certificate) if certificate.witness.is_some() => {
                endless::explain(certificate, program)
            }
            Finding::Proof(certificate) => terminating::explain(certificate, program),
            Finding::Open(loops, stop) => explain_open(loops, *stop, program),
        }
    }
}

fn explain_open(loops: &[OpenLoop], stop: Stop, program: &Program) -> String {
    let mut text = format!("The search stopped because {stop}.\n");
    for open in loops {
        let names =
            open.locations.iter().filter_map(|location| program.names.get(location.index()));
        let names = list(names.map(|names| names.location.clone()));
        let _ = writeln!(text, "Left open: the loop at {names} ({}).", lines(&open.lines));
    }
    text
}
