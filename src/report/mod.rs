//! Outcomes as text, in the names of the file that the program came from.

mod endless;
mod names;
mod terminating;

use std::fmt::Write;

use crate::budget::Stop;
use crate::program::Program;
use crate::prove::{Finding, OpenLoop, Outcome};
use names::{lines, list};

impl Outcome {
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
