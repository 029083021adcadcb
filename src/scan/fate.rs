//! What can become of a loop.

use crate::budget::Stop;
use crate::c::isolate::{Hindrance, Legend};
use crate::program::Program;
use crate::prove::Outcome;

/// A proof that the checker has accepted, and what it is about.
#[derive(Clone, Debug)]
pub(crate) struct Proved {
    pub program: Program,
    pub outcome: Outcome,
    /// If the program is the loop alone.
    pub legend: Option<Legend>,
}

#[derive(Clone, Debug)]
pub(crate) enum Fate {
    Ends(Proved),
    EndsIf(Proved),
    /// With a condition under which it ends, if one is known.
    Endless(Proved, Option<Box<Proved>>),
    Open(Hindrance, Stop),
}
