//! From functions to one `flat` list of steps, for the runs from one entry.
//!
//! A call is `expand`ed in place, so that the later stages tell its uses apart. A function that is
//! recursive, or too large for that, is *shared* by the `plan`: it has one copy, and its calls stay
//! calls.

mod builder;
mod calls;
mod entry;
mod expand;
mod flat;
mod intrinsics;
mod linker;
mod plan;
mod scanning;
mod survey;

pub(crate) use builder::{Request, Staging};
pub(crate) use expand::flatten;
pub(crate) use flat::*;
pub(crate) use linker::{Builtin, FunctionRef, Linker, builtin};
pub(crate) use plan::Discoveries;
pub(crate) use survey::{Survey, find_entry, signature};
