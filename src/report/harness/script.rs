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
    /// Where the ops start that stay in the states of the witness.
    pub recurrence: usize,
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

    /// Changes the values, and gives those of its polynomials. `None` if a number grows too large.
    pub fn run(&self, values: &mut [Rational]) -> Option<Vec<Rational>> {
        let results = self.polys().into_iter().map(|poly| poly.checked_evaluate(values));
        let results: Vec<Rational> = results.collect::<Option<_>>()?;
        let (var, value) = match self {
            Op::Set(var, _) => (var, results[0].clone()),
            Op::Floor(var, _, by) => (var, (&results[0] / by).floor()),
            Op::AtLeast(var, _) => (var, (&results[0]).max(&values[var.index()]).clone()),
            Op::AtMost(var, _) => (var, (&results[0]).min(&values[var.index()]).clone()),
            _ => return Some(results),
        };
        values[var.index()] = value;
        Some(results)
    }
}

/// Whether the tests hold, when their polynomials have these values.
pub(super) fn hold(tests: &[Constraint], results: &[Rational]) -> bool {
    tests.iter().zip(results).all(|(test, result)| test.accepts(result))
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
