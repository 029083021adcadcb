//! A loop as the runs from a real entry reach it: one that stays in it for ever, or a proof that all end.

use std::sync::Arc;

use itertools::Itertools;

use super::fate::Proved;
use crate::arith::Rational;
use crate::c::base::{Base, Cycle, Routine, Shape};
use crate::c::excerpt::{Callers, excerpt};
use crate::certificate::{Certificate, Verdict};
use crate::program::{Mark, Program, Runs, Source, System, Transition, View};
use crate::prove::{Options, prove};

/// This many entries are looked at, and the runs from this many searched.
const MAX_ENTRIES: usize = 8;
const MAX_SEARCHES: usize = 3;
/// Each loop of a small code base gets this many times the work.
const SMALL_SHARE: u64 = 8;
/// Making a program is work too: no more are made once they have had this many transitions.
const MAX_TRANSITIONS: usize = 120;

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

/// In the order of preference: a spin at the end of the input is a bug, unless nothing could end it.
fn programs(base: &Base, callers: &Callers, entry: Routine) -> Vec<(Runs, Program)> {
    let made = |runs| Some((runs, excerpt(base, callers, entry, (runs, false))?));
    let Some(plain) = made(Runs::Staying) else { return Vec::new() };
    let finite = plain.1.reads_input.then(|| made(Runs::StayingWithFiniteInput));
    let mut all = Vec::from_iter(finite.flatten());
    all.insert(if base.has_exit(callers.cycle) { all.len() } else { 0 }, plain);
    all.into_iter().map(|(runs, own)| (runs, own.program)).collect()
}

fn is_in_range(proved: &Proved) -> bool {
    proved.outcome.certificate().is_some_and(|certificate| certificate.in_range)
}

fn starts_negative(proved: &Proved) -> bool {
    let witness = proved.outcome.certificate().and_then(|own| own.witness.as_ref());
    witness.is_some_and(|own| own.content.start.iter().any(Rational::is_negative))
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
    let share = if base.is_small() { SMALL_SHARE } else { 1 };
    let (mut work, mut room) = (work.saturating_mul(share), MAX_TRANSITIONS * share as usize);
    let callers = Callers::of(base, cycle);
    let entries = callers.entries(base);
    if let Some(whole) = excerpt(base, &callers, *entries.first()?, (Runs::All, false))
        && let Some(proved) = search(whole.program, Verdict::Yes, &in_time()?, work / 2)
    {
        return Some(proved);
    }
    let endless =
        |program, work| search(program, Verdict::No, &in_time()?, work).filter(stays_in_the_loop);
    let all = entries.iter().take(MAX_ENTRIES).map(|&own| (own, programs(base, &callers, own)));
    for (entry, programs) in all.filter(|own| !own.1.is_empty()).take(MAX_SEARCHES) {
        for (runs, program) in programs {
            (room > 0).then_some(())?;
            room = room.saturating_sub(program.system(View::EndlessRuns).transitions.len());
            let Some(found) = endless(program, work) else { continue };
            // A programmer is more easily convinced by a run that needs no negative number.
            let natural =
                starts_negative(&found).then(|| excerpt(base, &callers, entry, (runs, true)));
            let better = natural.flatten().and_then(|own| endless(own.program, work / 4));
            return Some(
                better.filter(|own| is_in_range(own) >= is_in_range(&found)).unwrap_or(found),
            );
        }
        work /= 2;
    }
    None
}
