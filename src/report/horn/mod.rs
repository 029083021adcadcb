//! Proofs about Horn clauses, in the file's names and lines.

mod derivation;
mod fit;
mod model;
mod obligations;

use rustc_hash::FxHashMap;

use super::paragraph::{Note, Paragraph};
use crate::certificate::HornProof;
use crate::program::{Location, Program, System};
use crate::prove::Outcome;
pub use derivation::DerivedFact;
use fit::fitting;
pub(super) use obligations::obligations;

/// Where the clauses are in a system that is drawn.
#[derive(Default)]
struct Drawing<'a> {
    locations: FxHashMap<&'a str, Location>,
    by_line: FxHashMap<u32, Vec<u32>>,
    by_target: FxHashMap<Location, Vec<u32>>,
}

impl<'a> Drawing<'a> {
    fn of(system: &'a System) -> Drawing<'a> {
        let names = system.names.iter().map(|names| names.location.as_str());
        let locations = names.zip((0..).map(Location::new)).collect();
        let mut drawing = Drawing { locations, ..Drawing::default() };
        for (step, number) in system.transitions.iter().zip(0..) {
            drawing.by_target.entry(step.target).or_default().push(number);
            for &line in &step.lines {
                drawing.by_line.entry(line).or_default().push(number);
            }
        }
        drawing
    }

    fn note(&self, name: &str, invariant: Option<String>) -> Vec<Note> {
        let note = |&location| Note { location, name: name.to_owned(), invariant, ranking: None };
        self.locations.get(name).map(note).into_iter().collect()
    }
}

/// `None` unless the outcome has a model or a derivation. The paragraphs point into `drawn`.
pub(super) fn argue(
    outcome: &Outcome,
    program: &Program,
    drawn: Option<&System>,
) -> Option<Vec<Paragraph>> {
    let (proof, clauses) = fitting(outcome.certificate()?, program)?;
    let drawing = drawn.map(Drawing::of).unwrap_or_default();
    let (heading, paragraphs): (_, Vec<Paragraph>) = match proof {
        HornProof::Model(regions) => {
            let paragraph = |definition: model::Definition| {
                let notes = drawing.note(definition.name, Some(definition.body.clone()));
                let into = notes.first().and_then(|note| drawing.by_target.get(&note.location));
                let transitions = into.cloned().unwrap_or_default();
                Paragraph { text: format!("  {definition}"), transitions, notes }
            };
            let definitions = model::of_regions(regions, clauses, &program.wording);
            ("Every clause holds in this model.", definitions.map(paragraph).collect())
        }
        HornProof::Derivation(deductions) => {
            let paragraph = |(fact, number): (DerivedFact, usize)| Paragraph {
                text: format!("  {number}. {fact}"),
                transitions: drawing.by_line.get(&fact.line).cloned().unwrap_or_default(),
                notes: fact.predicate.iter().flat_map(|name| drawing.note(name, None)).collect(),
            };
            let facts = derivation::facts(deductions, clauses, &program.wording)?;
            let numbered = facts.into_iter().zip(1..);
            ("This derivation breaks an assertion.", numbered.map(paragraph).collect())
        }
    };
    Some(std::iter::once(Paragraph::plain(heading)).chain(paragraphs).collect())
}
