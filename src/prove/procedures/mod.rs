//! Proofs about programs with calls.
//!
//! For YES, the `analysis` bounds what each procedure returns in each of its `cases` or `signs`,
//! `support` keeps the facts that these summaries rest on, and `summarizing` runs the usual search
//! after them. For NO, `returns` lists real runs through the procedures, and `returning` runs the
//! usual search with them.

mod analysis;
mod cases;
mod layout;
mod returning;
mod returns;
mod signs;
mod summarizing;
mod support;

pub(super) use returning::Returning;
pub(super) use summarizing::Summarizing;
pub(super) use support::general_summaries;
