//! Puts what the ranges show into the graph: constants, and tests that always go one way.

use rustc_hash::FxHashMap;

use super::graph::{Action, Exit, Graph, Value};
use super::interval::constant;
use super::ranges::Ranges;
use crate::arith::{Poly, Var};

pub(crate) fn fold(graph: &mut Graph, ranges: &Ranges) {
    for (at, block) in graph.blocks.iter_mut().enumerate() {
        let Some(bounds) = &ranges.at_start[at] else {
            (block.statements, block.exit) = (Vec::new(), Exit::Halt);
            continue;
        };
        let points = bounds.iter().filter_map(|(var, range)| Some((*var, range.as_point()?)));
        let mut known: FxHashMap<Var, Poly> = points.map(|(var, at)| (var, constant(at))).collect();
        let simplify = |poly: &mut Poly, known: &FxHashMap<Var, Poly>| {
            if let Some(simpler) = poly.substitute(|var| known.get(&var)) {
                *poly = simpler;
            }
        };
        let mut numbers = 0..;
        block.statements.retain_mut(|statement| {
            let doubtful = numbers
                .next()
                .is_some_and(|number| ranges.doubtful[at].binary_search(&number).is_ok());
            statement.action.polys_mut().for_each(|poly| simplify(poly, &known));
            match &statement.action {
                Action::Set(var, Value::Poly(value) | Value::Signed(value, _))
                    if value.as_constant().is_some() =>
                {
                    known.insert(*var, value.clone());
                }
                Action::Set(var, _) => drop(known.remove(var)),
                _ => return doubtful,
            }
            true
        });
        match &mut block.exit {
            Exit::Branch(test, _) => simplify(&mut test.0, &known),
            Exit::Call(call) => {
                call.arguments.iter_mut().for_each(|own| simplify(&mut own.1, &known))
            }
            _ => {}
        }
        match (block.exit.targets(), ranges.taken[at]) {
            ([_, ..], [false, false]) => block.exit = Exit::Halt,
            (&[only, _], [true, false]) | (&[_, only], [false, true]) => {
                block.exit = Exit::Jump(only)
            }
            _ => {}
        }
    }
}
