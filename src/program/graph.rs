//! The control-flow graph of a set of transitions.

use petgraph::graph::{DiGraph, NodeIndex};
use petgraph::visit::{Dfs, Reversed};

use super::{Location, Transition};

/// The ends of some transitions, numbered from 0, so that a table for them is no larger than they are.
pub(crate) struct Locations(Vec<Location>);

impl Locations {
    pub fn of<'a>(steps: impl IntoIterator<Item = &'a Transition>) -> Locations {
        let mut ends = Vec::from_iter(steps.into_iter().flat_map(|t| [t.source, t.target]));
        ends.sort_unstable();
        ends.dedup();
        Locations(ends)
    }

    pub fn count(&self) -> usize {
        self.0.len()
    }

    pub fn find(&self, location: Location) -> Option<Location> {
        self.0.binary_search(&location).ok().map(Location::new)
    }

    pub fn number(&self, location: Location) -> Location {
        self.find(location).expect("it is the end of one of the transitions")
    }
}

pub(crate) struct Graph(DiGraph<(), ()>);

fn node(location: Location) -> NodeIndex {
    NodeIndex::new(location.index())
}

impl Graph {
    pub fn new(locations: usize, edges: impl IntoIterator<Item = (Location, Location)>) -> Graph {
        let mut graph = DiGraph::with_capacity(locations, 0);
        for _ in 0..locations {
            graph.add_node(());
        }
        graph.extend_with_edges(edges.into_iter().map(|(from, to)| (node(from), node(to))));
        Graph(graph)
    }

    /// By location, the number of its strongly connected component. Edges never lead to a lower one.
    pub fn components(&self) -> Vec<usize> {
        let mut numbers = vec![0; self.0.node_count()];
        // Unlike its `tarjan_scc`, this one of petgraph does not recurse.
        for (number, members) in petgraph::algo::kosaraju_scc(&self.0).iter().rev().enumerate() {
            members.iter().for_each(|member| numbers[member.index()] = number);
        }
        numbers
    }

    /// By location, whether a depth-first search from `start` comes back to it while it is open.
    pub fn loop_heads(&self, start: Location) -> Vec<bool> {
        let (mut search, mut heads) = (
            petgraph::visit::DfsPostOrder::new(&self.0, node(start)),
            vec![false; self.0.node_count()],
        );
        while let Some(done) = search.next(&self.0) {
            let open = self
                .0
                .neighbors(done)
                .filter(|next| *next == done || !search.finished.contains(next.index()));
            open.for_each(|head| heads[head.index()] = true);
        }
        heads
    }

    /// By location, whether a path leads there from `start`.
    pub fn reachable_from(&self, start: Location) -> Vec<bool> {
        let mut search = Dfs::new(&self.0, node(start));
        while search.next(&self.0).is_some() {}
        (0..self.0.node_count()).map(|index| search.discovered.contains(index)).collect()
    }

    /// By location, whether a path leads from there to one of `goals`.
    pub fn leading_to(&self, goals: impl IntoIterator<Item = Location>) -> Vec<bool> {
        let mut search = Dfs::empty(&self.0);
        search.stack.extend(goals.into_iter().map(node));
        while search.next(Reversed(&self.0)).is_some() {}
        (0..self.0.node_count()).map(|index| search.discovered.contains(index)).collect()
    }
}
