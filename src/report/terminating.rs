//! A proof of YES as an argument. Steps that only tidy the program are left out.

use std::fmt::Write;

use super::names::{Speller, list};
use crate::certificate::{Certificate, Goal, Id, Ranking, Step};
use crate::program::{Location, Program};

pub(super) fn explain(certificate: &Certificate, program: &Program) -> String {
    let Ok(mut state) = certificate.goal.start(program) else { return super::FOREIGN.to_owned() };
    let mut text = String::new();
    for step in certificate.steps.iter().map(|step| &step.content) {
        let marked: Vec<Id> = match step {
            Step::Rank(_) => state.marked().map(|entry| entry.0).collect(),
            _ => Vec::new(),
        };
        let first_copy = state.location_count();
        text += &before(step, Speller { program, state: &state });
        if state.apply(step, &mut |_| true).is_err() {
            return super::FOREIGN.to_owned();
        }
        let speller = Speller { program, state: &state };
        match step {
            Step::Rank(ranking) => text += &ranked(ranking, &marked, speller),
            Step::Refine { copies, .. } => {
                let names = (0..copies.len())
                    .map(|index| speller.location(Location::new(first_copy + index)));
                let _ =
                    writeln!(text, "Tell cases apart by new copies of locations: {}.", list(names));
            }
            _ => {}
        }
    }
    text + if certificate.goal == Goal::Safety {
        "No step that breaks an assertion can be taken.\n"
    } else if certificate.goal == Goal::Invariants {
        ""
    } else if certificate.steps.iter().any(|step| matches!(step.content, Step::Rank(_))) {
        "No loop is left, so every run ends.\n"
    } else {
        "No cycle of steps can be taken, so every run ends.\n"
    }
}

/// What there is to say of a step while its transitions still exist.
fn before(step: &Step, speller: Speller) -> String {
    let state = speller.state;
    match step {
        Step::Invariants(facts) => {
            let line = |(at, facts): &(Location, Vec<_>)| {
                format!(
                    "Invariant at {}: {}\n",
                    speller.location(*at),
                    speller.conjunction(*at, facts)
                )
            };
            facts
                .iter()
                .filter(|entry| entry.0.index() < state.location_count())
                .map(line)
                .collect()
        }
        Step::Drop(ids) => {
            let ruled_out = ids
                .iter()
                .filter_map(|&id| state.get(id).ok())
                .filter(|t| !state.facts(t.source).is_empty());
            let names = list(ruled_out.map(|transition| speller.transition(transition)));
            if names.is_empty() { names } else { format!("Never taken: {names}.\n") }
        }
        _ => String::new(),
    }
}

fn ranked(ranking: &Ranking, marked_before: &[Id], speller: Speller) -> String {
    let mut groups: Vec<(String, Vec<String>)> = Vec::new();
    for (location, phases) in &ranking.functions {
        let function = phases
            .iter()
            .map(|phase| speller.poly(*location, phase))
            .collect::<Vec<_>>()
            .join(", then ");
        match groups.last_mut().filter(|group| group.0 == function) {
            Some(group) => group.1.push(speller.location(*location)),
            None => groups.push((function, vec![speller.location(*location)])),
        }
    }
    let mut text = String::new();
    for (index, (function, locations)) in groups.into_iter().enumerate() {
        let lead = if index == 0 { "Ranking function" } else { "            and" };
        let _ = writeln!(text, "{lead} at {}: {function}", list(locations));
    }
    let names = |ids: &[Id]| list(ids.iter().map(|&id| speller.transition(&speller.state[id])));
    let unmarked: Vec<Id> =
        marked_before.iter().copied().filter(|&id| !speller.state.is_marked(id)).collect();
    let plain = |id: &Id| ranking.decreasing.contains(id) && ranking.bounded.contains(id);
    let direct: Vec<Id> = unmarked.iter().copied().filter(plain).collect();
    let _ = if !ranking.rates.is_empty() {
        let rates = list(ranking.rates.iter().map(ToString::to_string));
        let (negative, bounded) = (names(&ranking.decreasing), names(&ranking.bounded));
        writeln!(
            text,
            "  A step at most multiplies them by {rates}, and adds to each the one before it.\n  The first is negative on {negative}, and drags the others down,\n  but the last is at least 0 on {bounded}."
        )
    } else if ranking.bounded.iter().all(plain) {
        writeln!(text, "  It never rises, and it falls and is at least 0 on {}.", names(&direct))
    } else {
        let (falls, bounded) = (names(&ranking.decreasing), names(&ranking.bounded));
        writeln!(text, "  It never rises, falls on {falls},\n  and is at least 0 on {bounded}.")
    };
    text
}
