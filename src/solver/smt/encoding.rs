//! Which formulas have literals and clauses so far.

use crate::solver::formula::Formula;
use crate::solver::sat::Lit;

#[derive(Clone, Copy, Default)]
pub(super) struct Entry {
    pub lit: Option<Lit>,
    /// Whether the negative and the positive direction have their clauses.
    pub defined: [bool; 2],
}

#[derive(Default)]
pub(super) struct Encoding {
    /// By node.
    pub entries: Vec<Entry>,
    pub truth: Option<Lit>,
    /// Formulas whose literal is in use but may not yet imply them.
    pub pending: Vec<Formula>,
}

impl Encoding {
    pub fn lit(&self, node: usize) -> Option<Lit> {
        self.entries.get(node)?.lit
    }
}
