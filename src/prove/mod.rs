//! The prover. `portfolio` runs the search for YES (`termination`) beside the search for NO
//! (`nontermination`), on a program that `simplify` has made small. Both build a `proof` out of the
//! checker's own steps, and reason through `logic`.

mod clauses;
mod component;
mod invariants;
mod logic;
mod nontermination;
pub(crate) mod one_loop;
mod options;
mod pdr;
mod portfolio;
mod precondition;
mod procedures;
mod proof;
mod safety;
mod side;
mod simplify;
mod termination;

use crate::budget::Stop;
use crate::certificate::{Certificate, Goal, Verdict};
use crate::program::{Location, Program, System, View};
pub use options::{Options, Technique};
pub use safety::Assertions;

/// What a search did.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, serde::Serialize)]
#[non_exhaustive]
pub struct Stats {
    /// Problems given to the Max-SMT(NIA) engine.
    pub maxsmt_calls: u64,
    /// How often the engine enlarged the domains of its case splits in them.
    pub enlargements: u64,
    /// Proofs that the checker did not accept. Each one is a bug in the search.
    pub rejected_proofs: u64,
}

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
    fn on(view: View) -> Left {
        Left { view, is_encoded: true, loops: Vec::new(), obstacles: Vec::new(), assertions: None }
    }
}

#[derive(Clone, Debug)]
pub(crate) enum Finding {
    /// The checker has accepted it.
    Proof(Certificate),
    Open(Left, Stop),
}

/// The result of [`prove`], [`verify`], [`invariants`] or [`precondition`].
#[derive(Clone, Debug)]
pub struct Outcome {
    pub(crate) finding: Finding,
    stats: Stats,
    pub(crate) invariants: Vec<(Location, Vec<crate::arith::Constraint>)>,
}

impl Outcome {
    fn new(finding: Finding, stats: Stats) -> Outcome {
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

    /// For a MAYBE of [`verify`], the assertions that are open and those that are proved.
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

/// Tries to prove that every run of the program ends, or that one does not. Without a limit in the
/// options, the search may go on for ever.
pub fn prove(program: &Program, options: &Options) -> Outcome {
    portfolio::run(program, Goal::Termination, options, |proof, options| {
        procedures::Summarizing::new(proof, options, termination::Termination::new)
    })
}

/// Tries to prove that no run breaks an assertion, or that one does. Without a limit in the options,
/// the search may go on for ever.
pub fn verify(program: &Program, options: &Options) -> Outcome {
    portfolio::run(program, Goal::Safety, options, |proof, options| {
        procedures::Summarizing::new(proof, options, safety::Safety::new)
    })
}

/// Finds invariants for every location, which [`Outcome::invariants`] lists.
pub fn invariants(program: &Program, options: &Options) -> Outcome {
    invariants::catalogue::run(program, options)
}

/// Finds a condition on the start under which every run ends, which [`Outcome::precondition`] gives.
pub fn precondition(program: &Program, options: &Options) -> Outcome {
    precondition::run(program, options)
}
