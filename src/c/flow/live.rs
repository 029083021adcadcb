//! The variables whose values are still to be read.

use std::collections::BTreeSet;

use itertools::Itertools;

use super::graph::{Action, BlockId, Exit, Graph};
use super::order::Order;
use crate::arith::Var;

/// Sorted, and small beside the number of variables.
pub(crate) type Vars = Vec<Var>;

pub(super) fn insert(set: &mut Vars, vars: impl Iterator<Item = Var>) {
    for var in vars {
        if let Err(at) = set.binary_search(&var) {
            set.insert(at, var);
        }
    }
}

/// The two ways of a branch differ in few variables, so most of the result is copied.
fn union(first: &[Var], second: &[Var]) -> Vars {
    let is_same = |pair: &(&Var, &Var)| pair.0 == pair.1;
    let start = first.iter().zip(second).take_while(is_same).count();
    let (head, first, second) = (&first[..start], &first[start..], &second[start..]);
    let end = first.iter().rev().zip(second.iter().rev()).take_while(is_same).count();
    let (first, tail) = first.split_at(first.len() - end);
    let middle = itertools::merge(first, &second[..second.len() - end]).dedup();
    [head, &middle.copied().collect_vec(), tail].concat()
}

/// From what is live after an action to what is live before it.
pub(crate) fn step_back(live: &mut Vars, action: &Action) {
    if let Action::Set(var, _) = action
        && let Ok(at) = live.binary_search(var)
    {
        live.remove(at);
    }
    insert(live, action.reads());
}

/// By block, what is live at its start.
pub(crate) struct Live(pub Vec<Vars>);

impl Live {
    pub fn of(graph: &Graph, order: &Order) -> Live {
        let (mut live, predecessors) =
            (Live(vec![Vars::new(); graph.blocks.len()]), graph.predecessors());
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
            let [entry, next] = call.targets.map(|target| self.0[target.index()].iter().copied());
            let entry = entry.filter(|var| call.arguments.iter().all(|own| own.0 != *var));
            let next = next.filter(|var| call.results.binary_search(var).is_err());
            return itertools::merge(entry, next).dedup().collect();
        }
        match *graph[id].exit.targets() {
            [first, second] => union(&self.0[first.index()], &self.0[second.index()]),
            [only] => self.0[only.index()].clone(),
            _ => Vars::new(),
        }
    }

    /// What is live before a statement of a block.
    pub fn before(&self, graph: &Graph, id: BlockId, statement: usize) -> Vars {
        let mut live = self.after(graph, id);
        insert(&mut live, graph[id].exit.reads());
        for later in graph[id].statements[statement..].iter().rev() {
            step_back(&mut live, &later.action);
        }
        live
    }
}
