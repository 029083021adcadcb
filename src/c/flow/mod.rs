//! A control-flow graph over integer variables alone, and the steps that make it smaller.
//!
//! An `emitter` builds one.
//! `execute` gives each statement its meaning, as cases of constraints. `ranges` and the encoder both
//! run on it. `slice` and `fold` remove what a question does not depend on, and `tidy` the gaps.

mod arithmetic;
mod emitter;
mod execute;
mod fold;
mod graph;
mod interval;
mod live;
mod order;
mod path;
mod ranges;
mod scalars;
mod slice;
#[cfg(test)]
mod tests;
mod tidy;
mod vars;

pub(crate) use emitter::Emitter;
pub(crate) use execute::{Mode, run};
pub(crate) use fold::fold;
pub(crate) use graph::*;
pub(crate) use interval::{Interval, constant, integer};
pub(crate) use order::Order;
pub(crate) use path::{Bounds, FIRST_CHOICE, Path};
pub(crate) use ranges::Ranges;
pub(crate) use slice::{Criterion, slice};
pub(crate) use tidy::tidy;
pub(crate) use vars::Vars;
