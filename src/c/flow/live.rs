//! The variables whose values are still to be read.

use std::collections::BTreeSet;

use super::graph::{Action, BlockId, Exit, Graph};
use super::order::Order;
use super::vars::Vars;

/// From what is live after an action to what is live before it.
pub(crate) fn step_back(live: &mut Vars, action: &Action) {
    if let Action::Set(var, _) = action {
        live.remove(*var);
    }
    live.extend(action.reads());
}

/// By block, what is live at its start.
pub(crate) struct Live(pub Vec<Vars>);

impl Live {
    pub fn of(graph: &Graph, order: &Order) -> Live {
        let (mut live, predecessors) =
            (Live(vec![Vars::default(); graph.blocks.len()]), graph.predecessors());
        let mut pending: BTreeSet<usize> = (0..order.blocks.len()).collect();
        while let Some(rank) = pending.pop_last() {
            let id = order.blocks[rank];
            let before = live.before(graph, id, 0);
            if before != live.0[id.index()] {
                live.0[id.index()] = before;
                pending.extend(predecessors[id.index()].iter().map(|p| order.rank[p.index()]));
            }
        }
        live
    }

    /// What is live at the start of one of the block's successors, and is not set on the way there.
    pub fn after(&self, graph: &Graph, id: BlockId) -> Vars {
        if let Exit::Call(call) = &graph[id].exit {
            let [mut entry, mut next] = call.targets.map(|target| self.0[target.index()].clone());
            call.arguments.iter().for_each(|own| entry.remove(own.0));
            call.results.iter().for_each(|&var| next.remove(var));
            return entry.union(&next);
        }
        match *graph[id].exit.targets() {
            [first, second] => self.0[first.index()].union(&self.0[second.index()]),
            [only] => self.0[only.index()].clone(),
            _ => Vars::default(),
        }
    }

    /// What is live before a statement of a block.
    pub fn before(&self, graph: &Graph, id: BlockId, statement: usize) -> Vars {
        let mut live = self.after(graph, id);
        live.extend(graph[id].exit.reads());
        for later in graph[id].statements[statement..].iter().rev() {
            step_back(&mut live, &later.action);
        }
        live
    }
}
