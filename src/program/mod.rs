//! Integer transition systems: locations, and transitions in one normal form.
//!
//! The state variables are `Var(0)` up to the program's width, the same at every location. Each
//! transition numbers its own free choices from there on. The checker trusts this folder.

mod builder;
mod c_options;
mod condition;
mod context;
mod graph;
mod liveness;
mod normal;
mod rule;
mod transition;

use std::sync::Arc;

use crate::arith::Var;
use crate::syntax::Diagnostic;
pub(crate) use builder::Builder;
pub(crate) use c_options::MacroFlag;
pub use c_options::{COptions, DataModel, SignedOverflow};
pub(crate) use condition::Condition;
pub use context::Assumption;
pub(crate) use context::{Context, Entry, Holder, Inputs, Recipe, Signature, Source, View};
pub(crate) use graph::Graph;
pub(crate) use liveness::live_variables;
pub(crate) use normal::merge_parallel;
pub(crate) use rule::{Comparison, Rounding, Rule};
pub(crate) use transition::Transition;

#[derive(
    Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord, serde::Serialize, serde::Deserialize,
)]
pub(crate) struct Location(pub u32);

impl Location {
    /// Where every run starts, with any values. No transition leads here.
    pub const START: Location = Location(0);

    pub fn new(index: usize) -> Location {
        Location(index as u32)
    }

    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// What the file calls a location, and the variables there.
#[derive(Clone, Debug, Default)]
pub(crate) struct Names {
    pub location: String,
    pub variables: Arc<[String]>,
    /// Where locations have arguments, how many. The other variables hold what was left in them.
    pub arity: Option<usize>,
    /// For a predicate of Horn clauses, whether each of its arguments is Boolean.
    pub booleans: Option<Vec<bool>>,
}

impl Names {
    /// Free choices are `?1`, `?2` and so on.
    pub fn spell(&self, var: Var, width: usize) -> String {
        var.index()
            .checked_sub(width)
            .map_or_else(|| self.variable(var), |choice| format!("?{}", choice + 1))
    }

    pub fn variable(&self, var: Var) -> String {
        self.variables.get(var.index()).cloned().unwrap_or_else(|| {
            let mut name = format!("arg{}", var.0 + 1);
            while self.variables.contains(&name) {
                name.push('_');
            }
            name
        })
    }
}

/// A program over unbounded integers, as [`Program::read`] finds it in a file.
#[derive(Clone, Debug)]
pub struct Program {
    /// The number of state variables.
    pub(crate) width: usize,
    /// The variables from this one on are the reader's own.
    pub(crate) declared: usize,
    /// By location.
    pub(crate) names: Vec<Names>,
    pub(crate) transitions: Vec<Arc<Transition>>,
    /// Where a run ends when it breaks an assertion.
    pub(crate) failure: Option<Location>,
    pub(crate) warnings: Vec<Diagnostic>,
}

impl Program {
    pub(crate) fn is_horn(&self) -> bool {
        self.names.iter().any(|names| names.booleans.is_some())
    }

    /// How many of the variables mean something to the file's reader at this location.
    pub(crate) fn visible(&self, location: Location) -> usize {
        self.names[location.index()].arity.unwrap_or(self.declared)
    }

    /// What the reader accepted, but found suspicious.
    pub fn warnings(&self) -> &[Diagnostic] {
        &self.warnings
    }
}
