//! The assumption that names the one cycle that a verdict is about.

use crate::c::base::{Base, Cycle, Shape};
use crate::c::isolate::ONE_LOOP;
use crate::program::Assumption;

/// Says what a verdict is about.
pub(super) fn subject(base: &Base, cycle: Cycle, claim: &str) -> Assumption {
    let place = base.unit(cycle.routine).sources.cite(base.position(cycle));
    let what = if cycle.shape == Shape::Recursion { "recursion through" } else { "loop in" };
    let text = format!("only the {what} `{}` ({place}) is judged{claim}", base.name(cycle.routine));
    Assumption::new(ONE_LOOP, text)
}
