//! Which functions are shared, and not expanded at each call.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

use itertools::Itertools;
use petgraph::graph::{DiGraph, NodeIndex};
use rustc_hash::{FxHashMap, FxHashSet};

use super::flat::Site;
use super::linker::{Callee, FunctionRef, Linker};
use crate::c::ir::{Instruction, Operand};

/// Expansion may add this many statements to those of the functions themselves.
const MAX_ADDED: usize = 60_000;
/// Until that holds, a function with several calls is shared if it expands to more than these.
const SIZE_LIMITS: [usize; 5] = [usize::MAX, 4_000, 400, 40, 0];
/// Whatever its size, it is shared then if this many levels of functions below it each repeat a call.
const MAX_DOUBLINGS: usize = 4;

/// What the analysis of pointers has found out about calls. It only grows.
#[derive(Clone, Default, PartialEq)]
pub(crate) struct Discoveries {
    pub targets: BTreeMap<Site, BTreeSet<FunctionRef>>,
    /// The calls that may be of outside code.
    pub outside: BTreeSet<Site>,
    /// The functions whose address outside code has.
    pub callbacks: BTreeSet<FunctionRef>,
}

/// The functions with a body that one calls, once for each call.
fn callees(linker: &mut Linker, caller: FunctionRef, known: &Discoveries) -> Vec<FunctionRef> {
    let (unit, mut found) = (Arc::clone(&linker.units[caller.unit]), Vec::new());
    let body = unit.functions[caller.id.index()].body.iter().flat_map(|body| &body.code);
    for (at, statement) in body.enumerate() {
        match statement.instruction {
            Instruction::Call { callee: Operand::Function(id), .. } => {
                found.push(FunctionRef { id, ..caller });
            }
            Instruction::Call { .. } => {
                found.extend(known.targets.get(&(caller, at)).into_iter().flatten());
            }
            _ => {}
        }
    }
    let defined = |callee| if let Callee::Defined(own) = callee { Some(own) } else { None };
    found.into_iter().filter_map(|function| defined(linker.resolve(function))).collect()
}

pub(super) fn shared_functions(
    linker: &mut Linker,
    roots: impl Iterator<Item = FunctionRef>,
    known: &Discoveries,
) -> FxHashSet<FunctionRef> {
    let mut graph = DiGraph::<FunctionRef, ()>::new();
    let mut nodes: FxHashMap<FunctionRef, NodeIndex> = FxHashMap::default();
    for root in roots {
        nodes.entry(root).or_insert_with(|| graph.add_node(root));
    }
    let mut next = 0;
    while let Some(&caller) = graph.node_weight(NodeIndex::new(next)) {
        for callee in callees(linker, caller, known) {
            let node = *nodes.entry(callee).or_insert_with(|| graph.add_node(callee));
            graph.add_edge(NodeIndex::new(next), node, ());
        }
        next += 1;
    }
    let own = |node: NodeIndex| linker.body(graph[node]).code.len();
    let calls = |node| graph.neighbors_directed(node, petgraph::Incoming).take(2).count();
    // Callees come before their callers.
    let components = petgraph::algo::kosaraju_scc(&graph);
    let mut doublings = vec![0; graph.node_count()];
    for &node in components.iter().flatten() {
        let callees = graph.neighbors(node).filter(|&callee| graph[callee].unit == 0).counts();
        let below = callees.into_iter().map(|(own, n)| doublings[own.index()] + usize::from(n > 1));
        doublings[node.index()] = below.max().unwrap_or(0);
    }
    let mut shared = FxHashSet::default();
    for limit in SIZE_LIMITS {
        let (mut sizes, mut total) = (vec![0usize; graph.node_count()], 0usize);
        shared.clear();
        for (node, others) in components.iter().flat_map(|all| all.iter().map(|&n| (n, all.len())))
        {
            let inside = graph.neighbors(node).map(|callee| sizes[callee.index()]);
            let size = inside.fold(own(node), usize::saturating_add);
            let recursive = others > 1 || graph.contains_edge(node, node);
            let is_large =
                size > limit || limit < usize::MAX && doublings[node.index()] >= MAX_DOUBLINGS;
            if recursive || is_large && calls(node) > 1 && graph[node].unit == 0 {
                shared.insert(graph[node]);
            }
            match shared.contains(&graph[node]) || calls(node) == 0 {
                true => total = total.saturating_add(size),
                false => sizes[node.index()] = size,
            }
        }
        if total <= MAX_ADDED + graph.node_indices().map(own).sum::<usize>() {
            break;
        }
    }
    shared
}
