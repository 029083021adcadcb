//! Integer transition systems: locations, and transitions in one normal form.
//!
//! The state variables are `Var(0)` up to the system's width, the same at every location. Each
//! transition numbers its own free choices from there on. The checker trusts this folder.

mod builder;
mod c_options;
mod call;
mod clauses;
mod condition;
mod context;
mod graph;
mod in_range;
mod liveness;
mod location;
mod naming;
mod normal;
mod paths;
mod rule;
mod scanned;
mod shown_lines;
mod system;
mod transition;
mod views;
mod wording;

pub(crate) use builder::Builder;
pub use c_options::{COptions, DataModel, SignedOverflow};
pub(crate) use c_options::{MacroFlag, Turn};
pub(crate) use call::Call;
pub(crate) use clauses::{Application, Clause, Clauses, Predicate};
pub(crate) use condition::Condition;
pub use context::Assumption;
pub(crate) use context::{
    ARGUMENT_BYTES, Context, Entry, Excerpted, Holder, Inputs, Mark, Recipe, Role, Signature,
    Source, View,
};
pub(crate) use graph::{Graph, Locations};
pub(crate) use in_range::between;
pub(crate) use liveness::{Liveness, live_variables};
pub(crate) use location::{Location, Names};
pub(crate) use naming::distinct_names;
pub(crate) use normal::{Loss, merge_parallel};
pub(crate) use paths::{real_path, shell_word};
pub(crate) use rule::{Comparison, Rounding, Rule};
pub(crate) use scanned::{Abstraction, Lead, Runs, Scanned, Scope, Start};
pub(crate) use shown_lines::{Passage, ShownLines};
pub(crate) use system::System;
pub(crate) use transition::Transition;
pub use views::Program;
pub(crate) use views::{CText, Encodings};
pub(crate) use wording::{Binding, Origin, Parameter, Wording};
