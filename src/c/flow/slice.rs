//! Removes the statements and branches that a question does not depend on, by data or by control
//! (Ferrante, Ottenstein and Warren, "The program dependence graph and its use in optimization").

use std::collections::BTreeSet;

use petgraph::graph::{DiGraph, NodeIndex};
use rustc_hash::FxHashMap;

use super::graph::{Action, Block, BlockId, Exit, Graph, Value};
use super::live::{Live, step_back};
use super::order::Order;
use super::tidy::tidy;
use super::vars::Vars;
use crate::arith::Var;

/// What a slice must keep, besides obstacles.
#[derive(Clone, Copy, Default)]
pub(crate) struct Criterion<'a> {
    /// Which loops are reached.
    pub loops: bool,
    /// Whether an assertion is broken.
    pub failures: bool,
    /// The conditions of valid accesses.
    pub checks: bool,
    /// The values of the source's own variables.
    pub declared: bool,
    /// The results that may overflow on a machine.
    pub signed: bool,
    /// That no loop on the way is skipped: it might not end.
    pub passes_loops: bool,
    /// By source of inputs, whether each use of it stays, for a harness that has to count them.
    pub counted: &'a [bool],
}

impl Criterion<'_> {
    fn aims_at(&self, action: &Action, graph: &Graph) -> bool {
        match action {
            Action::Check(..) => self.checks,
            Action::Set(var, _) => self.declared && graph.variables[var.index()].declared,
            _ => false,
        }
    }

    fn keeps(&self, action: &Action, live: &Vars, graph: &Graph) -> bool {
        self.aims_at(action, graph)
            || match action {
                Action::Assume(_) => true,
                Action::Set(_, Value::Signed(..)) if self.signed => true,
                Action::Set(_, Value::Input(source))
                    if self.counted.get(*source) == Some(&true) =>
                {
                    true
                }
                Action::Set(var, _) | Action::Hint(var, _) => live.contains(*var),
                Action::Check(..) | Action::Marker(_) => false,
            }
    }
}

pub(crate) fn slice(graph: &mut Graph, criterion: Criterion) {
    tidy(graph);
    cut_dead_ends(graph, criterion);
    tidy(graph);
    let order = Order::of(graph);
    let mut slicer = Slicer::new(graph, &order, criterion);
    slicer.propagate(graph, &order);
    for id in graph.ids() {
        let kept = slicer.scan(graph, id).1;
        let exit = slicer.trimmed(graph, id);
        let (block, mut kept) = (&mut graph.blocks[id.index()], kept.iter().rev());
        block.statements.retain(|_| kept.next() == Some(&true));
        exit.into_iter().for_each(|exit| block.exit = exit);
        if block.exit.targets().len() > 1 && !slicer.decisive[id.index()] {
            block.exit = slicer.meeting[id.index()].map_or(Exit::Halt, Exit::Jump);
        }
    }
    tidy(graph);
}

/// Ends the run where nothing that the criterion asks about can follow.
fn cut_dead_ends(graph: &mut Graph, criterion: Criterion) {
    let (order, predecessors) = (Order::of(graph), graph.predecessors());
    let is_goal = |id: &BlockId| {
        criterion.loops && order.heads[id.index()]
            || matches!(graph[*id].exit, Exit::Obstacle(_) | Exit::Return(..))
            || criterion.failures && matches!(graph[*id].exit, Exit::Fail)
            || graph[*id].statements.iter().any(|s| criterion.aims_at(&s.action, graph))
    };
    let mut pending: Vec<BlockId> = graph.ids().filter(is_goal).collect();
    let mut leads_on = vec![false; graph.blocks.len()];
    while let Some(id) = pending.pop() {
        if !std::mem::replace(&mut leads_on[id.index()], true) {
            pending.extend(&predecessors[id.index()]);
        }
    }
    for (block, _) in graph.blocks.iter_mut().zip(leads_on).filter(|entry| !entry.1) {
        (block.statements, block.exit) = (Vec::new(), Exit::Halt);
    }
}

struct Slicer<'a> {
    criterion: Criterion<'a>,
    live: Live,
    /// By block: where all ways from it meet again, unless that is the end of the run.
    meeting: Vec<Option<BlockId>>,
    /// By block: those whose exits decide whether it runs.
    deciders: Vec<Vec<BlockId>>,
    /// By block: whether it matters that it runs, and which way it goes on.
    useful: Vec<bool>,
    decisive: Vec<bool>,
    /// By procedure, the results that some call needs.
    returned: FxHashMap<usize, Vars>,
}

impl<'a> Slicer<'a> {
    fn new(graph: &Graph, order: &Order, criterion: Criterion<'a>) -> Slicer<'a> {
        let count = graph.blocks.len();
        let end = NodeIndex::new(count);
        let mut reversed = DiGraph::<(), ()>::with_capacity(count + 1, 2 * count);
        (0..=count).for_each(|_| _ = reversed.add_node(()));
        // A loop that may not end is one more way to the end of the run.
        let endless = criterion.loops || criterion.passes_loops || !criterion.failures;
        let may_end =
            |id: BlockId| graph[id].exit.targets().is_empty() || endless && order.heads[id.index()];
        for id in graph.ids() {
            let onward = graph[id].exit.targets().iter().map(|next| NodeIndex::new(next.index()));
            for next in onward.chain(may_end(id).then_some(end)) {
                reversed.add_edge(next, NodeIndex::new(id.index()), ());
            }
        }
        let tree = petgraph::algo::dominators::simple_fast(&reversed, end);
        let parent = |id: BlockId| tree.immediate_dominator(NodeIndex::new(id.index()));
        let meeting: Vec<Option<BlockId>> = graph
            .ids()
            .map(|id| parent(id).filter(|&node| node != end).map(|n| BlockId::new(n.index())))
            .collect();
        let mut deciders = vec![Vec::new(); count];
        for id in graph.ids() {
            for &next in graph[id].exit.targets() {
                std::iter::successors(Some(next), |at| meeting[at.index()])
                    .take_while(|&at| Some(at) != meeting[id.index()])
                    .for_each(|at| deciders[at.index()].push(id));
            }
        }
        let (live, unmarked) = (Live(vec![Vars::default(); count]), vec![false; count]);
        // A call stays, and so does each way to return: otherwise a summary would be false.
        let stays = |block: &Block| matches!(block.exit, Exit::Call(_) | Exit::Return(..));
        let (decisive, returned) = (graph.blocks.iter().map(stays).collect(), FxHashMap::default());
        Slicer { criterion, live, meeting, deciders, useful: unmarked, decisive, returned }
    }

    /// A call or a return, with only the arguments and results that matter so far.
    fn trimmed(&self, graph: &Graph, id: BlockId) -> Option<Exit> {
        let matters = |var: &Var, at: BlockId| {
            self.live.0[at.index()].contains(*var)
                || self.criterion.declared && graph.variables[var.index()].declared
        };
        match &graph[id].exit {
            Exit::Call(call) => {
                let mut call = call.clone();
                let [entry, next] = call.targets;
                call.arguments.retain(|argument| matters(&argument.0, entry));
                call.results.retain(|result| matters(result, next));
                Some(Exit::Call(call))
            }
            Exit::Return(procedure, _) => Some(Exit::Return(
                *procedure,
                self.returned.get(procedure).into_iter().flat_map(Vars::iter).collect(),
            )),
            _ => None,
        }
    }

    /// What is live at the start of a block, and from its last statement back, which are kept.
    fn scan(&self, graph: &Graph, id: BlockId) -> (Vars, Vec<bool>) {
        let mut live = self.live.after(graph, id);
        if self.decisive[id.index()] {
            live.extend(self.trimmed(graph, id).as_ref().unwrap_or(&graph[id].exit).reads());
        }
        let keep = |statement: &super::graph::Statement| {
            let kept = self.criterion.keeps(&statement.action, &live, graph);
            if kept {
                step_back(&mut live, &statement.action);
            }
            kept
        };
        let kept = graph[id].statements.iter().rev().map(keep).collect();
        (live, kept)
    }

    fn propagate(&mut self, graph: &Graph, order: &Order) {
        let (predecessors, criterion) = (graph.predecessors(), self.criterion);
        let mut pending: BTreeSet<usize> = (0..order.blocks.len()).collect();
        let ending = |id: BlockId| match graph[id].exit {
            Exit::Return(procedure, _) => Some((procedure, order.rank[id.index()])),
            _ => None,
        };
        let ends: FxHashMap<usize, usize> = graph.ids().filter_map(ending).collect();
        while let Some(rank) = pending.pop_last() {
            let id = order.blocks[rank];
            if let Some(Exit::Call(call)) = self.trimmed(graph, id) {
                let returned = self.returned.entry(call.procedure).or_default();
                let before = returned.count();
                returned.extend(call.results);
                pending.extend(ends.get(&call.procedure).filter(|_| returned.count() > before));
            }
            let (live, kept) = self.scan(graph, id);
            if live != self.live.0[id.index()] {
                self.live.0[id.index()] = live;
                pending.extend(predecessors[id.index()].iter().map(|p| order.rank[p.index()]));
            }
            let useful = kept.contains(&true)
                || self.decisive[id.index()]
                || matches!(graph[id].exit, Exit::Fail | Exit::Obstacle(_))
                || order.heads[id.index()] && (criterion.loops || criterion.passes_loops);
            if useful && !std::mem::replace(&mut self.useful[id.index()], true) {
                for decider in &self.deciders[id.index()] {
                    if !std::mem::replace(&mut self.decisive[decider.index()], true) {
                        pending.insert(order.rank[decider.index()]);
                    }
                }
            }
        }
    }
}
