//! The current partial assignment, in the order that it was made, and why.

use super::Lit;

/// Where a clause starts in the arena.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct ClauseRef(pub u32);

/// A range of the trail's store of theory explanations. Several implications may share one.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Explanation {
    start: u32,
    end: u32,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Reason {
    /// A decision, an assumption, or a fact at level 0.
    Decision,
    Clause(ClauseRef),
    Theory(Explanation),
}

#[derive(Default)]
pub(crate) struct Trail {
    lits: Vec<Lit>,
    /// By literal.
    truth: Vec<bool>,
    /// By variable; meaningful while it is assigned.
    levels: Vec<u32>,
    reasons: Vec<Reason>,
    /// For each level above 0, the lengths of `lits` and `explanations` at its start.
    starts: Vec<(usize, usize)>,
    /// Negated, so that they read like the false literals of a clause.
    explanations: Vec<Lit>,
}

impl Trail {
    pub(super) fn add_var(&mut self) {
        self.truth.extend([false, false]);
        self.levels.push(0);
        self.reasons.push(Reason::Decision);
    }

    pub fn len(&self) -> usize {
        self.lits.len()
    }

    pub fn lits(&self) -> &[Lit] {
        &self.lits
    }

    pub fn level(&self) -> usize {
        self.starts.len()
    }

    #[inline]
    pub fn is_true(&self, lit: Lit) -> bool {
        self.truth[lit.index()]
    }

    #[inline]
    pub fn is_assigned(&self, lit: Lit) -> bool {
        self.is_true(lit) || self.is_true(!lit)
    }

    #[inline]
    pub fn level_of(&self, lit: Lit) -> usize {
        self.levels[lit.var().index()] as usize
    }

    /// Stores true literals as the explanation of what a theory is about to imply.
    pub fn explain(&mut self, causes: impl IntoIterator<Item = Lit>) -> Explanation {
        let start = self.explanations.len() as u32;
        self.explanations.extend(causes.into_iter().map(|lit| !lit));
        Explanation { start, end: self.explanations.len() as u32 }
    }

    /// Assigns a literal that is not yet assigned.
    pub fn imply(&mut self, lit: Lit, why: Explanation) {
        self.assign(lit, Reason::Theory(why));
    }

    #[inline]
    pub(super) fn assign(&mut self, lit: Lit, reason: Reason) {
        debug_assert!(!self.is_assigned(lit));
        self.truth[lit.index()] = true;
        self.levels[lit.var().index()] = self.starts.len() as u32;
        self.reasons[lit.var().index()] = reason;
        self.lits.push(lit);
    }

    pub(super) fn reason(&self, lit: Lit) -> Reason {
        self.reasons[lit.var().index()]
    }

    pub(super) fn set_reason(&mut self, lit: Lit, reason: Reason) {
        self.reasons[lit.var().index()] = reason;
    }

    pub(super) fn explanation(&self, why: Explanation) -> &[Lit] {
        &self.explanations[why.start as usize..why.end as usize]
    }

    pub(super) fn open_level(&mut self) {
        self.starts.push((self.lits.len(), self.explanations.len()));
    }

    pub(super) fn backtrack(&mut self, level: usize, mut unassigned: impl FnMut(Lit)) {
        let (lits, explanations) = self.starts[level];
        self.starts.truncate(level);
        self.explanations.truncate(explanations);
        for lit in self.lits.drain(lits..) {
            self.truth[lit.index()] = false;
            unassigned(lit);
        }
    }
}
