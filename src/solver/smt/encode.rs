//! Clause form after Plaisted and Greenbaum: a literal implies its formula, and the converse is
//! only encoded where the negation occurs too.

use rustc_hash::FxHashSet;

use super::Smt;
use super::encoding::Entry;
use crate::solver::formula::{Formula, Node, signed_limit};
use crate::solver::sat::Lit;

impl Smt {
    pub(super) fn constant(&mut self, value: bool) -> Lit {
        let truth = self.encoding.truth.unwrap_or_else(|| {
            let truth = self.fresh_lit();
            self.add_clause(&[truth]);
            truth
        });
        self.encoding.truth = Some(truth);
        if value { truth } else { !truth }
    }

    /// A literal that implies the formula.
    pub fn literal(&mut self, formula: Formula) -> Lit {
        self.sat.backtrack(0);
        let lit = self.name(formula);
        self.define_pending();
        lit
    }

    /// Like [`literal`](Self::literal), but keeps the trail if the formula has its clauses already.
    pub fn assumption(&mut self, formula: Formula) -> Lit {
        match self.encoding.lit(formula.node()).filter(|_| self.relies_on(formula)) {
            Some(lit) if formula.is_positive() => lit,
            Some(lit) => !lit,
            None => self.literal(formula),
        }
    }

    /// The value of a Boolean variable in the last satisfiable check.
    pub fn choice(&self, node: usize) -> bool {
        self.encoding.lit(node).is_some_and(|lit| self.is_true(lit))
    }

    /// Whether some clause so far needs the formula to be true.
    fn relies_on(&self, formula: Formula) -> bool {
        self.encoding
            .entries
            .get(formula.node())
            .is_some_and(|entry| entry.defined[usize::from(formula.is_positive())])
    }

    /// Whether the last satisfiable check made a literal true that implies the formula.
    pub fn has_made_true(&self, formula: Formula) -> bool {
        let lit = self
            .encoding
            .lit(formula.node())
            .map(|lit| if formula.is_positive() { lit } else { !lit });
        self.relies_on(formula) && lit.is_some_and(|lit| self.is_true(lit))
    }

    /// Asserts a formula, or that `guard` implies it.
    pub fn assert(&mut self, guard: Option<Lit>, formula: Formula) {
        self.sat.backtrack(0);
        self.add_clauses(guard, formula);
        self.define_pending();
    }

    fn name(&mut self, formula: Formula) -> Lit {
        self.encoding.entries.resize(self.terms.len(), Entry::default());
        let lit = self.encoding.lit(formula.node()).unwrap_or_else(|| {
            match self.terms.node(formula.node()).clone() {
                Node::NonNegative(poly) => self.atom(&poly),
                Node::And(operands) if operands.is_empty() => self.constant(true),
                _ => self.fresh_lit(),
            }
        });
        let entry = &mut self.encoding.entries[formula.node()];
        entry.lit = Some(lit);
        if !std::mem::replace(&mut entry.defined[usize::from(formula.is_positive())], true) {
            self.encoding.pending.push(formula);
        }
        if formula.is_positive() { lit } else { !lit }
    }

    fn define_pending(&mut self) {
        while let Some(formula) = self.encoding.pending.pop() {
            let lit = self.name(formula);
            match self.terms.node(formula.node()).clone() {
                Node::NonNegative(_) => self.need(lit),
                Node::Bool => {}
                Node::Either([test, yes, no]) => {
                    let [yes, no] = [yes, no].map(|branch| !branch.signed(formula.is_positive()));
                    self.add_disjunction(Some(lit), &[test, yes]);
                    self.add_disjunction(Some(lit), &[!test, no]);
                }
                Node::Witnessed(ways) => {
                    self.add_clauses(Some(lit), ways[usize::from(formula.is_positive())])
                }
                Node::Limit(goals, limit) => {
                    let (goals, limit) = signed_limit(&goals, limit, formula.is_positive());
                    let goals: Vec<(Lit, u64)> =
                        goals.map(|(goal, weight)| (self.name(goal), weight)).collect();
                    let within = self.limit_violations(&goals, limit);
                    self.add_clause(&[!lit, within]);
                }
                Node::And(operands) if formula.is_positive() => {
                    for &operand in operands.iter() {
                        let operand = self.name(operand);
                        self.add_clause(&[!lit, operand]);
                    }
                }
                Node::And(operands) => self.add_disjunction(Some(lit), &operands),
            }
        }
    }

    /// Conjunctions at the top need no names of their own.
    fn add_clauses(&mut self, guard: Option<Lit>, formula: Formula) {
        let (mut stack, mut seen) = (vec![formula], FxHashSet::default());
        while let Some(formula) = stack.pop() {
            match self.terms.node(formula.node()).clone() {
                Node::And(operands) if formula.is_positive() => {
                    stack.extend(operands.iter().rev().filter(|&&operand| seen.insert(operand)));
                }
                Node::And(operands) => self.add_disjunction(guard, &operands),
                _ => self.add_disjunction(guard, &[!formula]),
            }
        }
    }

    /// `guard` implies that one of `negated` is false.
    fn add_disjunction(&mut self, guard: Option<Lit>, negated: &[Formula]) {
        let mut clause: Vec<Lit> = negated.iter().map(|&operand| self.name(!operand)).collect();
        clause.extend(guard.map(|guard| !guard));
        self.add_clause(&clause);
    }
}
