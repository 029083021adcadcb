//! A loop as the runs from a real entry reach it: one that stays in it for ever, or a proof that all end.

use std::sync::Arc;

use itertools::Itertools;

use super::judge::Proved;
use crate::c::base::{Base, Cycle, Routine, Shape};
use crate::c::excerpt::{Callers, Excerpt, excerpt};
use crate::certificate::{Certificate, Verdict};
use crate::program::{Mark, Program, Runs, Source, System, Transition};
use crate::prove::{Options, prove};

/// This many entries are looked at, and the runs from this many searched.
const MAX_ENTRIES: usize = 8;
const MAX_SEARCHES: usize = 3;
/// A code base of fewer statements has few loops, and each gets this many times the work.
const SMALL: usize = 3_000;
const SMALL_SHARE: u64 = 8;

/// The inputs and marks of the steps that the run of a NO takes again and again.
pub(crate) fn recurring_sources<'a>(
    certificate: &Certificate,
    system: &'a System,
) -> Option<Vec<&'a Source>> {
    let (witness, inputs) =
        (&certificate.witness.as_ref()?.content, system.context.inputs.as_ref()?);
    // A derived transition has the lines of those that it is made of.
    let numbered = system.transitions.iter().zip(0..).map(|(transition, number)| {
        Arc::new(Transition { lines: vec![number], ..Transition::clone(transition) })
    });
    let numbered = System { transitions: numbered.collect(), ..system.clone() };
    let mut state = certificate.goal.start(&numbered).ok()?;
    certificate.steps.iter().try_for_each(|step| state.apply(&step.content, &mut |_| true)).ok()?;
    let moves = witness.nodes.iter().flat_map(|node| &node.moves);
    let numbers = moves.flat_map(|step| &state[step.transition].lines).unique();
    let sources = numbers.flat_map(|&number| &inputs.recipes[number as usize].inputs);
    Some(sources.map(|input| &inputs.sources[input.0]).collect())
}

/// An excerpt has no other endless runs, so this only guards against a fault in making it.
fn stays_in_the_loop(proved: &Proved) -> bool {
    let found = proved.outcome.certificate().zip(proved.outcome.system(&proved.program));
    let sources = found.and_then(|(certificate, system)| recurring_sources(certificate, system));
    sources.is_some_and(|all| all.contains(&&Source::Mark(Mark::Round)))
}

fn search(program: Program, wanted: Verdict, options: &Options, work: u64) -> Option<Proved> {
    let mut options = options.clone();
    (options.allowance.work, options.only_runs) = (Some(work), wanted == Verdict::No);
    let outcome = prove(&program, &options);
    (outcome.verdict() == wanted).then_some(Proved { program, outcome, legend: None })
}

/// What a spin at the end of the input is told apart from, in the order of preference.
fn programs(base: &Base, callers: &Callers, entry: Routine) -> Vec<Program> {
    let Some(Excerpt { program, reads_input }) = excerpt(base, callers, entry, Runs::Staying)
    else {
        return Vec::new();
    };
    let finite = reads_input.then(|| excerpt(base, callers, entry, Runs::StayingWithFiniteInput));
    let mut all = Vec::from_iter(finite.flatten().map(|own| own.program));
    all.insert(if base.has_exit(callers.cycle) { all.len() } else { 0 }, program);
    all
}

/// NO by a real run that stays in this cycle, or YES if all runs end from the only entry that leads
/// to it. `work` is for the first search, and the others get less.
pub(super) fn from_entry(
    base: &Base,
    cycle: Cycle,
    options: &Options,
    work: u64,
) -> Option<Proved> {
    if cycle.shape == Shape::Hidden {
        return None;
    }
    // All the searches have one deadline.
    let deadline = options.allowance.start().deadline;
    let in_time = || match deadline {
        Some(end) => {
            Some(options.clone().timeout(end.checked_duration_since(std::time::Instant::now())?))
        }
        None => Some(options.clone()),
    };
    let mut work =
        if base.is_smaller_than(SMALL) { work.saturating_mul(SMALL_SHARE) } else { work };
    let callers = Callers::of(base, cycle);
    let entries = callers.entries(base);
    if let Some(whole) = excerpt(base, &callers, *entries.first()?, Runs::All)
        && let Some(proved) = search(whole.program, Verdict::Yes, &in_time()?, work / 2)
    {
        return Some(proved);
    }
    let all = entries.iter().take(MAX_ENTRIES).map(|&entry| programs(base, &callers, entry));
    for programs in all.filter(|own| !own.is_empty()).take(MAX_SEARCHES) {
        for program in programs {
            let found = search(program, Verdict::No, &in_time()?, work);
            if let Some(proved) = found.filter(stays_in_the_loop) {
                return Some(proved);
            }
        }
        work /= 2;
    }
    None
}
