//! Formulas, hash-consed in an arena. Arithmetic terms are polynomials.
//!
//! A node's operands are always older than the node, so no walk over a formula needs recursion.

use std::ops::Not;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use crate::arith::{Constraint, Poly, Rational};

/// A node of the arena, or its negation.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct Formula(u32);

impl Formula {
    pub const TRUE: Formula = Formula(0);
    pub const FALSE: Formula = Formula(1);

    pub fn constant(value: bool) -> Formula {
        if value { Formula::TRUE } else { Formula::FALSE }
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
    NonNegative(Arc<Poly>),
}

pub(crate) struct Terms {
    nodes: Vec<Node>,
    known: FxHashMap<Node, Formula>,
}

impl Default for Terms {
    fn default() -> Self {
        Terms { nodes: vec![Node::And(Arc::from([]))], known: FxHashMap::default() }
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

    /// Evaluates every node at a point. `choice` gives the Boolean variables, by node.
    pub fn evaluate(&self, point: Vec<Rational>, choice: impl Fn(usize) -> bool) -> Model {
        let mut model = Model { point, truth: Vec::with_capacity(self.nodes.len()) };
        for (index, node) in self.nodes.iter().enumerate() {
            model.truth.push(match node {
                Node::And(operands) => operands.iter().all(|&operand| model.holds(operand)),
                Node::Bool => choice(index),
                Node::NonNegative(poly) => !model.value(poly).is_negative(),
            });
        }
        model
    }
}

/// A point, and the truth of every formula there, with products multiplied out exactly.
#[derive(Clone, Debug)]
pub(crate) struct Model {
    point: Vec<Rational>,
    truth: Vec<bool>,
}

impl Model {
    pub fn point(&self) -> &[Rational] {
        &self.point
    }

    pub fn value(&self, poly: &Poly) -> Rational {
        poly.evaluate(&self.point)
    }

    /// The formula must be older than the model.
    pub fn holds(&self, formula: Formula) -> bool {
        self.truth[formula.node()] == formula.is_positive()
    }
}
