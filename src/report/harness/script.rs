//! A run as a small program over integers, which yields the run's inputs in their order.

use crate::arith::{Constraint, Poly, Rational, Var};

pub(super) enum Op {
    Set(Var, Poly),
    /// The quotient by a positive number, rounded down.
    Floor(Var, Poly, Rational),
    /// These two move the variable only if they must.
    AtLeast(Var, Poly),
    AtMost(Var, Poly),
    /// The number of the source, the value, and the range of its type.
    Input(usize, Poly, [i128; 2]),
    /// What the program tests here. It holds.
    Guard(Vec<Constraint>),
    Label(usize),
    /// Jumps to the label if all of them hold.
    JumpIf(Vec<Constraint>, usize),
}

#[derive(Default)]
pub(super) struct Script {
    pub ops: Vec<Op>,
    /// The state's come first. All start at 0.
    pub variables: usize,
    /// It makes a call that does not return.
    pub stays_in_calls: bool,
    /// By label, its position among the ops.
    pub labels: Vec<usize>,
}

impl Op {
    pub fn polys(&self) -> Vec<&Poly> {
        match self {
            Op::Set(_, value)
            | Op::Floor(_, value, _)
            | Op::AtLeast(_, value)
            | Op::AtMost(_, value)
            | Op::Input(_, value, _) => vec![value],
            Op::Guard(tests) | Op::JumpIf(tests, _) => tests.iter().map(Constraint::poly).collect(),
            Op::Label(_) => Vec::new(),
        }
    }
}

impl Script {
    pub fn variable(&mut self) -> Var {
        self.variables += 1;
        Var::new(self.variables - 1)
    }

    /// A new variable, which gets this value now.
    pub fn keep(&mut self, value: Poly) -> Var {
        let var = self.variable();
        self.ops.push(Op::Set(var, value));
        var
    }

    pub fn label(&mut self) -> usize {
        self.labels.push(0);
        self.labels.len() - 1
    }

    pub fn place(&mut self, label: usize) {
        self.labels[label] = self.ops.len();
        self.ops.push(Op::Label(label));
    }

    /// From this position on, no input from the wanted sources can follow.
    pub fn horizon(&self, wanted: impl Fn(usize) -> bool) -> usize {
        let is_input = |op: &Op| matches!(op, Op::Input(source, ..) if wanted(*source));
        let mut horizon = self.ops.iter().rposition(is_input).map_or(0, |last| last + 1);
        for (at, op) in self.ops.iter().enumerate() {
            if at >= horizon && matches!(op, Op::JumpIf(_, to) if self.labels[*to] < horizon) {
                horizon = at + 1;
            }
        }
        horizon
    }
}
