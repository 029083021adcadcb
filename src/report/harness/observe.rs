//! What can be seen of an endless run of an excerpt by running its script.

use std::collections::BTreeSet;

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
    /// The variables whose values at the start of the first round a test depends on.
    pub tested: BTreeSet<Var>,
    /// Likewise the results of calls in those rounds, by source.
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
    let decisive = decisive_sources(&script, |at| inputs.sources[at].is_given());
    let given = Trace::of(&script, inputs)?.inputs.into_iter().map(|own| (own.source, own.value));
    let start = given.filter(|own| decisive.contains(&own.0)).collect();
    let mut observed = Observed { start, wrapping: wrapping(&script), ..Observed::default() };
    let tested = observed.follow(&script, inputs, arrival);
    observed.results.retain(|own| tested.contains(&Origin::Result(own.0)));
    let is_tested = |&var: &Var| tested.contains(&Origin::Variable(var));
    observed.tested = (0..arrival.len()).map(Var::new).filter(is_tested).collect();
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

/// What a value was computed from.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Origin {
    Variable(Var),
    /// A call's, with the number of the source.
    Result(usize),
}

impl Observed {
    /// Returns what the tests depend on.
    fn follow(
        &mut self,
        script: &Script,
        inputs: &Inputs,
        arrival: &[Rational],
    ) -> BTreeSet<Origin> {
        let (mut values, mut at) = (arrival.to_vec(), script.recurrence);
        values.resize(script.variables, Rational::ZERO);
        let (mut origins, mut tested) = (vec![BTreeSet::new(); values.len()], BTreeSet::new());
        for _ in 0..MAX_OPS {
            let Some(op) = script.ops.get(at).filter(|_| self.rounds.len() < MAX_ROUNDS) else {
                break;
            };
            let Some(results) = op.run(&mut values) else { break };
            let vars = op.polys().into_iter().flat_map(Poly::vars);
            let read: BTreeSet<Origin> =
                vars.flat_map(|var| &origins[var.index()]).copied().collect();
            match op {
                Op::Input(source, value, _) => match &inputs.sources[*source] {
                    Source::Mark(Mark::Round) => {
                        for at in (0..arrival.len()).filter(|_| self.rounds.is_empty()) {
                            origins[at] = [Origin::Variable(Var::new(at))].into();
                        }
                        self.rounds.push(values[..arrival.len()].to_vec());
                    }
                    Source::Call(_) => {
                        self.results.push((*source, results[0].clone()));
                        value.vars().for_each(|var| {
                            _ = origins[var.index()].insert(Origin::Result(*source))
                        });
                    }
                    _ => {}
                },
                Op::Set(var, _) | Op::Floor(var, ..) => origins[var.index()] = read,
                Op::Guard(_) => tested.extend(read),
                Op::JumpIf(tests, label) if hold(tests, &results) => at = script.labels[*label],
                _ => {}
            }
            at += 1;
        }
        tested
    }
}
