//! The conditions that readers build, and their disjunctive normal form.

use std::ops::Not;
use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::arith::{Constraint, Poly, Var};

/// A conjunction multiplies out its disjunctions up to this many cases.
const MAX_PRODUCT_CASES: usize = 64;
/// Shared subformulas can double a normal form at each level. Beyond this many constraints, plus
/// a few for each node, a subformula is treated as unknown.
const MAX_CONSTRAINTS: usize = 20_000;

/// A node of [`Conditions`], or its negation.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Condition {
    node: usize,
    positive: bool,
}

impl Not for Condition {
    type Output = Condition;
    fn not(self) -> Condition {
        Condition { positive: !self.positive, ..self }
    }
}

#[derive(Clone)]
pub(super) enum Node {
    Atom(Constraint),
    And(Vec<Condition>),
    /// The bound variables are choices, which is only right where the node is not negated.
    Exists(Condition),
    /// May be true, and may be false.
    Unknown,
    /// Means nothing here, but each case says whether it needs this true or false.
    Mark(usize),
}

#[derive(Clone, Default)]
pub(super) struct Case {
    pub constraints: Vec<Constraint>,
    pub inexact: bool,
    pub marks: Vec<(usize, bool)>,
}

/// The mark of a case whose own marks are no longer known.
const LOST: (usize, bool) = (usize::MAX, true);

#[derive(Clone, Default)]
pub(super) struct Conditions {
    nodes: Vec<Node>,
}

impl Conditions {
    pub fn add(&mut self, node: Node) -> Condition {
        self.nodes.push(node);
        Condition { node: self.nodes.len() - 1, positive: true }
    }

    /// The operands of a conjunction or disjunction, with those of the same kind opened up.
    fn operands(&self, root: Condition) -> Vec<Condition> {
        let (mut operands, mut stack, mut seen) = (Vec::new(), vec![root], FxHashSet::default());
        while let Some(condition) = stack.pop() {
            match &self.nodes[condition.node] {
                Node::And(inner) if condition.positive == root.positive => {
                    let signed = inner.iter().rev().map(|&c| if root.positive { c } else { !c });
                    stack.extend(signed.filter(|&operand| seen.insert(operand)));
                }
                Node::Exists(body) if condition.positive => stack.push(*body),
                _ => operands.push(condition),
            }
        }
        operands
    }

    /// Cases whose disjunction is the condition. `fresh` makes a new choice.
    pub fn cases(&self, root: Condition, fresh: &mut dyn FnMut() -> Var) -> Vec<Case> {
        let marked = self.nodes.iter().any(|node| matches!(node, Node::Mark(_)));
        let unknown = |marks: Option<_>| {
            vec![Case { inexact: true, marks: marks.into_iter().collect(), ..Case::default() }]
        };
        let single = |constraint| Case { constraints: vec![constraint], ..Case::default() };
        let mut done: FxHashMap<Condition, Rc<Vec<Case>>> = FxHashMap::default();
        let mut stack: Vec<(Condition, Option<Vec<Condition>>)> = vec![(root, None)];
        let mut room = 100 * MAX_CONSTRAINTS + 8 * MAX_PRODUCT_CASES * self.nodes.len();
        while let Some((condition, operands)) = stack.pop() {
            let mut cases = match (&self.nodes[condition.node], operands) {
                _ if done.contains_key(&condition) => continue,
                (Node::Atom(atom), _) if condition.positive => vec![single(atom.clone())],
                (Node::Atom(atom), _) => atom.negation().map(single).collect(),
                (Node::Exists(_), _) if !condition.positive => unknown(marked.then_some(LOST)),
                (Node::Unknown, _) => unknown(None),
                (Node::Mark(number), _) => {
                    vec![Case { marks: vec![(*number, condition.positive)], ..Case::default() }]
                }
                (_, None) => {
                    let operands = self.operands(condition);
                    let pending: Vec<_> = operands.iter().map(|&operand| (operand, None)).collect();
                    stack.push((condition, Some(operands)));
                    stack.extend(pending);
                    continue;
                }
                (_, Some(operands)) => {
                    let parts = operands.iter().map(|operand| &done[operand][..]);
                    let size: usize = parts.clone().map(size).sum();
                    match size <= room.min(MAX_CONSTRAINTS + 4 * self.nodes.len()) {
                        true if condition.positive => conjoin(parts, fresh),
                        true => parts.flatten().cloned().collect(),
                        false => unknown(marked.then_some(LOST)),
                    }
                }
            };
            cases.retain(|case| !case.constraints.iter().any(Constraint::is_false));
            room = room.saturating_sub(size(&cases));
            done.insert(condition, Rc::new(cases));
        }
        done.remove(&root).map(Rc::unwrap_or_clone).unwrap_or_default()
    }
}

fn size(cases: &[Case]) -> usize {
    cases.iter().map(|case| 1 + case.constraints.len()).sum()
}

fn conjoin<'a>(
    parts: impl Iterator<Item = &'a [Case]>,
    fresh: &mut dyn FnMut() -> Var,
) -> Vec<Case> {
    let extend = |case: &mut Case, other: &Case| {
        case.constraints.extend_from_slice(&other.constraints);
        case.inexact |= other.inexact;
        case.marks.extend_from_slice(&other.marks);
    };
    let (mut product, mut parts) = (vec![Case::default()], Vec::from_iter(parts));
    // What all cases share comes first, so that each disjunction knows how much it would copy.
    parts.sort_by_key(|part| part.len() > 1);
    for part in parts {
        if let [only] = part {
            product.iter_mut().for_each(|case| extend(case, only));
        } else if product.len() > 1 && product.len() * part.len() > MAX_PRODUCT_CASES
            || size(&product) * part.len() > MAX_PRODUCT_CASES * MAX_CONSTRAINTS
        {
            let selected = select(part, fresh);
            product.iter_mut().for_each(|case| extend(case, &selected));
        } else {
            let pairs = product.iter().flat_map(|case| part.iter().map(move |other| (case, other)));
            let joined = pairs.map(|(case, other)| {
                let mut case = case.clone();
                extend(&mut case, other);
                case
            });
            product = joined.collect();
        }
    }
    product
}

/// A disjunction as one case: each disjunct is multiplied by a selector, and one of those is positive.
fn select(cases: &[Case], fresh: &mut dyn FnMut() -> Var) -> Case {
    let (mut all, mut selectors) = (Case::default(), Vec::new());
    for case in cases {
        let selector = Poly::from(fresh());
        all.inexact |= case.inexact;
        all.marks.extend(case.marks.first().map(|_| LOST));
        for constraint in &case.constraints {
            match selector.checked_mul(constraint.poly()) {
                Some(product) => {
                    all.constraints.push(Constraint::new(product, constraint.relation()))
                }
                None => all.inexact = true,
            }
        }
        all.constraints.push(Constraint::non_negative(selector.clone()));
        selectors.push(selector);
    }
    let total = Poly::combination(selectors.iter().map(|selector| (1.into(), selector)));
    all.constraints.push(Constraint::positive(total));
    all
}
