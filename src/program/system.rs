//! One transition system.

use std::sync::Arc;

use super::{Call, Context, Location, Names, Transition};

/// Locations, and transitions in normal form. Transition 0 leads from the start to the entry, and
/// none has a guard that is plainly false: a transition's position is its number in a certificate.
#[derive(Clone, Debug)]
pub(crate) struct System {
    /// The number of state variables.
    pub width: usize,
    /// The variables from this one on are the reader's own.
    pub declared: usize,
    /// By location. The start has those of the entry.
    pub names: Vec<Names>,
    pub transitions: Vec<Arc<Transition>>,
    pub calls: Vec<Call>,
    /// Where a run ends when it breaks an assertion.
    pub failure: Option<Location>,
    pub context: Context,
}

impl System {
    pub fn is_horn(&self) -> bool {
        self.names.iter().any(|names| names.booleans.is_some())
    }

    /// How many of the variables mean something to the file's reader at this location.
    pub fn visible(&self, location: Location) -> usize {
        self.names[location.index()].arity.unwrap_or(self.declared)
    }
}
