//! From a translation unit to the transition system of each view.
//!
//! `views` runs the stages in order. `transitions` cuts the final flow graph into locations and
//! steps, and `audit` finds what a verdict on them takes for granted.

pub(super) mod audit;
mod transitions;
mod views;

pub(super) use transitions::encode;
pub(super) use views::{Unit, compiler_flags};
