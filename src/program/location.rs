//! Locations, and what the file calls things there.

use std::sync::Arc;

use crate::arith::Var;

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
