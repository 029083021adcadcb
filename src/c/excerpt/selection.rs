//! Which functions and statements an excerpt has. Its size is bounded, whatever that of the code base.

use std::collections::btree_map::Entry;
use std::collections::{BTreeMap, BTreeSet, VecDeque};

use petgraph::graph::DiGraph;
use rustc_hash::FxHashMap;

use super::entries::Callers;
use crate::c::base::{Base, Callee, Cycle, Routine, Shape};
use crate::c::ir::Operand;

/// In statements, with each call expanded. No function is added beyond the first size, and the
/// excerpt is given up at the second.
const ROOM: usize = 1_500;
const MAX_SIZE: usize = 4_000;
/// With no more callers than these, every way through them is kept, and not only the shortest.
const FEW_CALLERS: usize = 16;

pub(super) struct Selection {
    pub cycle: Cycle,
    pub entry: Routine,
    /// By function and statement, whether a run goes on there.
    pub kept: BTreeMap<Routine, Vec<bool>>,
    /// The functions that the loop calls, also through others.
    pub inside: BTreeSet<Routine>,
    /// Functions that call each other here have the same number.
    pub components: FxHashMap<Routine, usize>,
}

/// By statement, whether a path leads from it to one of the goals.
fn leading_to(base: &Base, routine: Routine, is_goal: impl Fn(usize) -> bool) -> Vec<bool> {
    let predecessors = &base.flow(routine).predecessors;
    let mut pending: Vec<usize> = (0..predecessors.len()).filter(|&at| is_goal(at)).collect();
    let mut leads = vec![false; predecessors.len()];
    while let Some(at) = pending.pop() {
        if !std::mem::replace(&mut leads[at], true) {
            pending.extend(&predecessors[at]);
        }
    }
    leads
}

/// The user's functions that a statement calls, or takes the address of.
fn mentioned(base: &Base, routine: Routine, at: usize) -> impl Iterator<Item = Routine> {
    let operands = base.body(routine).code[at].instruction.operands().into_iter();
    operands.filter_map(move |operand| {
        let Operand::Function(id) = operand else { return None };
        match base[base.routine(base[routine].unit, id)].callee {
            Callee::Defined(own) if !base.is_library(own) => Some(own),
            _ => None,
        }
    })
}

impl Selection {
    pub fn of(base: &Base, callers: &Callers, entry: Routine) -> Option<Selection> {
        let (cycle, way) = (callers.cycle, callers.way_from(entry));
        let (kept, inside, components) = Default::default();
        let mut selection = Selection { cycle, entry, kept, inside, components };
        let mut size = selection.keep_way(base, callers, &way)?;
        let last = *way.last()?;
        let own_loop = base.loop_of(cycle);
        let is_inside =
            |routine, at| routine == last && own_loop.is_none_or(|own| own.contains(at));
        let (mut inner, mut outer) = (VecDeque::new(), VecDeque::new());
        for (place, &routine) in way.iter().enumerate().rev() {
            // The first call of the next function is paid for.
            let mut onward = way.get(place + 1).copied();
            for (at, callee) in selection.calls(base, routine) {
                if onward.take_if(|next| *next == callee).is_none() {
                    let queue = if is_inside(routine, at) { &mut inner } else { &mut outer };
                    queue.push_back((callee, way[..=place].to_vec()));
                }
            }
        }
        selection.inside = selection.expand(base, inner, &mut size)?;
        selection.expand(base, outer, &mut size)?;
        selection.find_components(base);
        Some(selection)
    }

    /// Keeps what can lead to the cycle, and returns its size.
    fn keep_way(&mut self, base: &Base, callers: &Callers, way: &[Routine]) -> Option<usize> {
        let (mut size, mut returns) = (0, false);
        for (place, &routine) in way.iter().enumerate() {
            if base[routine].obstacle.is_some() || base.body(routine).code.len() > 4 * MAX_SIZE {
                return None;
            }
            let next = way.get(place + 1).copied();
            let calls = |at: usize, is_meant: &dyn Fn(Routine) -> bool| matches!(base.called_at(routine, at), Some(Callee::Defined(own)) if is_meant(own));
            let leads_on = |callee: Routine| {
                Some(callee) == next || callers.all.len() <= FEW_CALLERS && callers.contains(callee)
            };
            let own_loop = base.loop_of(self.cycle).filter(|_| next.is_none());
            let keeps_all = returns || next.is_none() && self.cycle.shape == Shape::Recursion;
            let kept = leading_to(base, routine, |at| {
                keeps_all || own_loop.is_some_and(|own| own.contains(at)) || calls(at, &leads_on)
            });
            returns = (1..kept.len()).any(|at| kept[at] && calls(at - 1, &|own| Some(own) == next));
            size += kept.iter().filter(|&&own| own).count();
            self.kept.insert(routine, kept);
            (size <= MAX_SIZE).then_some(())?;
        }
        Some(size)
    }

    fn calls(&self, base: &Base, routine: Routine) -> Vec<(usize, Routine)> {
        let kept = self.kept[&routine].iter().enumerate().filter(|entry| *entry.1);
        kept.flat_map(|(at, _)| mentioned(base, routine, at).map(move |own| (at, own))).collect()
    }

    /// Adds callees, level by level, while there is room. Each comes with the calls under way.
    fn expand(
        &mut self,
        base: &Base,
        mut queue: VecDeque<(Routine, Vec<Routine>)>,
        size: &mut usize,
    ) -> Option<BTreeSet<Routine>> {
        let (mut expanded, mut refused) = (BTreeSet::new(), BTreeSet::new());
        let own_recursion = base[self.cycle.routine].recursion;
        while let Some((routine, mut stack)) = queue.pop_front() {
            let is_shared = self.cycle.shape == Shape::Recursion
                && base[routine].recursion == own_recursion
                && expanded.contains(&routine);
            if is_shared || stack.contains(&routine) || refused.contains(&routine) {
                continue;
            }
            if let Entry::Vacant(place) = self.kept.entry(routine) {
                let length = base.body(routine).code.len();
                let uses = 1 + queue.iter().filter(|own| own.0 == routine).count();
                if base[routine].obstacle.is_some() || *size + uses * length > ROOM {
                    refused.insert(routine);
                    continue;
                }
                place.insert(vec![true; length]);
            }
            *size += self.kept[&routine].iter().filter(|&&own| own).count();
            (*size <= MAX_SIZE).then_some(())?;
            expanded.insert(routine);
            stack.push(routine);
            queue.extend(self.calls(base, routine).into_iter().map(|call| (call.1, stack.clone())));
        }
        Some(expanded)
    }

    fn find_components(&mut self, base: &Base) {
        let mut graph = DiGraph::<Routine, ()>::new();
        let nodes: BTreeMap<_, _> =
            self.kept.keys().map(|&own| (own, graph.add_node(own))).collect();
        for (&caller, &from) in &nodes {
            for &to in self.calls(base, caller).iter().filter_map(|call| nodes.get(&call.1)) {
                graph.add_edge(from, to, ());
            }
        }
        for (number, members) in petgraph::algo::kosaraju_scc(&graph).into_iter().enumerate() {
            self.components.extend(members.into_iter().map(|own| (graph[own], number)));
        }
    }
}
