//! A depth-first order of the blocks, and the loops that it shows.

use super::graph::{BlockId, Graph};

pub(crate) struct Order {
    /// The reachable blocks. An edge leads to a later one, unless it closes a loop.
    pub blocks: Vec<BlockId>,
    /// By block, its place among those. `usize::MAX` if it is unreachable.
    pub rank: Vec<usize>,
    /// By block, whether an edge that closes a loop leads there. Every cycle has such a block.
    pub heads: Vec<bool>,
}

impl Order {
    pub fn of(graph: &Graph) -> Order {
        let count = graph.blocks.len();
        let (mut seen, mut blocks) = (vec![false; count], Vec::new());
        let mut stack = vec![BlockId::ENTRY];
        seen[0] = true;
        while let Some(&top) = stack.last() {
            // Later code first, so that a loop's body comes before what follows the loop.
            match graph[top].exit.targets().iter().filter(|next| !seen[next.index()]).max() {
                Some(&next) => {
                    seen[next.index()] = true;
                    stack.push(next);
                }
                None => blocks.extend(stack.pop()),
            }
        }
        blocks.reverse();
        let (mut rank, mut heads) = (vec![usize::MAX; count], vec![false; count]);
        blocks.iter().enumerate().for_each(|(place, id)| rank[id.index()] = place);
        for &id in &blocks {
            for next in graph[id].exit.targets() {
                heads[next.index()] |= rank[next.index()] <= rank[id.index()];
            }
        }
        Order { blocks, rank, heads }
    }

    pub fn closes_loop(&self, from: BlockId, to: BlockId) -> bool {
        self.rank[to.index()] <= self.rank[from.index()]
    }
}
