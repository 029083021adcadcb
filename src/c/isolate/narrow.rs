//! From the graph of a region to what bears on the loop.

use rustc_hash::FxHashSet;

use crate::arith::{Poly, Var};
use crate::c::flow::{Action, Block, Criterion, Exit, Graph, Order, Statement, Test, Value, slice};
use crate::program::Comparison;

/// The cause of the unknown value that the fuel gets at each head of the loop.
pub(super) const FUEL: &str = "the rounds of other loops";

/// Keeps only the variables that these depend on. A test of any other can go either way.
pub(super) fn keep_only(graph: &mut Graph, passing: &[bool], mut pending: Vec<Var>) {
    let (sources, mut kept) = (sources(graph), vec![false; graph.variables.len()]);
    while let Some(var) = pending.pop() {
        if !std::mem::replace(&mut kept[var.index()], true) {
            pending.extend(&sources[var.index()]);
        }
    }
    // Other tests of these variables get at them through intermediate values.
    for statement in graph.statements() {
        if let Action::Set(var, _) = statement.action {
            let own = &sources[var.index()];
            kept[var.index()] |= passing[var.index()]
                && !own.is_empty()
                && own.iter().all(|from| kept[from.index()]);
        }
    }
    for block in &mut graph.blocks {
        block.statements.retain(|statement| match statement.action {
            Action::Set(var, _) => kept[var.index()],
            ref other => other.reads().all(|var| kept[var.index()]),
        });
        if let Exit::Branch(test, targets) = &block.exit
            && !test.0.vars().all(|var| kept[var.index()])
        {
            block.exit = Exit::Either(*targets);
        }
    }
}

/// Gives every variable any value of its range at the start.
pub(super) fn start_anywhere(graph: &mut Graph, fuel: Var) {
    let position = graph.blocks[0].position;
    let vars = (0..graph.variables.len()).map(Var::new).filter(|&var| var != fuel);
    let initial = |var| Statement { action: Action::Set(var, Value::Initial(0)), position };
    graph.blocks[0].statements.splice(0..0, vars.map(initial));
}

pub(super) fn is_head(block: &Block, fuel: Var) -> bool {
    let refuels =
        |own: &Statement| matches!(own.action, Action::Set(var, Value::Unknown(_)) if var == fuel);
    block.statements.iter().any(refuels)
}

/// Removes all that has no bearing on how often the heads are passed. A loop that is removed with
/// that counts as ending, which only adds runs.
pub(super) fn slice_for_heads(graph: &mut Graph, fuel: Var) {
    graph.variables[fuel.index()].declared = true;
    slice(graph, Criterion { declared: true, failures: true, ..Criterion::default() });
    graph.variables[fuel.index()].declared = false;
}

/// Makes each round of any other loop cost fuel. There is any amount of it at the start and at each
/// head, so the runs that are left are those in which all other loops end. Returns whether there is one.
pub(super) fn ration(graph: &mut Graph, fuel: Var) -> bool {
    let (order, mut found) = (Order::of(graph), false);
    for (block, _) in graph.blocks.iter_mut().zip(order.heads).filter(|entry| entry.1) {
        if !is_head(block, fuel) {
            let actions = [
                Action::Assume(Test(fuel.into(), Comparison::Greater)),
                Action::Set(fuel, Value::Poly(Poly::from(fuel).plus(-1))),
            ];
            let position = block.position;
            block.statements.splice(0..0, actions.map(|action| Statement { action, position }));
            found = true;
        }
    }
    found
}

/// The variables whose values are read.
pub(super) fn read_variables(graph: &Graph) -> FxHashSet<Var> {
    let tests = graph.blocks.iter().flat_map(|block| block.exit.reads());
    graph.statements().flat_map(|statement| statement.action.reads()).chain(tests).collect()
}

/// By variable, those that its values are computed from.
pub(super) fn sources(graph: &Graph) -> Vec<Vec<Var>> {
    let mut sources = vec![Vec::new(); graph.variables.len()];
    for statement in graph.statements() {
        if let Action::Set(var, _) | Action::Hint(var, _) = statement.action {
            sources[var.index()].extend(statement.action.reads());
        }
    }
    sources
}
