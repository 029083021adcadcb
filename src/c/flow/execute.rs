//! Runs the statements of a block symbolically.

use super::arithmetic::{self, Cases, unknown};
use super::graph::{Action, Block, Exit, Test, Value};
use super::interval::Interval;
use super::path::Path;
use crate::arith::{Poly, Var};

/// A stretch ends once it has more cases than this, before they multiply.
const MAX_CASES: usize = 6;
/// It also ends before a value of a higher degree, or with more terms, is built upon.
const MAX_DEGREE: u32 = 2;
const MAX_TERMS: usize = 32;
const MAX_GUARD: usize = 48;
/// A path is copied at each split, with all that it has assigned.
const MAX_ASSIGNED: usize = 256;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Mode {
    /// The cases hold every run.
    Every,
    /// The same on a machine, where a signed result that overflows is any value of its type.
    Machine,
    /// The cases are real steps.
    Exact,
}

/// How far [`run`] came.
pub(crate) struct Stretch<'a> {
    pub paths: Vec<Path<'a>>,
    /// The next statement.
    pub end: usize,
    /// The statements whose test may fail, or whose result may overflow on a machine.
    pub doubtful: Vec<usize>,
}

/// Runs at least one statement, if there is any from `start` on.
pub(crate) fn run<'a>(path: Path<'a>, block: &Block, start: usize, mode: Mode) -> Stretch<'a> {
    let mut stretch = Stretch { paths: vec![path], end: start, doubtful: Vec::new() };
    for statement in &block.statements[start..] {
        let (mut doubtful, mut long) = (false, false);
        for mut path in std::mem::take(&mut stretch.paths) {
            path.pass(statement.position);
            match &statement.action {
                Action::Set(var, value) => {
                    for (mut path, result) in cases(path, *var, value, mode, &mut doubtful) {
                        long |= result.degree() > MAX_DEGREE || result.terms().len() > MAX_TERMS;
                        path.know(&result, path.own_range(*var));
                        path.values.insert(*var, result);
                        stretch.paths.push(path);
                    }
                }
                // A hint is optional, and a product in a guard costs the prover too much.
                Action::Hint(_, test) if !path.evaluate(&test.0).is_some_and(|p| p.is_linear()) => {
                    stretch.paths.push(path);
                }
                Action::Assume(test) | Action::Hint(_, test) | Action::Check(_, test) => {
                    doubtful |= !path.clone().taking(&test.negated(), Mode::Every).is_empty();
                    stretch.paths.extend(path.taking(test, mode));
                }
                Action::Marker(_) => stretch.paths.push(path),
            }
        }
        stretch.paths.retain(|path| mode != Mode::Exact || path.approximations.is_empty());
        stretch.doubtful.extend(doubtful.then_some(stretch.end));
        stretch.end += 1;
        if long || stretch.paths.len() > MAX_CASES || stretch.paths.iter().any(Path::is_long) {
            break;
        }
    }
    stretch
}

impl<'a> Path<'a> {
    pub fn is_long(&self) -> bool {
        self.guard.len() > MAX_GUARD || self.values.len() > MAX_ASSIGNED
    }

    fn pass(&mut self, position: crate::c::source::Position) {
        if self.positions.last() != Some(&position) {
            self.positions.push(position);
        }
    }

    /// The parts of the path where a test of the variables holds.
    fn taking(mut self, test: &Test, mode: Mode) -> Vec<Path<'a>> {
        match self.evaluate(&test.0) {
            Some(poly) => self.satisfying(&Test(poly, test.1)),
            None if mode == Mode::Exact => Vec::new(),
            None => {
                self.approximate("a large polynomial");
                vec![self]
            }
        }
    }

    /// The parts of the path that leave the block for its target with this number.
    pub fn leaving(&self, block: &Block, target: usize, mode: Mode) -> Vec<Path<'a>> {
        let mut path = self.clone();
        if let Exit::Call(call) = &block.exit {
            let (passed, lost) = if target == 0 {
                (&call.arguments[..], &[][..])
            } else {
                (&[][..], &call.results[..])
            };
            let passed = passed.iter().map(|(var, value)| (*var, self.evaluate(value)));
            for (var, value) in passed.chain(lost.iter().map(|&var| (var, None))) {
                let value = value.unwrap_or_else(|| path.choice(self.own_range(var)));
                path.values.insert(var, value);
            }
        }
        let Exit::Branch(test, _) = &block.exit else { return vec![path] };
        path.pass(block.exit_position);
        if target == 0 { path.taking(test, mode) } else { path.taking(&test.negated(), mode) }
    }
}

fn cases<'a>(
    path: Path<'a>,
    var: Var,
    value: &Value,
    mode: Mode,
    overflows: &mut bool,
) -> Cases<'a> {
    let own = path.own_range(var);
    let in_range = |(path, value): (Path<'a>, Poly)| Some((path.within(&value, own)?, value));
    let input = |mut path: Path<'a>, source: usize, value: Poly| {
        path.inputs.push((source, value.clone(), path.machine_range(var)));
        Cases::from_iter(in_range((path, value)))
    };
    let mut action = Action::Set(var, value.clone());
    let evaluated = action.polys_mut().try_for_each(|poly| path.evaluate(poly).map(|v| *poly = v));
    let (Action::Set(_, value), Some(())) = (action, evaluated) else {
        *overflows = true;
        return Cases::from_iter(in_range(unknown(path, "a large polynomial")));
    };
    let (mut path, exact) = (path, mode == Mode::Exact);
    match value {
        Value::Poly(value) => vec![(path, value)],
        Value::Signed(value, ty) if mode == Mode::Machine => {
            *overflows |= !Interval::from(ty).includes(path.range(&value));
            let value = if *overflows { path.choice(ty.into()) } else { value };
            vec![(path, value)]
        }
        Value::Signed(value, ty) => {
            let position = path.positions.last().copied().unwrap_or_default();
            path.signed.extend(exact.then(|| (value.clone(), ty.into(), position)));
            vec![(path, value)]
        }
        Value::Wrap(value, ty) => arithmetic::wrap(path, &value, ty),
        Value::Quotient(a, b) => arithmetic::divide(path, &a, &b, false),
        Value::Remainder(a, b) => arithmetic::divide(path, &a, &b, true),
        Value::And(a, b) => arithmetic::and(path, &a, &b, exact),
        Value::Shift { value, count, limit, left } => {
            arithmetic::shift(path, (&value, &count), (limit, left), exact)
        }
        Value::Select(Test(poly, how), yes, no) => arithmetic::select(path, (poly, how), [yes, no]),
        Value::Input(source) => {
            let value = path.choice(Interval::ALL);
            input(path, source, value)
        }
        Value::Initial(source) => input(path, source, var.into()),
        Value::Unknown(cause) => Cases::from_iter(in_range(unknown(path, cause))),
    }
}
