//! What a file of Horn clauses says beyond their meaning. Only reports look at it.

use itertools::Itertools;

use crate::arith::Poly;

/// For one cause of an over-approximation.
const MAX_LINES: usize = 5;

#[derive(Clone, Debug, Default)]
pub(crate) struct Wording {
    /// By predicate.
    pub signatures: Vec<Vec<Parameter>>,
    /// By clause.
    pub origins: Vec<Origin>,
    /// What makes clauses approximate, and the lines.
    pub approximations: Vec<(&'static str, u32)>,
}

#[derive(Clone, Debug)]
pub(crate) enum Parameter {
    Int,
    Bool,
    /// It has this sort, which is not modelled, so the clauses leave it out.
    Opaque(String),
}

#[derive(Clone, Debug)]
pub(crate) struct Origin {
    /// Of the assertion or the rule.
    pub name: Option<String>,
    pub bindings: Vec<Binding>,
}

/// A variable of the file, in terms of the clause's own.
#[derive(Clone, Debug)]
pub(crate) struct Binding {
    pub name: String,
    pub boolean: bool,
    pub value: Poly,
}

impl Wording {
    /// Each cause once, with its first lines: "arrays (lines 4, 7)".
    pub fn describe(approximations: &[(&str, u32)]) -> Vec<String> {
        let describe = |cause: &str| {
            let own = approximations.iter().filter(|entry| entry.0 == cause);
            let lines = own.map(|entry| entry.1).unique().collect_vec();
            let plural = if lines.len() == 1 { "" } else { "s" };
            let more = if lines.len() > MAX_LINES { " and more" } else { "" };
            format!("{cause} (line{plural} {}{more})", lines.iter().take(MAX_LINES).join(", "))
        };
        approximations.iter().map(|entry| entry.0).unique().map(describe).collect()
    }
}
