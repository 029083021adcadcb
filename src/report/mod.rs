//! Outcomes in the names of the file that the program came from.
//!
//! A `replay` of the certificate gives an `argument`, which is shown as text or as a `page`, and
//! the `obligations` for another solver.

mod argument;
mod assumptions;
mod document;
mod endless;
mod harness;
mod horn;
mod invariants;
mod notation;
mod obligations;
mod page;
mod paragraph;
mod phrases;
mod regions;
mod replay;
mod run;
mod scan;
mod summaries;
mod terminating;

use itertools::Itertools;

use crate::certificate::{Certificate, Goal};
use crate::program::{Location, Program, System};
use crate::prove::Outcome;
pub use harness::Harness;
pub use horn::DerivedFact;
pub use invariants::Invariant;
pub use notation::Notation;
pub use page::Page;
use replay::Replay;
pub use summaries::Summary;

impl Certificate {
    /// For a conditional verdict about this program, the condition on the start, in the native syntax.
    pub fn precondition(&self, program: &Program) -> Option<String> {
        self.condition(self.system(program).ok()?)
    }

    fn condition(&self, system: &System) -> Option<String> {
        let (Goal::TerminationIf(cases), None) = (&self.goal, &self.witness) else { return None };
        let replay = Replay::start(&self.goal, system)?;
        let text = cases.iter().map(|case| replay.conjunction(Location::START, case)).join(" || ");
        Some(if cases.is_empty() { "false".to_owned() } else { text })
    }
}

impl Outcome {
    /// For the outcome of [`precondition`](crate::precondition), the condition that it has found.
    pub fn precondition(&self, program: &Program) -> Option<String> {
        self.certificate()?.precondition(program)
    }

    /// The proof and its assumptions, or for MAYBE what was left open and why the search stopped.
    /// The wording is for people, and may change. `program` must be the one that was given to
    /// [`prove`](crate::prove).
    pub fn explain(&self, program: &Program) -> String {
        argument::argue(self, program).into_iter().map(|paragraph| paragraph.text + "\n").collect()
    }
}
