//! An outcome as people read it. The text and the page both show this.

use serde::Serialize;

use super::phrases::{lines, list};
use super::{endless, invariants, terminating};
use crate::budget::Stop;
use crate::certificate::Verdict;
use crate::program::{Location, System};
use crate::prove::{Finding, OpenLoop, Outcome};

/// What a paragraph has to do with a location.
#[derive(Serialize)]
pub(super) struct Note {
    /// The location of the program, whose copy this may be about.
    pub location: Location,
    pub name: String,
    pub invariant: Option<String>,
    pub ranking: Option<String>,
}

#[derive(Default, Serialize)]
pub(super) struct Paragraph {
    pub text: String,
    /// The numbers of the program's transitions that it speaks of.
    pub transitions: Vec<u32>,
    pub notes: Vec<Note>,
}

impl Paragraph {
    pub fn plain(text: impl Into<String>) -> Paragraph {
        Paragraph { text: text.into(), ..Paragraph::default() }
    }
}

pub(super) fn argue(outcome: &Outcome, system: &System) -> Vec<Paragraph> {
    let paragraphs = match &outcome.finding {
        Finding::Open(_, loops, stop) => Some(left_open(loops, *stop, system)),
        Finding::Proof(_) if outcome.verdict() == Verdict::Invariants => {
            Some(invariants::argue(outcome, system))
        }
        Finding::Proof(proof) if proof.witness.is_some() => endless::argue(proof, system),
        Finding::Proof(proof) => terminating::argue(proof, system),
    };
    paragraphs.unwrap_or_else(|| vec![Paragraph::plain("The proof is about another program.")])
}

fn left_open(loops: &[OpenLoop], stop: Stop, system: &System) -> Vec<Paragraph> {
    let note = |&location: &Location| {
        let name = system.names.get(location.index())?.location.clone();
        Some(Note { location, name, invariant: None, ranking: None })
    };
    let paragraph = |open: &OpenLoop| {
        let notes: Vec<Note> = open.locations.iter().filter_map(note).collect();
        let names = list(notes.iter().map(|note| note.name.clone()));
        let on_lines: rustc_hash::FxHashSet<&u32> = open.lines.iter().collect();
        let inside =
            |own: &[u32]| !own.is_empty() && own.iter().all(|line| on_lines.contains(line));
        let transitions = system.transitions.iter().zip(0..).filter(|entry| inside(&entry.0.lines));
        Paragraph {
            text: format!(
                "Left open: the loop at {names} ({}).",
                lines(open.lines.iter().copied())
            ),
            transitions: transitions.map(|entry| entry.1).collect(),
            notes,
        }
    };
    let reason = Paragraph::plain(format!("The search stopped because {stop}."));
    std::iter::once(reason).chain(loops.iter().map(paragraph)).collect()
}
