//! Invariants as text, SMT-LIB or ACSL, and the models of Horn clauses.

use crate::arith::{Constraint, Poly, Rational, Var};
use crate::certificate::{State, as_congruence};
use crate::formats::{smt_lib_junction, smt_lib_term};
use crate::program::{Location, Program};
use crate::prove::Outcome;

/// How invariants are written.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Notation {
    /// As conditions of the native syntax.
    Native,
    /// As SMT-LIB terms.
    SmtLib,
    /// As ACSL predicates, for C.
    Acsl,
}

/// What holds whenever a run is at one location.
#[derive(Clone, Debug, PartialEq, Eq, serde::Serialize)]
#[non_exhaustive]
pub struct Invariant {
    /// The location's name.
    pub location: String,
    /// Whether a loop starts there.
    pub loop_head: bool,
    /// The names of the variables there, as the conditions write them.
    pub variables: Vec<String>,
    /// Conditions that all hold. None implies another, as far as the prover can tell.
    pub conditions: Vec<String>,
}

fn quoted(name: &str) -> String {
    format!("|{}|", name.replace(['|', '\\'], ""))
}

pub(super) fn spell(fact: &Constraint, names: &[String], notation: Notation) -> String {
    // ACSL has no powers, and its `^` is another operator.
    let name = |var: Var| names[var.index()].clone();
    let unpowered = |text: String| {
        if notation == Notation::Acsl {
            names.iter().fold(text, |text, name| {
                text.replace(&format!("{name}^2"), &format!("{name}*{name}"))
            })
        } else {
            text
        }
    };
    match (as_congruence(fact), notation) {
        (None, Notation::SmtLib) => format!(
            "({} {} 0)",
            if fact.is_equation() { "=" } else { ">=" },
            smt_lib_term(fact.poly(), names)
        ),
        (None, _) => unpowered(fact.spell(&name)),
        (Some((form, modulus)), Notation::SmtLib) => {
            format!("(= (mod {} {modulus}) 0)", smt_lib_term(&form, names))
        }
        (Some((form, modulus)), Notation::Acsl) => {
            format!("({}) % {modulus} == 0", form.spell(&name))
        }
        (Some((form, modulus)), _) => {
            let (rest, sum): (Rational, Poly) =
                (-form.constant(), form.with_constant(Rational::ZERO));
            let text = if sum.as_var().is_some() {
                sum.spell(&name)
            } else {
                format!("({})", sum.spell(&name))
            };
            format!("{text} mod {modulus} == {}", &rest - &(&rest.div_euclid(&modulus) * &modulus))
        }
    }
}

impl Outcome {
    /// For the outcome of [`invariants`](crate::invariants) on this program, those of each location.
    pub fn invariants(&self, program: &Program, notation: Notation) -> Vec<Invariant> {
        let heads = State::new(program).graph(|_| true).loop_heads(Location::START);
        let describe = |(location, facts): &(Location, Vec<Constraint>)| {
            let names = program.names.get(location.index())?;
            let name = |index| {
                Some(names.variable(Var::new(index)))
                    .map(|name| if notation == Notation::SmtLib { quoted(&name) } else { name })
            };
            let variables: Vec<String> = (0..program.declared).filter_map(name).collect();
            let fits = |fact: &&Constraint| {
                fact.vars()
                    .all(|var| var.index() < variables.len() || as_congruence(fact).is_some())
            };
            let conditions =
                facts.iter().filter(fits).map(|fact| spell(fact, &variables, notation)).collect();
            Some(Invariant {
                location: names.location.clone(),
                loop_head: heads[location.index()],
                variables,
                conditions,
            })
        };
        self.invariants.iter().filter_map(describe).collect()
    }

    /// For a SAFE program that was read from Horn clauses, SMT-LIB definitions of the predicates
    /// that satisfy them.
    pub fn horn_model(&self, program: &Program) -> Option<String> {
        let certificate = self
            .certificate()
            .filter(|_| self.verdict() == crate::Verdict::Safe && program.is_horn())?;
        let mut state = certificate.goal.start(program).ok()?;
        certificate
            .steps
            .iter()
            .try_for_each(|step| state.apply(&step.content, &mut |_| true))
            .ok()?;
        let (reachable, mut text) =
            (state.graph(|_| true).reachable_from(Location::START), "(\n".to_owned());
        for (index, names, booleans) in program
            .names
            .iter()
            .enumerate()
            .filter_map(|(index, names)| Some((index, names, names.booleans.as_ref()?)))
        {
            let parameters: Vec<String> = booleans
                .iter()
                .enumerate()
                .map(|(at, &boolean)| format!("(x!{at} {})", if boolean { "Bool" } else { "Int" }))
                .collect();
            let argument = |at: usize| {
                if booleans.get(at) == Some(&true) {
                    format!("(ite x!{at} 1 0)")
                } else {
                    format!("x!{at}")
                }
            };
            let arguments: Vec<String> = (0..program.width).map(argument).collect();
            let case = |copy: Location| {
                let facts = smt_lib_junction(
                    "and",
                    state
                        .facts(copy)
                        .iter()
                        .map(|fact| spell(fact, &arguments, Notation::SmtLib))
                        .collect(),
                );
                let mentions = |at: &usize| {
                    state.facts(copy).iter().any(|fact| fact.poly().mentions(Var::new(*at)))
                };
                // Positions past the predicate's own hold whatever an earlier one left there.
                let stale: String = (booleans.len()..program.width)
                    .filter(mentions)
                    .map(|at| format!("(x!{at} Int)"))
                    .collect();
                if stale.is_empty() { facts } else { format!("(exists ({stale}) {facts})") }
            };
            let copies = state
                .locations()
                .filter(|&copy| reachable[copy.index()] && state.origin(copy).index() == index);
            let body = smt_lib_junction("or", copies.map(case).collect());
            text += &format!(
                "  (define-fun {} ({}) Bool {body})\n",
                quoted(&names.location),
                parameters.join(" ")
            );
        }
        Some(text + ")\n")
    }
}
