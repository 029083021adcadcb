//! Formulas, hash-consed in an arena. Arithmetic terms are polynomials.
//!
//! A node's operands are always older than the node, so no walk over a formula needs recursion.

mod assignment;
mod sign;

use std::ops::Not;
use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::arith::{Constraint, Poly, Rational, Var};
pub(crate) use assignment::Assignment;
pub(crate) use sign::Sign;

/// A node of the arena, or its negation.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct Formula(u32);

impl Formula {
    pub const TRUE: Formula = Formula(0);
    pub const FALSE: Formula = Formula(1);

    pub fn constant(value: bool) -> Formula {
        if value { Formula::TRUE } else { Formula::FALSE }
    }

    /// The formula itself, or its negation.
    pub fn signed(self, positive: bool) -> Formula {
        if positive { self } else { !self }
    }

    pub fn node(self) -> usize {
        (self.0 >> 1) as usize
    }

    pub fn is_positive(self) -> bool {
        self.0 & 1 == 0
    }
}

impl Not for Formula {
    type Output = Formula;
    fn not(self) -> Formula {
        Formula(self.0 ^ 1)
    }
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Node {
    /// The empty conjunction is `true`.
    And(Arc<[Formula]>),
    Bool,
    /// If, then, else.
    Either([Formula; 3]),
    NonNegative(Arc<Poly>),
    /// False where the first formula holds, and true where the second does. A quantifier is such a
    /// pair: each way has its own witnesses, and a point may have neither.
    Witnessed([Formula; 2]),
    /// The weights of the false formulas sum to no more than this. The total must fit.
    Limit(Arc<[(Formula, u64)]>, u64),
}

impl Node {
    pub fn operands(&self) -> &[Formula] {
        match self {
            Node::And(operands) => operands,
            Node::Either(operands) => operands,
            Node::Witnessed(operands) => operands,
            Node::Bool | Node::NonNegative(_) | Node::Limit(..) => &[],
        }
    }
}

/// A [`Node::Limit`] or its negation, as a limit. That must not be one that always holds.
pub(crate) fn signed_limit(
    goals: &[(Formula, u64)],
    limit: u64,
    positive: bool,
) -> (impl Iterator<Item = (Formula, u64)>, u64) {
    let total = || goals.iter().map(|goal| goal.1).sum::<u64>();
    let limit = if positive { limit } else { total() - limit - 1 };
    (goals.iter().map(move |&(goal, weight)| (goal.signed(positive), weight)), limit)
}

pub(crate) struct Terms {
    nodes: Vec<Node>,
    known: FxHashMap<Node, Formula>,
    has_counts: bool,
}

impl Default for Terms {
    fn default() -> Self {
        Terms {
            nodes: vec![Node::And(Arc::from([]))],
            known: FxHashMap::default(),
            has_counts: false,
        }
    }
}

impl Terms {
    pub fn len(&self) -> usize {
        self.nodes.len()
    }

    pub fn node(&self, index: usize) -> &Node {
        &self.nodes[index]
    }

    fn intern(&mut self, node: Node) -> Formula {
        *self.known.entry(node).or_insert_with_key(|node| {
            self.nodes.push(node.clone());
            Formula(2 * (self.nodes.len() as u32 - 1))
        })
    }

    pub fn new_bool(&mut self) -> Formula {
        self.nodes.push(Node::Bool);
        Formula(2 * (self.nodes.len() as u32 - 1))
    }

    pub fn witnessed(&mut self, refutation: Formula, proof: Formula) -> Formula {
        self.intern(Node::Witnessed([refutation, proof]))
    }

    pub fn limit(&mut self, goals: &[(Formula, u64)], limit: u64) -> Formula {
        self.intern(Node::Limit(goals.into(), limit))
    }

    /// A [`limit`](Self::limit) that is a constraint of the problem, and no bound on a cost.
    pub fn count(&mut self, goals: &[(Formula, u64)], limit: u64) -> Formula {
        self.has_counts = true;
        self.limit(goals, limit)
    }

    pub fn has_counts(&self) -> bool {
        self.has_counts
    }

    pub fn either(&mut self, test: Formula, yes: Formula, no: Formula) -> Formula {
        match (yes, no) {
            _ if yes == no => yes,
            (Formula::TRUE, _) => self.or([test, no]),
            (_, Formula::TRUE) => self.or([!test, yes]),
            (Formula::FALSE, _) => self.and([!test, no]),
            (_, Formula::FALSE) => self.and([test, yes]),
            _ if test.node() == 0 => {
                if test == Formula::TRUE {
                    yes
                } else {
                    no
                }
            }
            _ if test.is_positive() => self.intern(Node::Either([test, yes, no])),
            _ => self.intern(Node::Either([!test, no, yes])),
        }
    }

    pub fn non_negative(&mut self, poly: Poly) -> Formula {
        match poly.as_constant() {
            Some(value) => Formula::constant(!value.is_negative()),
            None => self.intern(Node::NonNegative(Arc::new(poly))),
        }
    }

    pub fn positive(&mut self, poly: Poly) -> Formula {
        !self.non_negative(-poly)
    }

    pub fn zero(&mut self, poly: Poly) -> Formula {
        let halves = [self.non_negative(-&poly), self.non_negative(poly)];
        self.and(halves)
    }

    pub fn constraint(&mut self, constraint: &Constraint) -> Formula {
        let poly = constraint.poly().clone();
        if constraint.is_equation() { self.zero(poly) } else { self.non_negative(poly) }
    }

    pub fn and(&mut self, operands: impl IntoIterator<Item = Formula>) -> Formula {
        let mut operands: Vec<Formula> =
            operands.into_iter().filter(|&f| f != Formula::TRUE).collect();
        operands.sort_unstable();
        operands.dedup();
        match operands[..] {
            [] => Formula::TRUE,
            [only] => only,
            [Formula::FALSE, ..] => Formula::FALSE,
            _ if operands.windows(2).any(|pair| pair[0] == !pair[1]) => Formula::FALSE,
            _ => self.intern(Node::And(operands.into())),
        }
    }

    pub fn or(&mut self, operands: impl IntoIterator<Item = Formula>) -> Formula {
        !self.and(operands.into_iter().map(Not::not))
    }

    /// An atom as `poly > 0` (true) or `poly >= 0` (false).
    pub fn atom(&self, formula: Formula) -> (Poly, bool) {
        match self.node(formula.node()) {
            Node::NonNegative(poly) if formula.is_positive() => (Poly::clone(poly), false),
            Node::NonNegative(poly) => (-&**poly, true),
            _ => unreachable!("it is an atom"),
        }
    }

    /// [`implicant_atoms`](Self::implicant_atoms), each as [`atom`](Self::atom) gives it.
    pub fn implicant(
        &self,
        formulas: impl Iterator<Item = Formula>,
        holds: impl Fn(Formula) -> bool,
    ) -> Vec<(Poly, bool)> {
        self.implicant_atoms(formulas, holds).into_iter().map(|atom| self.atom(atom)).collect()
    }

    /// Atoms that, with the Boolean variables, imply formulas that `holds` takes to be true.
    pub fn implicant_atoms(
        &self,
        formulas: impl Iterator<Item = Formula>,
        holds: impl Fn(Formula) -> bool,
    ) -> Vec<Formula> {
        let mut leaves = self.implicant_leaves(formulas, holds);
        leaves.retain(|leaf| *self.node(leaf.node()) != Node::Bool);
        leaves
    }

    /// The same atoms, and those Boolean variables or their negations.
    pub fn implicant_leaves(
        &self,
        formulas: impl Iterator<Item = Formula>,
        holds: impl Fn(Formula) -> bool,
    ) -> Vec<Formula> {
        let (mut pending, mut seen, mut atoms) =
            (Vec::from_iter(formulas), FxHashSet::default(), Vec::new());
        while let Some(formula) = pending.pop() {
            let positive = formula.is_positive();
            match self.node(formula.node()) {
                _ if !seen.insert(formula) => {}
                Node::Bool | Node::NonNegative(_) => atoms.push(formula),
                Node::And(operands) if positive => pending.extend(operands.iter()),
                Node::And(operands) => {
                    let ways = operands.iter().map(|&operand| !operand).filter(|&way| holds(way));
                    pending.extend(ways.min_by_key(|way| !seen.contains(way)));
                }
                &Node::Either([test, yes, no]) => {
                    let (yes, no) = (yes.signed(positive), no.signed(positive));
                    pending.extend(
                        [[test, yes], [!test, no], [yes, no]]
                            .into_iter()
                            .find(|way| way.iter().all(|&f| holds(f)))
                            .into_iter()
                            .flatten(),
                    );
                }
                Node::Witnessed(ways) => pending.push(ways[usize::from(positive)]),
                Node::Limit(goals, _) => {
                    let goals = goals.iter().map(|goal| goal.0.signed(positive));
                    pending.extend(goals.filter(|&goal| holds(goal)))
                }
            }
        }
        atoms
    }

    /// Every formula on whose truth the roots may rely.
    pub fn support(&self, roots: impl IntoIterator<Item = Formula>) -> FxHashSet<Formula> {
        let (mut pending, mut seen) = (Vec::from_iter(roots), FxHashSet::default());
        while let Some(formula) = pending.pop() {
            let positive = formula.is_positive();
            match self.node(formula.node()) {
                _ if !seen.insert(formula) => {}
                &Node::Either([test, yes, no]) => {
                    pending.extend([test, !test, yes.signed(positive), no.signed(positive)])
                }
                Node::Witnessed(ways) => pending.push(ways[usize::from(positive)]),
                Node::Limit(goals, _) => {
                    pending.extend(goals.iter().map(|goal| goal.0.signed(positive)))
                }
                node => {
                    pending.extend(node.operands().iter().map(|operand| operand.signed(positive)))
                }
            }
        }
        seen
    }

    /// The variable and its value, if the formula is such an equation.
    fn assignment(&self, formula: Formula) -> Option<(Var, Rational)> {
        let atom = |half: Formula| match self.node(half.node()) {
            Node::NonNegative(poly) if half.is_positive() => Some(poly),
            _ => None,
        };
        let (Node::And(halves), true) = (self.node(formula.node()), formula.is_positive()) else {
            return None;
        };
        let &[lower, upper] = &halves[..] else { return None };
        let (lower, upper) = (atom(lower)?, atom(upper)?);
        let [(monomial, factor)] = lower.terms() else { return None };
        (**upper == -&**lower).then_some((monomial.as_var()?, -(lower.constant() / factor)))
    }

    /// The variable and its values, if the formula is `v = a or v = b or ...`.
    pub fn finite_domain(&self, formula: Formula) -> Option<(Var, Vec<Rational>)> {
        let (Node::And(denied), false) = (self.node(formula.node()), formula.is_positive()) else {
            return None;
        };
        let var = self.assignment(!*denied.first()?)?.0;
        let value =
            |&case: &Formula| Some(self.assignment(!case).filter(|found| found.0 == var)?.1);
        Some((var, denied.iter().map(value).collect::<Option<_>>()?))
    }
}
