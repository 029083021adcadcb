//! A proof of YES or SAFE as an argument. Steps that only tidy the program are left out.

use itertools::Itertools;

use super::paragraph::{Note, Paragraph};
use super::phrases::list;
use super::replay::Replay;
use super::summaries;
use crate::arith::{Constraint, Poly};
use crate::certificate::{Certificate, Goal, Id, Ranking, Region, Step};
use crate::program::{Location, System};

pub(super) fn argue(certificate: &Certificate, system: &System) -> Option<Vec<Paragraph>> {
    let (mut replay, mut paragraphs) = (Replay::start(&certificate.goal, system)?, Vec::new());
    for step in certificate.steps.iter().map(|step| &step.content) {
        let (first_copy, mut marked) = (replay.state.location_count(), Vec::new());
        match step {
            Step::Rank(ranking) => {
                let first = ranking.functions.first().filter(|own| own.0.index() < first_copy)?;
                marked = replay.state.component(first.0, |id| replay.state.is_marked(id));
            }
            Step::Summarize(located) if replay.state.calls.is_empty() => {
                paragraphs.extend(super::regions::argue(located, &replay))
            }
            Step::Summarize(located) => {
                paragraphs.extend(summaries::argue(located, system));
                if certificate.goal == Goal::Safety {
                    paragraphs.extend(super::regions::argue(&at_loops(located, &replay), &replay));
                }
            }
            Step::Drop(ids) => paragraphs.extend(never_taken(ids, &replay)),
            _ => {}
        }
        replay.apply(step, &mut |_| true)?;
        match step {
            Step::Invariants(facts) => paragraphs
                .extend(facts.iter().filter_map(|(at, facts)| invariant(*at, facts, &replay))),
            Step::Rank(ranking) => paragraphs.push(ranked(ranking, &marked, &replay)),
            Step::Refine { .. } => paragraphs.push(copied(first_copy, &replay)),
            _ => {}
        }
    }
    let ranks = certificate.steps.iter().any(|step| matches!(step.content, Step::Rank(_)));
    paragraphs.push(Paragraph::plain(match certificate.condition(system) {
        Some(condition) => format!("Every run ends if at the start: {condition}"),
        None if certificate.goal == Goal::Safety => {
            "No step that breaks an assertion can be taken.".to_owned()
        }
        None if ranks => "No loop is left, so every run ends.".to_owned(),
        None => "No cycle of steps can be taken, so every run ends.".to_owned(),
    }));
    Some(paragraphs)
}

/// Among calls, the regions at the other locations would bury the summaries.
fn at_loops(regions: &[(Location, Region)], replay: &Replay) -> Vec<(Location, Region)> {
    let heads = replay.state.graph(|_| true).loop_heads(Location::START);
    regions.iter().filter(|entry| heads.get(entry.0.index()) == Some(&true)).cloned().collect()
}

fn note(location: Location, replay: &Replay) -> Note {
    let facts = replay.faithful(location, replay.state.facts(location));
    Note {
        location: replay.state.origin(location),
        name: replay.location(location),
        invariant: (!facts.is_empty()).then(|| replay.conjunction(location, facts)),
        ranking: None,
    }
}

fn invariant(at: Location, facts: &[Constraint], replay: &Replay) -> Option<Paragraph> {
    let facts = Some(replay.faithful(at, facts)).filter(|facts| !facts.is_empty())?;
    Some(Paragraph {
        text: format!("Invariant at {}: {}", replay.location(at), replay.conjunction(at, facts)),
        transitions: replay.origins(replay.state.incoming(at).iter().copied()),
        notes: vec![note(at, replay)],
    })
}

/// The transitions that an invariant rules out; that a guard contradicts itself is no news.
fn never_taken(ids: &[Id], replay: &Replay) -> Option<Paragraph> {
    let state = &replay.state;
    let ruled_out = |id: &Id| state.has(*id) && !state.facts(state[*id].source).is_empty();
    let ids: Vec<Id> = ids.iter().copied().filter(ruled_out).collect();
    (!ids.is_empty()).then(|| Paragraph {
        text: format!("Never taken: {}.", replay.transitions(&ids)),
        notes: ids.iter().map(|&id| state[id].source).unique().map(|at| note(at, replay)).collect(),
        transitions: replay.origins(ids),
    })
}

fn copied(first_copy: usize, replay: &Replay) -> Paragraph {
    let notes: Vec<Note> =
        replay.state.locations().skip(first_copy).map(|at| note(at, replay)).collect();
    let names = list(notes.iter().map(|note| note.name.clone()));
    Paragraph {
        notes,
        ..Paragraph::plain(format!("Tell cases apart by new copies of locations: {names}."))
    }
}

fn ranked(ranking: &Ranking, marked_before: &[Id], replay: &Replay) -> Paragraph {
    let with_function = |(at, phases): &(Location, Vec<Poly>)| {
        let function = phases.iter().map(|phase| replay.poly(*at, phase)).join(", then ");
        Note { ranking: Some(function), ..note(*at, replay) }
    };
    let known =
        ranking.functions.iter().filter(|entry| entry.0.index() < replay.state.location_count());
    let notes: Vec<Note> = known.map(with_function).collect();
    let mut text = String::new();
    for function in notes.iter().filter_map(|note| note.ranking.as_ref()).unique() {
        let owners = notes.iter().filter(|note| note.ranking.as_ref() == Some(function));
        let lead = if text.is_empty() { "Ranking function" } else { "             and" };
        text += &format!("{lead} at {}: {function}\n", list(owners.map(|note| note.name.clone())));
    }
    let existing =
        |ids: &[Id]| ids.iter().copied().filter(|&id| replay.state.has(id)).collect::<Vec<_>>();
    let (falling, bounded) = (existing(&ranking.decreasing), existing(&ranking.bounded));
    let ranked: Vec<Id> =
        marked_before.iter().copied().filter(|&id| !replay.state.is_marked(id)).collect();
    let names = |ids: &[Id]| replay.transitions(ids);
    text += &if !ranking.rates.is_empty() {
        format!(
            "  A step at most multiplies them by {}, and adds to each the one before it.\n  \
             The first is negative on {}, and drags the others down,\n  but the last is at least 0 on {}.",
            ranking.rates.iter().join(", "),
            names(&falling),
            names(&bounded)
        )
    } else if bounded.iter().all(|id| falling.contains(id)) {
        format!("  It never rises, and it falls and is at least 0 on {}.", names(&bounded))
    } else {
        format!(
            "  It never rises, falls on {},\n  and is at least 0 on {}.",
            names(&falling),
            names(&bounded)
        )
    };
    let decisive = ranked.into_iter().filter(|id| falling.contains(id) || bounded.contains(id));
    Paragraph { text, transitions: replay.origins(decisive), notes }
}
