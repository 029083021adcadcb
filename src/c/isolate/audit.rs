//! What a verdict on one loop takes for granted.

use itertools::Itertools;
use rustc_hash::FxHashSet;

use super::cells::Cell;
use super::memory::{Event, Memory, Touch};
use super::translator::Translator;
use crate::c::base::{Base, Cycle, Shape};
use crate::c::encode::audit::assumption;
use crate::c::source::Position;
use crate::program::Assumption;

/// The kinds of the assumption that says which loop is meant, and of the condition of an `ends if`.
pub(crate) const ONE_LOOP: &str = "one-loop";
pub(crate) const CONDITION: &str = "condition";

pub(super) fn one_loop(base: &Base, cycle: Cycle) -> Assumption {
    let (name, place) =
        (base.name(cycle.routine), base.unit(cycle.routine).sources.cite(base.position(cycle)));
    let text = match cycle.shape {
        Shape::Recursion => format!(
            "only the recursion through `{name}` ({place}) is judged, and the loops and other calls in it end"
        ),
        _ => format!(
            "only the loop in `{name}` ({place}) is judged, and the loops and calls in it end"
        ),
    };
    Assumption::new(ONE_LOOP, text)
}

impl Translator<'_> {
    pub fn names(&self, cells: &[&Cell], wanted: impl Fn(&Cell) -> bool) -> Vec<String> {
        let name = |cell: &&Cell| self.out.graph.variables[cell.var.index()].name.to_string();
        cells.iter().filter(|cell| wanted(cell)).map(name).unique().collect()
    }

    /// The graph is sliced, and reads these cells. `typed` are the reads that are bounded by their type.
    pub fn assumptions(&self, cells: &[&Cell], typed: Vec<Position>) -> Vec<Assumption> {
        let (base, sources) = (self.base, &self.base.unit(self.cycle.routine).sources);
        let quoted = |names: Vec<String>| names.iter().map(|name| format!("`{name}`")).join(", ");
        let about = |kind, names: Vec<String>, text: &dyn Fn(String) -> String| {
            (!names.is_empty()).then(|| Assumption::new(kind, text(quoted(names))))
        };
        let spared = |touch: Touch| self.names(cells, |cell| cell.spared.contains(&touch));
        let memory = Memory { base, objects: &self.objects };
        let is_shared = |cell: &Cell| {
            (base.is_concurrent || self.synchronizes) && memory.is_exposed(&cell.place)
        };
        let readers = self
            .readers
            .iter()
            .filter(|_| self.abstraction.finite_input)
            .map(|&name| name.to_owned())
            .collect();
        let own = [
            about(CONDITION, readers, &|names| format!("{names} reads input only finitely often")),
            about(CONDITION, spared(Touch::Perhaps), &|names| {
                format!("{names} changes only where the loop is seen to change it")
            }),
            assumption(
                "no-signed-overflow",
                "no signed overflow changes what is read",
                typed,
                sources,
            ),
            assumption(
                "no-invalid-access",
                "there is no invalid access, and no invalid pointer",
                self.trusting.clone(),
                sources,
            ),
            about("strict-aliasing", spared(Touch::ByPunning), &|names| {
                format!("no store to another member or type changes {names}")
            }),
            about("no-data-race", self.names(cells, is_shared), &|names| {
                format!("no thread or signal handler changes {names} meanwhile")
            }),
            assumption(
                "evaluation-order",
                "operands are evaluated from left to right, and arguments from right to left",
                self.unordered(cells),
                sources,
            ),
        ];
        let callees = self.frames.iter().flat_map(|frame| &base[frame.routine].callees);
        let routines = self.frames.iter().map(|frame| frame.routine).chain(callees.copied());
        let of_files = routines.map(|own| base[own].unit).unique();
        let of_files = of_files.flat_map(|unit| &base.units[unit].assumptions).cloned();
        own.into_iter().flatten().chain(of_files).unique_by(|own| own.text.clone()).collect()
    }

    /// Where one operand changes a cell that another uses, or may assign to anything.
    fn unordered(&self, cells: &[&Cell]) -> Vec<Position> {
        let mut found = Vec::new();
        for cell in cells {
            let events =
                |numbers: &[usize]| Vec::from_iter(numbers.iter().map(|&at| &self.events[at]));
            let (reads, changes) = (events(&cell.reads), events(&cell.changes));
            let used: FxHashSet<_> =
                reads.iter().chain(&changes).flat_map(|own| &own.operands).collect();
            let clashes = |change: &&Event| {
                let other =
                    |(group, operand)| used.iter().any(|own| own.0 == group && own.1 != operand);
                change.operands.iter().copied().any(other)
            };
            found.extend(changes.into_iter().filter(clashes).map(|own| own.position));
        }
        for frame in &self.frames {
            let assigning =
                self.base.body(frame.routine).unordered.iter().filter(|own| own.assigns);
            found.extend(assigning.map(|own| frame.position.unwrap_or(own.position)));
        }
        found
    }
}
