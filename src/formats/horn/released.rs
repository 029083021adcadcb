//! The transition system of linear clauses as certificates of version 1 know it. They refer to its
//! transitions by position, so its result must not change.

use rustc_hash::FxHashMap;

use super::ends::{ENTRY, FAILURE};
use crate::arith::{Poly, Var};
use crate::formats::terms::{Sort, Surroundings, Terms};
use crate::formats::too_large;
use crate::program::{Builder, Comparison, Location, System};
use crate::syntax::{Fault, LineCounter, Sexpr, SexprReader};

pub(super) fn read(text: &str) -> Result<System, Fault> {
    let (mut builder, mut signatures) = (Builder::new(), FxHashMap::<String, Vec<Sort>>::default());
    let ends = (builder.location(ENTRY), builder.failure_named(FAILURE));
    let (mut commands, mut lines) = (SexprReader::new(text), LineCounter::default());
    while let Some(command) = commands.next()? {
        match command.items().next().and_then(Sexpr::word).unwrap_or_default() {
            "set-logic" | "set-info" | "set-option" | "get-model" | "get-info" => {}
            "check-sat" | "exit" => break,
            "declare-fun" => {
                let [_, name, parameters, result] =
                    command.exactly("(declare-fun NAME (SORT ...) Bool)")?;
                let sorts = parameters.items().map(Sort::read).collect::<Result<Vec<_>, _>>()?;
                if result.symbol() != Some("Bool")
                    || signatures.insert(name.expect_symbol()?.to_owned(), sorts).is_some()
                {
                    return Err(name.fault("expected a new predicate, whose result is `Bool`"));
                }
                let location = builder.location(name.expect_symbol()?);
                builder.arity(location, parameters.items().count());
            }
            "assert" => clause(
                command.exactly::<2>("(assert CLAUSE)")?[1],
                &signatures,
                &mut builder,
                ends,
                lines.line(text, command.offset()),
            )?,
            _ => return Err(command.fault("this command is not supported among Horn clauses")),
        }
    }
    while let Some(command) = commands.next()? {
        if matches!(command.items().next().and_then(Sexpr::word), Some("assert" | "check-sat")) {
            return Err(command.fault("only one `check-sat`, after all clauses, is supported"));
        }
    }
    builder.arity(ends.0, 0);
    let width = builder.greatest_arity();
    let mut system = builder.finish(ends.0, width);
    for names in &mut system.names {
        names.booleans = signatures
            .get(&names.location)
            .map(|sorts| sorts.iter().map(|&sort| sort == Sort::Bool).collect());
    }
    Ok(system)
}

/// Each way to make the clause false is a step from its body's predicate to its head's.
fn clause(
    source: Sexpr,
    signatures: &FxHashMap<String, Vec<Sort>>,
    builder: &mut Builder,
    (entry, failure): (Location, Location),
    line: u32,
) -> Result<(), Fault> {
    let undeclared = |name: &str| Some(format!("`{name}` is not declared"));
    let mut terms = Terms::new(Surroundings {
        is_location: &|_| false,
        is_constant: &|_| false,
        objection: &undeclared,
    });
    terms.predicates = Some(signatures);
    let holds = terms.condition(source)?;
    terms.rule().require(!holds);
    let applications = std::mem::take(&mut terms.applications);
    for (mut rule, marks) in terms.finish().marked_cases() {
        let side =
            |positive: bool| match &marks
                .iter()
                .filter(|mark| mark.1 == positive)
                .collect::<Vec<_>>()[..]
            {
                [] => Ok(None),
                [mark] if mark.0 < applications.len() => Ok(Some(&applications[mark.0])),
                _ => Err(source
                    .fault("this clause is not linear: it has several predicates on one side")),
            };
        let (body, head) = (side(true)?, side(false)?);
        for (position, argument) in body.iter().flat_map(|body| body.1.iter().enumerate()) {
            let matches = rule.compare(&Var::new(position).into(), Comparison::Equal, argument);
            rule.require(matches);
        }
        let updates: Vec<(Var, Poly)> = head
            .iter()
            .flat_map(|head| head.1.iter().enumerate())
            .map(|(at, value)| (Var::new(at), value.clone()))
            .collect();
        let ends = (
            body.map_or(entry, |body| builder.location(&body.0)),
            head.map_or(failure, |head| builder.location(&head.0)),
        );
        builder.add(rule, ends, &updates, &[line]).ok_or_else(|| too_large(source.offset()))?;
    }
    Ok(())
}
