//! The programs that are tried for one loop, and what each may cost.
//!
//! In real code nearly every proof is about a program of a few dozen transitions, and takes less than
//! a tenth of the work that is allowed here. The failures are what costs, so the limits are tight.

use crate::program::{Abstraction, Lead};

/// Programs of a loop that differ only in the exit that they keep.
#[derive(Clone, Copy)]
pub(super) struct Rung {
    pub abstraction: Abstraction,
    /// Of the search for a ranking function.
    pub rounds: u32,
    /// For one program, and for all together.
    pub work: u64,
    pub total_work: u64,
    /// A program with more statements than this is not tried.
    pub size: usize,
    /// The search is for a formula on the start under which the loop ends.
    pub seeks_condition: bool,
}

const PLAIN: Abstraction = Abstraction {
    lead: Lead::Nothing,
    depth: 0,
    exit: None,
    type_bounds: false,
    access_bounds: false,
    finite_input: false,
    steady_memory: false,
};
const DEEP: Abstraction = Abstraction { depth: 2, ..PLAIN };
const IN_FUNCTION: Abstraction =
    Abstraction { lead: Lead::Function, type_bounds: true, access_bounds: true, ..DEEP };

const fn rung(abstraction: Abstraction, rounds: u32, work: u64) -> Rung {
    Rung { abstraction, rounds, work, total_work: 2 * work, size: 300, seeks_condition: false }
}

/// For `ends`: the cheap ones first.
pub(super) const ENDING: [Rung; 6] = [
    Rung { size: 2_000, ..rung(PLAIN, 1, 300_000) },
    rung(Abstraction { type_bounds: true, ..DEEP }, 2, 300_000),
    rung(Abstraction { access_bounds: true, ..DEEP }, 1, 300_000),
    rung(Abstraction { lead: Lead::Initializer, ..IN_FUNCTION }, 2, 300_000),
    rung(IN_FUNCTION, 2, 700_000),
    rung(Abstraction { lead: Lead::Callers, depth: 3, ..IN_FUNCTION }, 2, 700_000),
];
/// For `ends if`.
pub(super) const FINITE_INPUT: Rung =
    rung(Abstraction { finite_input: true, ..IN_FUNCTION }, 2, 500_000);
pub(super) const STEADY_MEMORY: Rung =
    rung(Abstraction { steady_memory: true, ..IN_FUNCTION }, 1, 300_000);
pub(super) const PRECONDITION: Rung = Rung {
    size: 120,
    seeks_condition: true,
    ..rung(Abstraction { lead: Lead::Initializer, type_bounds: true, ..DEEP }, 2, 1_000_000)
};
/// For the runs from a real entry.
pub(super) const ENTRY_WORK: u64 = 6_000_000;
