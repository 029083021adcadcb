//! Runs a script, to see its first inputs, and whether they end or repeat.

use rustc_hash::FxHashMap;

use super::script::{Op, Script, hold};
use crate::arith::Rational;
use crate::program::{Inputs, Source};

/// Tables for more rounds than these are longer than the script that computes them.
const MAX_ROUNDS: usize = 300;

pub(super) struct Input {
    pub source: usize,
    pub value: Rational,
    pub range: [i128; 2],
}

#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(super) enum Ending {
    /// No call asks for more.
    #[default]
    Complete,
    /// The inputs from this one on come again and again.
    Periodic(usize),
    Open,
}

#[derive(Default)]
pub(super) struct Trace {
    pub inputs: Vec<Input>,
    pub ending: Ending,
}

impl Trace {
    /// `None` if the script leaves the program's run.
    pub fn of(script: &Script, program: &Inputs) -> Option<Trace> {
        let (mut values, mut inputs) = (vec![Rational::ZERO; script.variables], Vec::new());
        let (mut at, mut seen, end) = (0, FxHashMap::default(), script.horizon(|_| true));
        while at < end && seen.len() < MAX_ROUNDS {
            let op = &script.ops[at];
            let Some(mut results) = op.run(&mut values) else { break };
            match op {
                &Op::Input(source, _, range) => {
                    inputs.push(Input { source, value: results.pop()?, range });
                }
                Op::Guard(tests) => hold(tests, &results).then_some(())?,
                Op::JumpIf(tests, label) if hold(tests, &results) => {
                    at = script.labels[*label];
                    if let Some(first) = seen.insert((at, values.clone()), inputs.len()) {
                        return Some(Trace { inputs, ending: Ending::Periodic(first) });
                    }
                }
                _ => {}
            }
            at += 1;
        }
        let is_call = |source: usize| matches!(program.sources[source], Source::Call(_));
        let ending = if at < script.horizon(is_call) { Ending::Open } else { Ending::Complete };
        Some(Trace { inputs, ending })
    }

    /// The values from one source: those that come once, and then those that repeat for ever.
    pub fn values(&self, source: usize) -> (Vec<&Rational>, Vec<&Rational>) {
        let first =
            if let Ending::Periodic(first) = self.ending { first } else { self.inputs.len() };
        let [mut once, mut period] = [&self.inputs[..first], &self.inputs[first..]].map(|part| {
            Vec::from_iter(part.iter().filter(|own| own.source == source).map(|own| &own.value))
        });
        while !period.is_empty() && once.last() == period.last() {
            once.pop();
            period.rotate_right(1);
        }
        (once, period)
    }
}
