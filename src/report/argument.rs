//! An outcome as people read it. The text and the page both show this.

use itertools::Itertools;
use rustc_hash::FxHashSet;

use super::paragraph::{Note, Paragraph};
use super::phrases::{lines, list};
use super::{assumptions, endless, invariants, terminating};
use crate::budget::Stop;
use crate::certificate::Verdict;
use crate::program::{Location, Program, System, Transition, View, Wording};
use crate::prove::{Assertions, Finding, Left, OpenLoop, Outcome};

pub(super) fn argue(outcome: &Outcome, program: &Program) -> Vec<Paragraph> {
    if let Some(paragraphs) = super::horn::argue(outcome, program, None) {
        return paragraphs;
    }
    if let Finding::Open(left @ Left { is_encoded: false, .. }, stop) = &outcome.finding {
        let open = left.assertions.iter().flat_map(|own| assertions(own, None));
        let causes = causes(&Wording::describe(&program.wording.approximations));
        return std::iter::once(reason(*stop)).chain(open).chain(causes).collect();
    }
    let paragraphs = outcome.system(program).and_then(|system| match &outcome.finding {
        Finding::Open(left, stop) => Some(left_open(left, *stop, system, program)),
        Finding::Proof(proof) => {
            let mut paragraphs = match outcome.verdict() {
                Verdict::Invariants => invariants::argue(outcome, system),
                _ if proof.witness.is_some() => endless::argue(proof, system)?,
                _ => terminating::argue(proof, system)?,
            };
            let assumed = assumptions::of(proof, system);
            paragraphs.extend(headed("This assumes:", assumed.iter().map(|entry| &entry.text)));
            Some(paragraphs)
        }
    });
    paragraphs.unwrap_or_else(|| vec![Paragraph::plain("The proof is about another program.")])
}

/// A line for each item, unless there is none.
fn headed<'a>(heading: &str, items: impl Iterator<Item = &'a String>) -> Option<Paragraph> {
    let text: String = items.unique().map(|item| format!("\n  - {item}")).collect();
    (!text.is_empty()).then(|| Paragraph::plain(format!("{heading}{text}")))
}

/// The numbers of the transitions that lie wholly on these lines.
pub(super) fn transitions_on<'a>(
    lines: impl IntoIterator<Item = &'a u32>,
    system: &System,
) -> Vec<u32> {
    let lines: FxHashSet<&u32> = lines.into_iter().collect();
    let inside = |own: &[u32]| !own.is_empty() && own.iter().all(|line| lines.contains(line));
    let numbered = system.transitions.iter().zip(0..);
    numbered.filter(|entry| inside(&entry.0.lines)).map(|entry| entry.1).collect()
}

fn reason(stop: Stop) -> Paragraph {
    Paragraph::plain(format!("The search stopped because {stop}."))
}

fn causes(inexact: &[String]) -> Option<Paragraph> {
    headed("Taken as any value, which may be the cause:", inexact.iter())
}

fn assertions(assertions: &Assertions, system: Option<&System>) -> Vec<Paragraph> {
    let paragraph = |(lead, own): (&str, &Vec<u32>)| {
        let breaks = |step: &Transition| {
            Some(step.target) == system.and_then(|system| system.failure)
                && step.lines.last().is_some_and(|line| own.binary_search(line).is_ok())
        };
        let numbered = system.iter().flat_map(|system| &system.transitions).zip(0..);
        let plural = if own.len() == 1 { "" } else { "s" };
        (!own.is_empty()).then(|| Paragraph {
            text: format!(
                "{lead}: the assertion{plural} at line{plural} {}.",
                own.iter().join(", ")
            ),
            transitions: numbered.filter(|entry| breaks(entry.0)).map(|entry| entry.1).collect(),
            notes: Vec::new(),
        })
    };
    let assumed = headed("This assumes:", assertions.assumptions.iter().map(|entry| &entry.text));
    let both = [("Left open", &assertions.open), ("Proved", &assertions.proved)];
    both.into_iter().filter_map(paragraph).chain(assumed).collect()
}

fn left_open(left: &Left, stop: Stop, system: &System, program: &Program) -> Vec<Paragraph> {
    let inexact = match program.clauses.is_some() && left.view == View::Safety {
        // The search for safety has the clauses themselves, and not only their system.
        true => Wording::describe(&program.wording.approximations),
        false => system.context.approximations.clone(),
    };
    let note = |&location: &Location| {
        let name = system.names.get(location.index())?.location.clone();
        Some(Note { location, name, invariant: None, ranking: None })
    };
    let paragraph = |open: &OpenLoop| {
        let notes: Vec<Note> = open.locations.iter().filter_map(note).collect();
        let names = list(notes.iter().map(|note| note.name.clone()));
        Paragraph {
            text: format!(
                "Left open: the loop at {names} ({}).",
                lines(open.lines.iter().copied())
            ),
            transitions: transitions_on(&open.lines, system),
            notes,
        }
    };
    let (context, open) = (&system.context, left.obstacles.iter().collect::<FxHashSet<_>>());
    let obstacles = context.obstacles.iter().filter(|entry| open.contains(&entry.0));
    let obstacles =
        headed("A run may reach what cannot be judged:", obstacles.map(|entry| &entry.1));
    let loops = left.loops.iter().map(paragraph);
    let assertions = left.assertions.iter().flat_map(|own| assertions(own, Some(system)));
    let open = assertions.chain(obstacles).chain(loops);
    std::iter::once(reason(stop)).chain(open).chain(causes(&inexact)).collect()
}
