//! Outcomes as a web page.

use serde_json::{Value, json};

use super::argument;
use super::document::document;
use super::endless::{self, Moment};
use super::paragraph::Paragraph;
use crate::certificate::{State, Verdict};
use crate::program::{Location, Names, Program, System, Transition, View};
use crate::prove::Outcome;
use crate::syntax::decode;

/// A graph with more locations is shown one part at a time.
const MAX_SHOWN: usize = 30;

/// A page that shows a program's source, its control-flow graph and proofs about it. It is one HTML
/// file, which loads nothing else.
///
/// ```
/// use synth::{Options, Page, Program};
///
/// let source = "vars x  start loop  loop -> loop when x > 0 do x := x - 1";
/// let program = Program::read(source)?;
/// let outcome = synth::prove(&program, &Options::new());
/// let html = Page::new("countdown", source, &program).show(&outcome).to_html();
/// assert!(html.starts_with("<!DOCTYPE html>"));
/// # Ok::<(), synth::Diagnostic>(())
/// ```
#[derive(Debug)]
pub struct Page<'a> {
    title: String,
    source: String,
    program: &'a Program,
    outcomes: Vec<&'a Outcome>,
}

/// By location, its part of the graph: a component with loops, or some locations outside all loops.
fn parts(system: &System) -> Vec<usize> {
    let count = system.names.len();
    if count <= MAX_SHOWN {
        return vec![0; count];
    }
    let component = State::new(system).graph(|_| true).components();
    let mut loops = vec![false; count];
    for step in &system.transitions {
        let number = component[step.source.index()];
        loops[number] |= number == component[step.target.index()];
    }
    let (mut used, mut straight, mut room) = (0, 0, 0);
    let mut part_of = |looping: bool| {
        if !looping && room > 0 {
            room -= 1;
            return straight;
        } else if !looping {
            (straight, room) = (used, MAX_SHOWN - 1);
        }
        used += 1;
        used - 1
    };
    let components = component.iter().max().map_or(0, |last| last + 1);
    let parts: Vec<usize> = loops[..components].iter().map(|&looping| part_of(looping)).collect();
    component.iter().map(|&number| parts[number]).collect()
}

/// Points a paragraph about one view at the same lines and names in the view that is drawn.
fn transfer(paragraph: &mut Paragraph, own: &System, drawn: &System) {
    let steps = paragraph.transitions.iter().filter_map(|&at| own.transitions.get(at as usize));
    paragraph.transitions = argument::transitions_on(steps.flat_map(|step| &step.lines), drawn);
    for note in &mut paragraph.notes {
        let name = own.names.get(note.location.index()).map(|names| &names.location);
        let namesake = drawn.names.iter().rposition(|names| Some(&names.location) == name);
        note.location = namesake.map_or(Location::START, Location::new);
    }
}

impl<'a> Page<'a> {
    /// `source` is the content that `program` was read from.
    pub fn new(title: &str, source: impl AsRef<[u8]>, program: &'a Program) -> Page<'a> {
        let source = decode(source.as_ref()).into_owned();
        Page { title: title.to_owned(), source, program, outcomes: Vec::new() }
    }

    /// Adds an outcome for the program. The first one gives the page its verdict.
    #[must_use]
    pub fn show(mut self, outcome: &'a Outcome) -> Page<'a> {
        self.outcomes.push(outcome);
        self
    }

    /// The content of the file.
    pub fn to_html(&self) -> String {
        let program = self.program;
        let first = self.outcomes.first().and_then(|outcome| outcome.system(program));
        let system = first.unwrap_or_else(|| program.system(View::Whole));
        let transition = |step: &Transition, (guard, updates): (Vec<String>, Vec<String>)| {
            let shown = system.context.shown_lines.as_ref();
            let shown = shown.map_or_else(|| step.lines.clone(), |shown| shown.of(step));
            json!({ "from": step.source, "to": step.target, "lines": step.lines, "shown": shown, "guard": guard, "updates": updates })
        };
        let location =
            |(names, part): (&Names, usize)| json!({ "name": names.location, "part": part });
        let proof = |outcome: &&Outcome| -> Value {
            let mut paragraphs: Vec<Paragraph> = super::horn::argue(outcome, program, Some(system))
                .unwrap_or_else(|| argument::argue(outcome, program));
            if let Some(own) = outcome.system(program).filter(|&own| !std::ptr::eq(own, system)) {
                paragraphs.iter_mut().for_each(|paragraph| transfer(paragraph, own, system));
            }
            json!({ "verdict": outcome.verdict(), "paragraphs": paragraphs })
        };
        let run: Option<Vec<Moment>> = self.outcomes.iter().find_map(|outcome| {
            let own = outcome.system(program).filter(|&own| std::ptr::eq(own, system))?;
            endless::moments(outcome.certificate()?, own)
        });
        let data = json!({
            "title": self.title,
            "verdict": self.outcomes.first().map_or(Verdict::Maybe, |outcome| outcome.verdict()),
            "source": self.source,
            "locations": system.names.iter().zip(parts(system)).map(location).collect::<Value>(),
            "transitions": system.transitions.iter().zip(system.descriptions()).map(|(step, text)| transition(step, text)).collect::<Value>(),
            "proofs": self.outcomes.iter().map(proof).collect::<Value>(),
            "run": run.unwrap_or_default(),
        });
        let scripts = [
            include_str!("../../web/layout.js"),
            include_str!("../../web/graph.js"),
            include_str!("../../web/proof.js"),
        ];
        document(include_str!("../../web/proof.html"), &scripts, &data)
    }
}
