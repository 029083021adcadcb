//! The loops and the cycles of calls in a code base, and where they stand.

use std::path::Path;

use super::ids::Routine;
use super::loops::Loop;
use super::units::Base;
use crate::c::source::Position;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Shape {
    /// With its number among the function's.
    Loop(usize),
    /// The function is the first of those that call each other.
    Recursion,
    /// A cycle may be there that is not seen: the function is not modelled, or may be called again
    /// through a pointer.
    Hidden,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Cycle {
    pub routine: Routine,
    pub shape: Shape,
}

/// Where a cycle stands. Lines and columns count from 1.
pub(crate) struct Spot<'a> {
    pub file: &'a Path,
    pub line: u32,
    pub column: u32,
}

impl Base {
    /// Those of the user's code, in the order of the units.
    pub fn cycles(&self) -> Vec<Cycle> {
        let (mut found, by_pointer) = (Vec::new(), self.recursions_by_pointer());
        for routine in self.defined().filter(|&own| !self.is_library(own)) {
            let (code, info) = (&self.body(routine).code, &self[routine]);
            let leads_back = |(at, own): (usize, &crate::c::ir::Statement)| {
                own.instruction.successors(at).iter().any(|&next| next <= at)
            };
            let has_loops = code.iter().enumerate().any(leads_back);
            let loops = if has_loops { self.flow(routine).loops.len() } else { 0 };
            let is_first = info.recursion.is_some_and(|own| self.recursions[own][0] == routine);
            let shapes =
                (0..loops).map(Shape::Loop).chain(is_first.then_some(Shape::Recursion)).chain(
                    (info.obstacle.is_some() || by_pointer.contains(&routine))
                        .then_some(Shape::Hidden),
                );
            found.extend(shapes.map(|shape| Cycle { routine, shape }));
        }
        found.retain(|&own| !self.unit(own.routine).sources.place(self.position(own)).system);
        found
    }

    pub(in crate::c) fn loop_of(&self, cycle: Cycle) -> Option<&Loop> {
        let Shape::Loop(number) = cycle.shape else { return None };
        Some(&self.flow(cycle.routine).loops[number])
    }

    /// The functions that the cycle passes through.
    pub fn members(&self, cycle: Cycle) -> Vec<Routine> {
        let recursion = self[cycle.routine].recursion.filter(|_| cycle.shape == Shape::Recursion);
        recursion.map_or_else(|| vec![cycle.routine], |own| self.recursions[own].clone())
    }

    pub(in crate::c) fn position(&self, cycle: Cycle) -> Position {
        match self.loop_of(cycle) {
            Some(own) => self.body(cycle.routine).code[own.statements[0]].position,
            None => self.function(cycle.routine).position,
        }
    }

    pub fn spot(&self, cycle: Cycle) -> Spot<'_> {
        let (unit, position) = (self.unit(cycle.routine), self.position(cycle));
        let label = unit.sources.label(position);
        let header = label.path.as_deref().or(label.name.as_deref()).map(Path::new);
        Spot {
            file: header.or(unit.options.path.as_deref()).unwrap_or(Path::new("-")),
            line: unit.sources.place(position).line,
            column: unit.sources.line_at(position).1 as u32 + 1,
        }
    }

    /// Whether the function can run at all, as one from a header often cannot.
    pub fn is_used(&self, routine: Routine) -> bool {
        self.is_open(routine) || self[routine].callers.iter().any(|own| own.0 != routine)
    }
}
