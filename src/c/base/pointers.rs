//! The cycles of calls that a function pointer may close.

use petgraph::graph::{DiGraph, NodeIndex};
use rustc_hash::{FxHashMap, FxHashSet};

use super::ids::Routine;
use super::units::Base;
use crate::c::ir::{Instruction, Operand, Scalar};

impl Base {
    /// For each such cycle, its first function that calls through a pointer. A pointer may lead to
    /// any function whose address is taken, and whose parameters have the types of the arguments.
    pub(super) fn recursions_by_pointer(&self) -> FxHashSet<Routine> {
        let mut graph = DiGraph::<(), ()>::new();
        self.routines.iter().for_each(|_| _ = graph.add_node(()));
        let mut signatures: FxHashMap<Vec<Scalar>, NodeIndex> = FxHashMap::default();
        let (node, mut indirect) = (|own: Routine| NodeIndex::new(own.index()), Vec::new());
        for routine in self.defined().filter(|&own| !self.is_library(own)) {
            let (body, function) = (self.body(routine), self.function(routine));
            graph.extend_with_edges(
                self[routine].callees.iter().map(|&to| (node(routine), node(to))),
            );
            let mut signature = |types, graph: &mut DiGraph<(), ()>| {
                *signatures.entry(types).or_insert_with(|| graph.add_node(()))
            };
            if self[routine].addressed {
                let from = signature(function.parameters.clone().unwrap_or_default(), &mut graph);
                graph.add_edge(from, node(routine), ());
            }
            for statement in &body.code {
                if let Instruction::Call { callee, arguments, .. } = &statement.instruction
                    && !matches!(callee, Operand::Function(_))
                {
                    let to =
                        signature(arguments.iter().map(|&a| body.type_of(a)).collect(), &mut graph);
                    graph.add_edge(node(routine), to, ());
                    indirect.push((routine, to));
                }
            }
        }
        let mut component = vec![0; graph.node_count()];
        for (number, members) in petgraph::algo::kosaraju_scc(&graph).into_iter().enumerate() {
            members.into_iter().for_each(|member| component[member.index()] = number);
        }
        let mut seen = FxHashSet::default();
        indirect.retain(|&(own, to)| {
            component[own.index()] == component[to.index()] && seen.insert(component[own.index()])
        });
        indirect.into_iter().map(|entry| entry.0).collect()
    }
}
