//! What a load tells on a machine: its value lies within its type, and its address within memory.
//!
//! Both are true of every run without undefined behaviour. But a loop that ends only because a
//! counter runs out of its type, or out of its array, is a bug to a programmer. So each fact is left
//! out where the code suggests that.

use std::collections::HashMap;

use itertools::Itertools;
use petgraph::graph::DiGraph;
use rustc_hash::{FxHashMap, FxHashSet};

use super::cells::Cells;
use super::dependence::Dependencies;
use super::memory::{Event, Happening, Place, Touch};
use super::narrow::sources;
use super::translator::Translator;
use crate::arith::{Poly, Rational, Var};
use crate::c::flow::{Action, Interval, Test, constant};
use crate::program::Comparison::{AtLeast, AtMost};

#[derive(Default)]
pub(super) struct Bounds {
    /// By the number of a read.
    pub hints: FxHashMap<usize, Vec<Action>>,
    /// The reads that have each kind.
    pub typed: Vec<usize>,
    pub located: Vec<usize>,
    /// A read is not among those, since an exit compares its index.
    pub tests_its_index: bool,
}

impl Bounds {
    /// Whether the facts about a read stay, whether or not its value matters.
    pub fn assumes(&self, read: usize) -> bool {
        self.hints[&read].iter().any(|own| matches!(own, Action::Assume(_)))
    }

    /// The variables in those facts.
    pub fn assumed(&self) -> impl Iterator<Item = Var> {
        let reads = self.located.iter().filter(|&&read| self.assumes(read));
        reads.flat_map(|read| &self.hints[read]).flat_map(Action::reads)
    }
}

fn origin(place: &Place) -> Poly {
    place.address.clone().with_constant(Rational::ZERO)
}

fn within(value: &Poly, range: Interval) -> [Test; 2] {
    [(AtLeast, range.low), (AtMost, range.high)]
        .map(|(how, end)| Test::new(value, how, &constant(end)))
}

/// By variable, whether its values are computed from earlier ones of its own.
fn cyclic(sources: &[Vec<Var>]) -> Vec<bool> {
    let edges =
        sources.iter().zip(0..).flat_map(|(all, to)| all.iter().map(move |from| (from.0, to)));
    let (graph, mut cyclic) = (DiGraph::<(), ()>::from_edges(edges), vec![false; sources.len()]);
    for members in petgraph::algo::kosaraju_scc(&graph) {
        let is_cycle = members.len() > 1 || graph.contains_edge(members[0], members[0]);
        members.iter().for_each(|member| cyclic[member.index()] = is_cycle);
    }
    cyclic
}

impl Translator<'_> {
    /// The loop's stores of anything but a constant, by what their addresses are counted from.
    fn moving_stores(&self) -> HashMap<Poly, Vec<&Place>> {
        let stores = self.events.iter().filter_map(|event| match &event.what {
            Happening::Write { place, value: Some(value) } => {
                (event.in_loop && value.as_constant().is_none()).then_some((origin(place), place))
            }
            _ => None,
        });
        stores.into_group_map()
    }

    /// The variables that the loop moves on from their own values, and that the value is computed from.
    fn counters(&self, value: &Poly, sources: &[Vec<Var>], cyclic: &[bool]) -> FxHashSet<Var> {
        let is_counter = |var: &Var| cyclic[var.index()] && !self.out.passing[var.index()];
        let (mut pending, mut seen) = (value.vars().collect_vec(), FxHashSet::default());
        while let Some(var) = pending.pop() {
            if seen.insert(var) && !is_counter(&var) {
                pending.extend(&sources[var.index()]);
            }
        }
        seen.retain(|var| is_counter(var) && self.changed.contains(var));
        seen
    }

    /// Whether the loop's own condition starts by comparing numbers, none of them read from a moving place.
    fn is_counted(&self, sources: &[Vec<Var>], cyclic: &[bool]) -> bool {
        let Some(&((routine, at), ref test, true)) = self.exits.iter().min_by_key(|exit| exit.0)
        else {
            return false;
        };
        let line = |position| self.base.unit(routine).sources.place(position).line;
        let (mut pending, mut read) = (test.vars().collect_vec(), FxHashSet::default());
        while let Some(var) = pending.pop() {
            if read.insert(var) {
                pending.extend(&sources[var.index()]);
            }
        }
        let is_sentinel = |event: &Event| match &event.what {
            Happening::Read { place, result, .. } => {
                read.contains(result) && !self.counters(&place.address, sources, cyclic).is_empty()
            }
            _ => false,
        };
        !self.region.is_recursion
            && line(self.base.body(routine).code[at].position)
                == line(self.base.position(self.cycle))
            && !self.events.iter().any(is_sentinel)
    }

    pub fn bounds(&self, cells: &Cells) -> Bounds {
        let (mut bounds, wanted) = (Bounds::default(), self.abstraction);
        if !wanted.type_bounds && !wanted.access_bounds {
            return bounds;
        }
        let (all, sources) = (Dependencies::of(self.base, self.region), sources(&self.out.graph));
        let deciding =
            FxHashSet::from_iter(all.behind_tests(&all.with_conditions(all.exits(self.region))).1);
        let (stores, memory) = (self.moving_stores(), &cells.memory);
        let is_driven = |place: &Place| {
            let mut near = stores.get(&origin(place)).into_iter().flatten();
            near.any(|stored| memory.store_touches(stored, place) == Touch::Surely)
                || cells.drives.by_anything(place, memory)
        };
        let (cyclic, mut moving) = (cyclic(&sources), 0);
        let is_counted = self.is_counted(&sources, &cyclic);
        let ordering = self.exits.iter().filter(|exit| exit.2);
        let compared: FxHashSet<Var> =
            ordering.flat_map(|exit| self.counters(&exit.1, &sources, &cyclic)).collect();
        for (number, event) in self.events.iter().enumerate().filter(|own| own.1.in_loop) {
            let Happening::Read { ref place, result, .. } = event.what else { continue };
            let (own, hints) = (
                &self.out.graph.variables[result.index()],
                bounds.hints.entry(number).or_default(),
            );
            if wanted.type_bounds && own.range != own.machine_range && !is_driven(place) {
                let tests = within(&result.into(), own.machine_range);
                hints.extend(tests.map(|test| Action::Hint(result, test)));
                bounds.typed.push(number);
            }
            let counters = self.counters(&place.address, &sources, &cyclic);
            let moves = place.address.vars().any(|var| {
                self.out.passing[var.index()] || self.changed.contains(&var) || cells.has(var)
            }) || !counters.is_empty();
            let is_tested = is_counted && !counters.is_empty() || !counters.is_disjoint(&compared);
            bounds.tests_its_index |= is_tested;
            if wanted.access_bounds && moves && !is_counted && !is_tested {
                // No object lies at 0, and no address of one wraps.
                let addresses = Interval::new(1, self.address_type().max() - 1);
                let tests = within(&place.address, addresses);
                // A test may get at the value by way of a table or a call, which the slice hides.
                hints.extend(match event.point.is_some_and(|point| deciding.contains(&point)) {
                    true => tests.map(Action::Assume),
                    false => tests.map(|test| Action::Hint(result, test)),
                });
                // A row names the first, which had better be one that moves.
                let first = if counters.is_empty() { bounds.located.len() } else { moving };
                moving += usize::from(!counters.is_empty());
                bounds.located.insert(first, number);
            }
        }
        bounds
    }
}
