//! What can be seen of an endless run of an excerpt by running its script.

use itertools::Itertools;

use super::influence::decisive_sources;
use super::script::{Op, Script, hold};
use super::trace::Trace;
use super::unfold::unfold;
use crate::arith::{Poly, Rational, Var};
use crate::certificate::Certificate;
use crate::program::{Inputs, Mark, Source, System};

/// The run is followed this far beyond its way into the loop.
const MAX_ROUNDS: usize = 300;
const MAX_OPS: usize = 30_000;
/// A constant that is this near to a power of 2 is taken for the end of a type.
const NEAR: i64 = 64;

#[derive(Default)]
pub(in crate::report) struct Observed {
    /// The arguments and the memory at the start that a test depends on, by source.
    pub start: Vec<(usize, Rational)>,
    /// The values of the variables as each round starts.
    pub rounds: Vec<Vec<Rational>>,
    /// The results of calls in those rounds, by source.
    pub results: Vec<(usize, Rational)>,
    /// The variables that some round takes from one end of a type to the other.
    pub wrapping: Vec<Var>,
}

/// `arrival` has the values at the end of the witness's own run.
pub(in crate::report) fn observe(
    certificate: &Certificate,
    system: &System,
    arrival: &[Rational],
) -> Option<Observed> {
    let (script, inputs) = (unfold(certificate, system)?, system.context.inputs.as_deref()?);
    let is_given = |at| matches!(inputs.sources[at], Source::Argument(_) | Source::Memory { .. });
    let decisive = decisive_sources(&script, is_given);
    let given = Trace::of(&script, inputs)?.inputs.into_iter().map(|own| (own.source, own.value));
    let start = given.filter(|own| decisive.contains(&own.0)).collect();
    let mut observed = Observed { start, wrapping: wrapping(&script), ..Observed::default() };
    observed.follow(&script, inputs, arrival);
    Some(observed)
}

fn is_power(value: &Rational) -> bool {
    let is_near =
        |bits| (&value.abs() - &Rational::from(2).pow(bits)).abs() <= Rational::from(NEAR);
    [8, 16, 32, 64].into_iter().any(is_near)
}

fn wrapping(script: &Script) -> Vec<Var> {
    let has_power = |poly: &Poly| {
        is_power(poly.constant()) || poly.terms().iter().any(|term| is_power(&term.1))
    };
    let ops = &script.ops[script.recurrence..];
    let wraps = |op: &Op| match op {
        Op::Set(var, value) => has_power(value).then_some(*var),
        _ => None,
    };
    ops.iter().filter_map(wraps).unique().collect()
}

impl Observed {
    fn follow(&mut self, script: &Script, inputs: &Inputs, arrival: &[Rational]) -> Option<()> {
        let (mut values, mut at) = (arrival.to_vec(), script.recurrence);
        values.resize(script.variables, Rational::ZERO);
        for _ in 0..MAX_OPS {
            let op = script.ops.get(at).filter(|_| self.rounds.len() < MAX_ROUNDS)?;
            let mut results = op.run(&mut values)?;
            match op {
                Op::Input(source, ..) => match &inputs.sources[*source] {
                    Source::Mark(Mark::Round) => self.rounds.push(values[..arrival.len()].to_vec()),
                    Source::Call(_) => self.results.push((*source, results.pop()?)),
                    _ => {}
                },
                Op::JumpIf(tests, label) if hold(tests, &results) => at = script.labels[*label],
                _ => {}
            }
            at += 1;
        }
        Some(())
    }
}
