//! Joins blocks that follow each other, and drops the empty and the unreachable ones.

use super::graph::{Block, BlockId, Exit, Graph};
use super::order::Order;

pub(crate) fn tidy(graph: &mut Graph) {
    drop_unreachable(graph);
    skip_empty(graph);
    drop_unreachable(graph);
    join_sequences(graph);
    drop_unreachable(graph);
}

/// Keeps the order of the source.
fn drop_unreachable(graph: &mut Graph) {
    let order = Order::of(graph);
    let mut numbers = Vec::with_capacity(graph.blocks.len());
    let mut kept: Vec<Block> = Vec::with_capacity(order.blocks.len());
    for (block, rank) in std::mem::take(&mut graph.blocks).into_iter().zip(order.rank) {
        numbers.push(BlockId::new(kept.len()));
        kept.extend((rank != usize::MAX).then_some(block));
    }
    for target in kept.iter_mut().flat_map(|block| block.exit.targets_mut()) {
        *target = numbers[target.index()];
    }
    graph.blocks = kept;
}

/// The head of a loop stays, since it carries the loop's position.
fn skip_empty(graph: &mut Graph) {
    let order = Order::of(graph);
    let mut onward: Vec<BlockId> = graph.ids().collect();
    for &id in order.blocks.iter().rev() {
        let block = &mut graph.blocks[id.index()];
        block.exit.targets_mut().iter_mut().for_each(|next| *next = onward[next.index()]);
        match *block.exit.targets() {
            [first, second] if first == second && !matches!(block.exit, Exit::Call(_)) => {
                block.exit = Exit::Jump(first)
            }
            _ => {}
        }
        if let (Exit::Jump(next), []) = (&block.exit, &block.statements[..])
            && !order.heads[id.index()]
        {
            onward[id.index()] = *next;
        }
    }
}

fn join_sequences(graph: &mut Graph) {
    let (order, predecessors) = (Order::of(graph), graph.predecessors());
    for id in order.blocks {
        while let Exit::Jump(next) = graph[id].exit
            && predecessors[next.index()].len() == 1
        {
            let emptied = Block::new(graph[next].position);
            let mut tail = std::mem::replace(&mut graph.blocks[next.index()], emptied);
            let block = &mut graph.blocks[id.index()];
            block.statements.append(&mut tail.statements);
            (block.exit, block.exit_position) = (tail.exit, tail.exit_position);
        }
    }
}
