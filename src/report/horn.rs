//! The model of Horn clauses: a predicate is the facts of any of its location's copies.

use itertools::Itertools;

use super::notation::{Notation, quoted, spell};
use super::replay::Replay;
use crate::arith::{Constraint, Var};
use crate::certificate::Verdict;
use crate::formats::smt_lib_junction;
use crate::program::{Location, Program};
use crate::prove::Outcome;

fn conjunction(facts: &[Constraint], booleans: &[bool], width: usize) -> String {
    let argument = |var: Var| match booleans.get(var.index()) {
        Some(true) => format!("(ite x!{} 1 0)", var.0),
        _ => format!("x!{}", var.0),
    };
    let parts = facts.iter().map(|fact| spell(fact, &argument, Notation::SmtLib));
    let text = smt_lib_junction("and", parts.collect());
    // Positions past the predicate's own hold whatever an earlier one left there.
    let mentioned = |at: &usize| facts.iter().any(|fact| fact.poly().mentions(Var::new(*at)));
    let stale =
        (booleans.len()..width).filter(mentioned).map(|at| format!("(x!{at} Int)")).join("");
    if stale.is_empty() { text } else { format!("(exists ({stale}) {text})") }
}

impl Outcome {
    /// For a SAFE program that was read from Horn clauses, SMT-LIB definitions of the predicates
    /// that satisfy them.
    pub fn horn_model(&self, program: &Program) -> Option<String> {
        let system = self.system(program)?;
        let certificate =
            self.certificate().filter(|_| self.verdict() == Verdict::Safe && system.is_horn())?;
        let state = Replay::whole(certificate, system)?.state;
        let reachable = state.graph(|_| true).reachable_from(Location::START);
        let mut text = "(\n".to_owned();
        for (index, names) in system.names.iter().enumerate() {
            let Some(booleans) = &names.booleans else { continue };
            let parameter = |(at, &boolean): (usize, &bool)| {
                format!("(x!{at} {})", if boolean { "Bool" } else { "Int" })
            };
            let copies = state
                .locations()
                .filter(|&copy| reachable[copy.index()] && state.origin(copy).index() == index);
            let cases = copies.map(|copy| conjunction(state.facts(copy), booleans, system.width));
            text += &format!(
                "  (define-fun {} ({}) Bool {})\n",
                quoted(&names.location),
                booleans.iter().enumerate().map(parameter).join(" "),
                smt_lib_junction("or", cases.collect())
            );
        }
        Some(text + ")\n")
    }
}
