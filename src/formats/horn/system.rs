//! Clauses as a transition system: a predicate is a location, and a clause is a step from its body to
//! its head. With several predicates in the body, there is a step from each that ignores the others.

use std::sync::Arc;

use itertools::Itertools;

use super::ends::{ENTRY, FAILURE};
use super::released;
use crate::arith::{Constraint, Poly, Var};
use crate::program::{
    Application, Builder, Clause, Clauses, Comparison, Encodings, Location, Parameter, Rule,
    System, View, Wording,
};

const OTHER_PREDICATES: &str = "all but one of the predicates in a body";
const TOO_LARGE: &str = "a polynomial that is too large";
/// A step that is over-approximated anyway leaves out the disjunctions beyond this many cases.
const MAX_INEXACT_CASES: usize = 4;

pub(super) struct Source {
    /// A script that says exactly what the clauses do, if there is one.
    pub text: Option<String>,
    pub clauses: Arc<Clauses>,
    pub wording: Arc<Wording>,
}

impl Encodings for Source {
    fn encode(&self, _: View) -> System {
        let released = self.text.as_deref().and_then(|text| released::read(text).ok());
        released.unwrap_or_else(|| self.system())
    }
}

impl Source {
    fn system(&self) -> System {
        let (mut builder, mut causes) = (Builder::new(), self.wording.approximations.clone());
        let (entry, failure) = (builder.location(ENTRY), builder.failure_named(FAILURE));
        builder.arity(entry, 0);
        let mut locations = Vec::new();
        for (predicate, signature) in self.clauses.predicates.iter().zip(&self.wording.signatures) {
            let location = builder.location(&predicate.name);
            builder.arity(location, predicate.booleans.len());
            let kept = signature.iter().positions(|sort| !matches!(sort, Parameter::Opaque(_)));
            let names = kept.map(|at| format!("arg{}", at + 1)).collect_vec();
            builder.name_variables(location, &names.iter().map(String::as_str).collect_vec());
            locations.push(location);
        }
        let place = |applied: Option<&Application>, otherwise: Location| {
            applied.map_or(otherwise, |applied| locations[applied.predicate])
        };
        for clause in &self.clauses.clauses {
            let mut note = |cause| causes.extend(clause.lines.iter().map(|&line| (cause, line)));
            if clause.body.len() > 1 {
                note(OTHER_PREDICATES);
            }
            for source in clause.body.iter().map(Some).pad_using(1, |_| None) {
                let ends = (place(source, entry), place(clause.head.as_ref(), failure));
                let (rule, updates) = step(clause, source);
                if builder.add(rule, ends, &updates, &clause.lines).is_none() {
                    let mut rule = Rule::default();
                    rule.unknown();
                    let updates =
                        updates.iter().map(|update| (update.0, rule.choice().into())).collect_vec();
                    builder.add(rule, ends, &updates, &clause.lines).expect("it has no arithmetic");
                    note(TOO_LARGE);
                }
            }
        }
        let width = builder.greatest_arity();
        let mut system = builder.finish(entry, width);
        for (predicate, location) in self.clauses.predicates.iter().zip(locations) {
            system.names[location.index()].booleans = Some(predicate.booleans.clone());
        }
        system.context.approximations = Wording::describe(&causes);
        system
    }
}

fn step(clause: &Clause, source: Option<&Application>) -> (Rule, Vec<(Var, Poly)>) {
    let mut rule = Rule::default();
    let choices: Vec<Var> = clause.booleans.iter().map(|_| rule.choice()).collect();
    let renamed = |poly: &Poly| poly.rename(|var| choices[var.index()]);
    let holds = |rule: &mut Rule, constraint: &Constraint| {
        let comparison =
            if constraint.is_equation() { Comparison::Equal } else { Comparison::AtLeast };
        rule.compare(&renamed(constraint.poly()), comparison, &Poly::ZERO)
    };
    let is_exact = !clause.approximate && clause.body.len() <= 1;
    if !is_exact {
        rule.unknown();
    }
    let mut guard =
        clause.guard.iter().map(|constraint| holds(&mut rule, constraint)).collect_vec();
    let mut cases = 1;
    for cube in &clause.excluded {
        if is_exact || cases * cube.len() <= MAX_INEXACT_CASES {
            cases *= if is_exact { 1 } else { cube.len() };
            let sides = cube.iter().map(|side| holds(&mut rule, side)).collect_vec();
            guard.push(!rule.and(sides));
        }
    }
    for (position, argument) in source.iter().flat_map(|body| body.arguments.iter().enumerate()) {
        guard.push(rule.compare(&Var::new(position).into(), Comparison::Equal, &renamed(argument)));
    }
    guard.into_iter().for_each(|condition| rule.require(condition));
    let arguments = clause.head.iter().flat_map(|head| &head.arguments);
    (rule, (0..).map(Var::new).zip(arguments.map(renamed)).collect())
}
