//! How far a search for SAFE has come, by assertion.

use std::collections::BTreeSet;

use crate::budget::Budget;
use crate::certificate::{Id, State, assertion_lines};
use crate::program::{Assumption, Clauses, System};
use crate::prove::proof::Proof;

/// The work of writing the refutations of an unfinished proof.
const AUDIT_WORK: u64 = 50_000_000;

/// The assertions of a program for which [`verify`](crate::verify) has no verdict, by line.
#[derive(Clone, Debug, PartialEq, Eq, serde::Serialize)]
#[non_exhaustive]
pub struct Assertions {
    /// Some run may break these.
    pub open: Vec<u32>,
    /// The checker has accepted steps by which no run breaks these.
    pub proved: Vec<u32>,
    /// What the proved ones rest on. Only C has such things.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub assumptions: Vec<Assumption>,
}

impl Assertions {
    pub(in crate::prove) fn all_open(clauses: &Clauses) -> Assertions {
        let queries = clauses.clauses.iter().filter(|clause| clause.head.is_none());
        let open: BTreeSet<u32> = queries.filter_map(|query| query.lines.last()).copied().collect();
        Assertions { open: Vec::from_iter(open), proved: Vec::new(), assumptions: Vec::new() }
    }
}

/// It is kept up to date during the search, since there is no time for a check after the deadline.
pub(in crate::prove) struct Audit<'a> {
    system: &'a System,
    all: BTreeSet<u32>,
    proved: BTreeSet<u32>,
    /// The lines that still led into the failure at the last check.
    left: BTreeSet<u32>,
}

impl<'a> Audit<'a> {
    pub fn new(system: &'a System) -> Self {
        let all = assertion_lines(system);
        Audit { system, left: all.clone(), all, proved: BTreeSet::new() }
    }

    /// Has the steps checked, if they seem to rule out more than before.
    pub fn update(&mut self, proof: &Proof, budget: &Budget) {
        let state = proof.state();
        let lines = failing(state).into_iter().filter_map(|id| state[id].lines.last());
        let left: BTreeSet<u32> = lines.copied().collect();
        if self.all.len() > 1 && left != self.left {
            self.left = left;
            let certificate = proof.certify(None, &budget.portion(AUDIT_WORK));
            match certificate.and_then(|steps| steps.proved_assertions(self.system)) {
                Ok(proved) => self.proved.extend(proved),
                Err(reason) => log::debug!("no further assertion counts as proved: {reason}"),
            }
        }
    }

    pub fn assertions(&self) -> Assertions {
        let assumed = self.system.context.assumptions.iter().filter(|_| !self.proved.is_empty());
        Assertions {
            open: self.all.difference(&self.proved).copied().collect(),
            proved: self.proved.iter().copied().collect(),
            assumptions: assumed.cloned().collect(),
        }
    }
}

/// The transitions into the failure, whose loop is the only marked one.
pub(super) fn failing(state: &State) -> Vec<Id> {
    state
        .marked()
        .flat_map(|(_, failure)| state.incoming(failure.source))
        .copied()
        .filter(|&id| !state.is_marked(id))
        .collect()
}
