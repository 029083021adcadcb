//! What a verdict takes for granted. Whatever the ranges can prove is left out.

use itertools::Itertools;
use rustc_hash::FxHashSet;

use crate::arith::Var;
use crate::c::flow::{Action, Criterion, Duty, Graph, Mode, Ranges, Statement, Value, slice};
use crate::c::source::{Position, Sources};
use crate::program::{Assumption, Source};

pub(in crate::c) fn assumption(
    kind: &'static str,
    claim: &str,
    places: Vec<Position>,
    sources: &Sources,
) -> Option<Assumption> {
    (!places.is_empty())
        .then(|| Assumption { kind, text: format!("{claim} ({})", sources.cite_all(places)) })
}

/// The statements that may go wrong on a machine.
fn doubtful(graph: &Graph) -> Vec<&Statement> {
    let ranges = Ranges::of(graph, Mode::Machine);
    let blocks = graph.blocks.iter().zip(ranges.doubtful);
    blocks
        .flat_map(|(block, numbers)| numbers.into_iter().map(|at| &block.statements[at]))
        .collect()
}

/// Up to its first overflow, a run on a machine is one over mathematical integers.
pub(in crate::c) fn overflow(sliced: &Graph, sources: &Sources) -> Option<Assumption> {
    let is_signed =
        |statement: &&Statement| matches!(statement.action, Action::Set(_, Value::Signed(..)));
    sliced.statements().find(is_signed)?;
    let places = doubtful(sliced).into_iter().filter(is_signed).map(|statement| statement.position);
    assumption("no-signed-overflow", "there is no signed overflow", places.collect(), sources)
}

pub(super) fn validity(whole: &Graph, sources: &Sources) -> Vec<Assumption> {
    if !whole.statements().any(|statement| matches!(statement.action, Action::Check(..))) {
        return Vec::new();
    }
    let mut graph = whole.clone();
    slice(&mut graph, Criterion { checks: true, ..Criterion::default() });
    let doubtful = doubtful(&graph);
    let claims = [
        (
            Duty::ValidAccess,
            "no-invalid-access",
            "there is no invalid access, and no invalid pointer",
        ),
        (
            Duty::SameObject,
            "same-object",
            "pointers that are ordered or subtracted point into one object",
        ),
    ];
    let open = |(duty, kind, claim): (Duty, &'static str, &str)| {
        let own =
            doubtful.iter().filter(|s| matches!(s.action, Action::Check(own, _) if own == duty));
        assumption(kind, claim, own.map(|statement| statement.position).collect(), sources)
    };
    claims.into_iter().filter_map(open).collect()
}

pub(super) fn order(
    orders: &[(Position, Option<Vec<Var>>)],
    sliced: &Graph,
    sources: &Sources,
) -> Option<Assumption> {
    orders.first()?;
    let read = sliced.statements().flat_map(|statement| statement.action.reads());
    let read: FxHashSet<Var> =
        read.chain(sliced.blocks.iter().flat_map(|block| block.exit.reads())).collect();
    let matters = |vars: &Vec<Var>| vars.iter().any(|var| read.contains(var));
    let places =
        orders.iter().filter(|order| order.1.as_ref().is_none_or(matters)).map(|order| order.0);
    let claim = "operands are evaluated from left to right, and arguments from right to left";
    assumption("evaluation-order", claim, places.collect(), sources)
}

pub(super) fn reliances(reliances: &[(String, Position)], sources: &Sources) -> Vec<Assumption> {
    let groups = reliances.iter().cloned().into_group_map().into_iter();
    let groups = groups.sorted_by(|a, b| (a.1[0], &a.0).cmp(&(b.1[0], &b.0)));
    groups.filter_map(|(claim, places)| assumption("returns", &claim, places, sources)).collect()
}

/// The functions, other than a verifier's, that a real run may have results from.
pub(super) fn results(graph: &Graph, inputs: &[Source], sources: &Sources) -> Vec<Assumption> {
    let called = |statement: &Statement| match statement.action {
        Action::Set(_, Value::Input(number)) => match &inputs[number] {
            Source::Call(own) if !own.name.contains("nondet") && !own.name.ends_with("unknown") => {
                Some((
                    format!("`{}` can give any value that the run needs", own.name),
                    statement.position,
                ))
            }
            _ => None,
        },
        _ => None,
    };
    let all = reliances(&graph.statements().filter_map(called).collect_vec(), sources);
    all.into_iter().map(|assumption| Assumption { kind: "any-result", ..assumption }).collect()
}
