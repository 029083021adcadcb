//! A code base, loop by loop.
//!
//! `code_base` reads the files and lists the loops. `judge` climbs a `ladder` of ever more precise
//! programs for one loop, until a proof about one of them has passed the checker.

mod code_base;
mod entry;
mod fate;
mod judge;
mod ladder;
mod rungs;

pub use code_base::{CodeBase, Loop, Unreadable};
pub(crate) use entry::recurring_sources;
pub(crate) use fate::{Fate, Proved};
pub use judge::Judgement;
