//! The loops of a body, nested as in Steensgaard, "Sequentializing program dependence graphs for
//! irreducible programs": a loop is a strongly connected set of statements, its heads are where it
//! is entered, and its inner loops are those that remain without the heads.
//!
//! So a run that stays in a body for ever stays in one loop, and passes its heads for ever.

use petgraph::graph::DiGraph;

use crate::c::ir::Body;

pub(in crate::c) struct Loop {
    /// Both in rising order. The first statement has the position of the loop's keyword.
    pub statements: Vec<usize>,
    pub heads: Vec<usize>,
}

impl Loop {
    pub fn contains(&self, statement: usize) -> bool {
        self.statements.binary_search(&statement).is_ok()
    }
}

pub(in crate::c) struct Flow {
    /// By statement, the reachable ones that it can follow.
    pub predecessors: Vec<Vec<usize>>,
    /// In the order of the source.
    pub loops: Vec<Loop>,
}

impl Flow {
    pub fn of(body: &Body) -> Flow {
        let mut predecessors = vec![Vec::new(); body.code.len()];
        let (mut pending, mut seen) = (vec![0], vec![false; body.code.len()]);
        while let Some(at) = pending.pop() {
            if !std::mem::replace(&mut seen[at], true) {
                for next in body.code[at].instruction.successors(at) {
                    predecessors[next].push(at);
                    pending.push(next);
                }
            }
        }
        let mut flow = Flow { predecessors, loops: Vec::new() };
        let mut open: Vec<Vec<usize>> = vec![(0..seen.len()).filter(|&at| seen[at]).collect()];
        while let Some(statements) = open.pop() {
            for found in flow.loops_among(&statements) {
                let inner =
                    found.statements.iter().filter(|at| found.heads.binary_search(at).is_err());
                open.push(inner.copied().collect());
                flow.loops.push(found);
            }
        }
        flow.loops.sort_by_key(|own| (own.statements[0], std::cmp::Reverse(own.statements.len())));
        flow
    }

    /// The outermost ones.
    fn loops_among(&self, statements: &[usize]) -> Vec<Loop> {
        let edges = statements.iter().enumerate().flat_map(|(to, &at)| {
            let inside = self.predecessors[at].iter().flat_map(|own| statements.binary_search(own));
            inside.map(move |from| (from as u32, to as u32))
        });
        let graph = DiGraph::<(), ()>::from_edges(edges);
        let mut components = petgraph::algo::kosaraju_scc(&graph);
        components.retain(|nodes| nodes.len() > 1 || graph.contains_edge(nodes[0], nodes[0]));
        let as_loop = |nodes: Vec<petgraph::graph::NodeIndex>| {
            let mut own: Vec<usize> = nodes.iter().map(|node| statements[node.index()]).collect();
            own.sort_unstable();
            let is_entered = |&&at: &&usize| {
                at == 0 || self.predecessors[at].iter().any(|from| own.binary_search(from).is_err())
            };
            Loop { heads: own.iter().filter(is_entered).copied().collect(), statements: own }
        };
        components.into_iter().map(as_loop).collect()
    }
}
