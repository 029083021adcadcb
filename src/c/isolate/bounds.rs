//! What a load tells on a machine: its value lies within its type, and its address within memory.
//!
//! Both are true of every run without undefined behaviour. But a loop that ends only because a
//! counter runs out of its type, or out of its array, is a bug to a programmer. So each fact is left
//! out where the code suggests that.

use itertools::Itertools;
use rustc_hash::{FxHashMap, FxHashSet};

use super::cells::Cells;
use super::memory::{Happening, Place, Touch};
use super::translator::Translator;
use crate::arith::{Poly, Var};
use crate::c::base::{Callee, Write};
use crate::c::flow::{Action, Graph, Interval, Test, constant};
use crate::program::Comparison::{AtLeast, AtMost};

/// The calls inside a loop are looked into to this depth for stores that drive a bound.
const DRIVING_DEPTH: usize = 2;

#[derive(Default)]
pub(super) struct Bounds {
    /// By the number of a read.
    pub hints: FxHashMap<usize, Vec<Action>>,
    /// The reads that have each kind.
    pub typed: Vec<usize>,
    pub located: Vec<usize>,
}

fn within(result: Var, value: &Poly, range: Interval) -> [Action; 2] {
    [(AtLeast, range.low), (AtMost, range.high)]
        .map(|(how, end)| Action::Hint(result, Test::new(value, how, &constant(end))))
}

/// By variable, those that its values are computed from.
pub(super) fn sources(graph: &Graph) -> Vec<Vec<Var>> {
    let mut sources = vec![Vec::new(); graph.variables.len()];
    for statement in graph.statements() {
        if let Action::Set(var, _) | Action::Hint(var, _) = statement.action {
            sources[var.index()].extend(statement.action.reads());
        }
    }
    sources
}

impl Translator<'_> {
    /// The stores in or just below the loop that can move a value on and on. `None` if the loop
    /// itself calls code that is not seen.
    fn drives(&self) -> Option<Vec<Write>> {
        let (base, points) = (self.base, self.region.core.iter().copied().sorted().collect_vec());
        let own = points.chunk_by(|a, b| a.0 == b.0);
        let mut drives: Vec<Write> =
            own.flat_map(|all| base.driving(all[0].0, all.iter().map(|own| own.1))).collect();
        let mut callees = Vec::new();
        for callee in points.iter().filter_map(|&(routine, at)| base.called_at(routine, at)) {
            match callee {
                Callee::Defined(own) => callees.push(own),
                Callee::Undefined(_) | Callee::Unknown => return None,
                _ => {}
            }
        }
        for _ in 0..DRIVING_DEPTH {
            let users = callees.iter().copied().filter(|&own| !base.is_library(own)).unique();
            let users = users.collect_vec();
            drives.extend(users.iter().flat_map(|&own| &base[own].drives));
            callees = users.iter().flat_map(|&own| &base[own].callees).copied().collect();
        }
        Some(drives)
    }

    fn is_driven(&self, place: &Place, drives: &Option<Vec<Write>>, cells: &Cells) -> bool {
        let memory = &cells.memory;
        let moves = |event: &super::memory::Event| match &event.what {
            Happening::Write { place: stored, value: Some(value) } => {
                event.in_loop
                    && value.as_constant().is_none()
                    && memory.store_touches(stored, place) == Touch::Surely
            }
            _ => false,
        };
        self.events.iter().any(moves)
            || drives.as_ref().map_or(memory.is_exposed(place), |drives| {
                drives.iter().any(|write| memory.write_touches(write, place) >= Touch::Perhaps)
            })
    }

    /// The variables of the source that the loop changes, and that the value is computed from.
    fn counters(&self, value: &Poly, sources: &[Vec<Var>]) -> FxHashSet<Var> {
        let (mut pending, mut seen) = (value.vars().collect_vec(), FxHashSet::default());
        while let Some(var) = pending.pop() {
            if seen.insert(var) && self.out.passing[var.index()] {
                pending.extend(&sources[var.index()]);
            }
        }
        seen.retain(|var| !self.out.passing[var.index()] && self.changed.contains(var));
        seen
    }

    pub fn bounds(&self, cells: &Cells) -> Bounds {
        let (mut bounds, wanted) = (Bounds::default(), self.abstraction);
        if !wanted.type_bounds && !wanted.access_bounds {
            return bounds;
        }
        let (drives, sources) = (self.drives(), sources(&self.out.graph));
        let ordering = self.exits.iter().filter(|exit| exit.2);
        let compared: FxHashSet<Var> =
            ordering.flat_map(|exit| self.counters(&exit.1, &sources)).collect();
        for (number, event) in self.events.iter().enumerate().filter(|own| own.1.in_loop) {
            let Happening::Read { ref place, result, .. } = event.what else { continue };
            let (own, hints) = (
                &self.out.graph.variables[result.index()],
                bounds.hints.entry(number).or_default(),
            );
            if wanted.type_bounds
                && own.range != own.machine_range
                && !self.is_driven(place, &drives, cells)
            {
                hints.extend(within(result, &result.into(), own.machine_range));
                bounds.typed.push(number);
            }
            let counters = self.counters(&place.address, &sources);
            let moves = !counters.is_empty() || place.address.vars().any(|var| cells.has(var));
            if wanted.access_bounds && moves && counters.is_disjoint(&compared) {
                // No object lies at 0, and no address of one wraps.
                let addresses = Interval::new(1, self.address_type().max() - 1);
                hints.extend(within(result, &place.address, addresses));
                bounds.located.push(number);
            }
        }
        bounds
    }
}
