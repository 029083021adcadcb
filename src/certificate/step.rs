//! The steps of a proof, as certificates store them.

use serde::{Deserialize, Serialize};

use super::{Id, Region};
use crate::arith::{Constraint, Poly, Rational, Var};
use crate::program::Location;

#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(rename_all = "snake_case", deny_unknown_fields)]
pub(crate) enum Step {
    /// Adds facts that every transition maintains, marked or not.
    Invariants(Vec<(Location, Vec<Constraint>)>),
    /// Removes transitions that can never be taken.
    Drop(Vec<Id>),
    /// Removes a transition whose steps another one has too.
    Absorb {
        transition: Id,
        into: Id,
    },
    /// Replaces the transitions into and out of a location by their compositions.
    Chain(Location),
    /// Removes the updates that cannot influence any guard.
    Forget,
    /// Unmarks the transitions that lie on no cycle of marked ones.
    Separate,
    /// Removes the transitions that are unreachable, or after which no marked one can follow.
    Prune,
    /// Replaces a transition by the part where an inequality holds, and the rest.
    Split {
        transition: Id,
        by: Constraint,
    },
    /// Adds copies of locations, each with all its outgoing transitions, and redirects some.
    Refine {
        copies: Vec<Location>,
        redirects: Vec<Redirect>,
    },
    Rank(Ranking),
    /// Bounds what can be reached, and what each call can return, by induction over all procedures.
    Summarize(Vec<(Location, Region)>),
    /// Adds a real return from the call that a transition skips: the callee takes this path.
    Return {
        skip: Id,
        path: Vec<Id>,
    },
    /// Adds one transition followed by another.
    Compose(Id, Id),
    /// Adds a part of a transition: its choices are replaced, and its guard is extended.
    Restrict {
        transition: Id,
        choices: Vec<Poly>,
        guard: Vec<Constraint>,
    },
    /// Adds a loop taken `n >= 1` times with the same choices. `n` is the variable after those.
    Repeat {
        transition: Id,
        closed_form: Vec<(Var, Poly)>,
        guard: Vec<Constraint>,
    },
}

/// The transition, or the copy of it that leaves the new location `from`, now leads to `to`.
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Redirect {
    pub from: Location,
    pub transition: Id,
    pub to: Location,
}

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Ranking {
    /// For each location of one component of the marked transitions, a function for each phase.
    pub functions: Vec<(Location, Vec<Poly>)>,
    /// None, or for each phase the factor by which a step may multiply it.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub rates: Vec<Rational>,
    pub decreasing: Vec<Id>,
    pub bounded: Vec<Id>,
}

impl Step {
    pub fn rule(&self) -> &'static str {
        match self {
            Step::Invariants(_) => "invariants",
            Step::Drop(_) => "drop",
            Step::Absorb { .. } => "absorb",
            Step::Chain(_) => "chain",
            Step::Forget => "forget",
            Step::Separate => "separate",
            Step::Prune => "prune",
            Step::Split { .. } => "split",
            Step::Refine { .. } => "refine",
            Step::Rank(_) => "rank",
            Step::Summarize(_) => "summarize",
            Step::Return { .. } => "return",
            Step::Compose(..) => "compose",
            Step::Restrict { .. } => "restrict",
            Step::Repeat { .. } => "repeat",
        }
    }
}
