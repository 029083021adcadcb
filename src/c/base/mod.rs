//! A code base: the IR of many files, and what is known of each function before any loop is judged.
//!
//! `link` finds what names stand for across the files, `objects` which memory a pointer can reach,
//! `calls` who calls whom, `effects` what a call may change, and `loops` the cycles of a body. Each
//! takes time that is linear in the code.

mod aliasing;
mod calls;
mod cycles;
mod effects;
mod ids;
mod link;
mod loops;
mod objects;
mod pointers;
mod recorded;
mod summary;
mod units;

pub(in crate::c) use aliasing::{Class, Write};
pub(crate) use cycles::{Cycle, Shape};
pub(in crate::c) use ids::Global;
pub(crate) use ids::Routine;
pub(in crate::c) use summary::{Effects, Root};
pub(crate) use units::{Base, Callee, Unit};
