//! What a search ends with.

use super::{Assertions, Stats};
use crate::budget::Stop;
use crate::certificate::{Certificate, Verdict};
use crate::program::{Location, Program, System, View};

/// A loop that may or may not end.
#[derive(Clone, Debug)]
pub(crate) struct OpenLoop {
    pub locations: Vec<Location>,
    pub lines: Vec<u32>,
}

/// What a search has left open on one view.
#[derive(Clone, Debug)]
pub(crate) struct Left {
    pub view: View,
    /// False if the search ended before it needed the system, which may take long to make.
    pub is_encoded: bool,
    pub loops: Vec<OpenLoop>,
    /// Those that are not shown to be unreachable.
    pub obstacles: Vec<Location>,
    pub assertions: Option<Assertions>,
}

impl Left {
    pub(super) fn on(view: View) -> Left {
        Left { view, is_encoded: true, loops: Vec::new(), obstacles: Vec::new(), assertions: None }
    }
}

#[derive(Clone, Debug)]
pub(crate) enum Finding {
    /// The checker has accepted it.
    Proof(Certificate),
    Open(Left, Stop),
}

/// The result of [`prove`](crate::prove()), [`verify`](crate::verify()), [`invariants`](crate::invariants()) or [`precondition`](crate::precondition()).
#[derive(Clone, Debug)]
pub struct Outcome {
    pub(crate) finding: Finding,
    pub(super) stats: Stats,
    pub(crate) invariants: Vec<(Location, Vec<crate::arith::Constraint>)>,
}

impl Outcome {
    pub(super) fn new(finding: Finding, stats: Stats) -> Outcome {
        Outcome { finding, stats, invariants: Vec::new() }
    }

    /// The system that the finding is about. `None` if it needs none, or is about another program.
    pub(crate) fn system<'a>(&self, program: &'a Program) -> Option<&'a System> {
        match &self.finding {
            Finding::Proof(certificate) => certificate.system(program).ok(),
            Finding::Open(left, _) => left.is_encoded.then(|| program.system(left.view)),
        }
    }

    /// Any but MAYBE has passed the checker.
    pub fn verdict(&self) -> Verdict {
        self.certificate().map_or(Verdict::Maybe, Certificate::claimed_verdict)
    }

    /// The proof, unless the verdict is MAYBE.
    pub fn certificate(&self) -> Option<&Certificate> {
        match &self.finding {
            Finding::Proof(certificate) => Some(certificate),
            Finding::Open(..) => None,
        }
    }

    /// Why the search for a MAYBE ended.
    pub fn stop(&self) -> Option<Stop> {
        match self.finding {
            Finding::Proof(_) => None,
            Finding::Open(_, stop) => Some(stop),
        }
    }

    /// For a MAYBE of [`verify`](crate::verify()), the assertions that are open and those that are proved.
    pub fn assertions(&self) -> Option<&Assertions> {
        match &self.finding {
            Finding::Proof(_) => None,
            Finding::Open(left, _) => left.assertions.as_ref(),
        }
    }

    /// What the search did.
    pub fn stats(&self) -> Stats {
        self.stats
    }
}
