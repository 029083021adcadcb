//! The model of Horn clauses, as definitions in SMT-LIB.

use std::fmt;

use itertools::Itertools;

use crate::arith::{Constraint, Var};
use crate::certificate::{Certificate, HornProof, Region, Verdict};
use crate::formats::{smt_lib_atom, smt_lib_junction, smt_lib_term};
use crate::program::{Clauses, Location, Parameter, Program, Wording};
use crate::prove::Outcome;
use crate::report::notation::{Notation, quoted, spell};
use crate::report::replay::Replay;

pub(super) struct Definition<'a> {
    pub name: &'a str,
    signature: &'a [Parameter],
    pub body: String,
}

impl fmt::Display for Definition<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut parameters = self.signature.iter().enumerate().map(|(at, sort)| match sort {
            Parameter::Int => format!("(x!{at} Int)"),
            Parameter::Bool => format!("(x!{at} Bool)"),
            Parameter::Opaque(sort) => format!("(x!{at} {sort})"),
        });
        write!(
            f,
            "(define-fun {} ({}) Bool {})",
            quoted(self.name),
            parameters.join(" "),
            self.body
        )
    }
}

/// For each argument that is modelled, its position among all, and whether it is Boolean.
struct Arguments(Vec<(usize, bool)>);

impl Arguments {
    fn of(signature: &[Parameter]) -> Arguments {
        let modelled =
            signature.iter().enumerate().filter(|entry| !matches!(entry.1, Parameter::Opaque(_)));
        Arguments(modelled.map(|(at, sort)| (at, matches!(sort, Parameter::Bool))).collect())
    }

    /// A variable as an integer. Those after the arguments are bound inside the definition.
    fn term(&self, var: Var) -> String {
        match self.0.get(var.index()) {
            Some((at, true)) => format!("(ite x!{at} 1 0)"),
            Some((at, false)) => format!("x!{at}"),
            None => format!("y!{}", var.index() - self.0.len()),
        }
    }

    /// A constraint on one Boolean alone is a literal.
    fn atom(&self, atom: &Constraint) -> String {
        let only = atom.poly().terms().iter().exactly_one().ok().and_then(|term| term.0.as_var());
        let Some((var, &(at, true))) = only.and_then(|var| Some((var, self.0.get(var.index())?)))
        else {
            return smt_lib_atom(atom, &|var| self.term(var));
        };
        let alone = atom.rename(|other| if other == var { Var(0) } else { other });
        match [0, 1].map(|bit: i64| alone.holds_at(&[bit.into()])) {
            [false, true] => format!("x!{at}"),
            [true, false] => format!("(not x!{at})"),
            [always, _] => always.to_string(),
        }
    }

    fn region(&self, Region { quotients, excluded }: &Region) -> String {
        let escapes = |cube: &Vec<Constraint>| {
            let sides = cube.iter().flat_map(Constraint::negation);
            smt_lib_junction("or", sides.map(|side| self.atom(&side)).collect())
        };
        let bindings = quotients.iter().enumerate().map(|(number, (dividend, divisor))| {
            let dividend = smt_lib_term(dividend, &|var| self.term(var));
            format!("(let ((y!{number} (div {dividend} {divisor}))) ")
        });
        let body = smt_lib_junction("and", excluded.iter().map(escapes).collect());
        bindings.chain([body, ")".repeat(quotients.len())]).collect()
    }

    /// The facts of a location in a system of this width.
    fn conjunction(&self, facts: &[Constraint], width: usize) -> String {
        let parts = facts.iter().map(|fact| spell(fact, &|var| self.term(var), Notation::SmtLib));
        let text = smt_lib_junction("and", parts.collect());
        // Positions past the predicate's own hold whatever an earlier one left there.
        let mentioned = |var: &Var| facts.iter().any(|fact| fact.poly().mentions(*var));
        let stale = (self.0.len()..width).map(Var::new).filter(mentioned);
        let stale = stale.map(|var| format!("({} Int)", self.term(var))).join("");
        if stale.is_empty() { text } else { format!("(exists ({stale}) {text})") }
    }
}

pub(super) fn of_regions<'a>(
    regions: &'a [Region],
    clauses: &'a Clauses,
    wording: &'a Wording,
) -> impl Iterator<Item = Definition<'a>> {
    let declared = clauses.predicates.iter().zip(&wording.signatures);
    declared.zip(regions).map(|((predicate, signature), region)| Definition {
        name: &predicate.name,
        signature,
        body: Arguments::of(signature).region(region),
    })
}

/// A predicate is the facts of any of its location's copies.
fn of_steps<'a>(certificate: &Certificate, program: &'a Program) -> Option<Vec<Definition<'a>>> {
    let system = certificate.system(program).ok()?;
    let state = Replay::whole(certificate, system)?.state;
    let reachable = state.graph(|_| true).reachable_from(Location::START);
    let copies = state.locations().filter(|copy| reachable[copy.index()]);
    let copies = copies.into_group_map_by(|&copy| state.origin(copy).index());
    let predicates = system.names.iter().enumerate().filter(|entry| entry.1.booleans.is_some());
    let definitions =
        predicates.zip(&program.wording.signatures).map(|((index, names), signature)| {
            let (arguments, copies) =
                (Arguments::of(signature), copies.get(&index).into_iter().flatten());
            let cases = copies.map(|&copy| arguments.conjunction(state.facts(copy), system.width));
            Definition {
                name: &names.location,
                signature,
                body: smt_lib_junction("or", cases.collect()),
            }
        });
    Some(definitions.collect())
}

impl Outcome {
    /// For a SAFE program that was read from Horn clauses, SMT-LIB definitions of the predicates
    /// that satisfy them.
    pub fn horn_model(&self, program: &Program) -> Option<String> {
        let is_model = self.verdict() == Verdict::Safe && program.clauses.is_some();
        let certificate = self.certificate().filter(|_| is_model)?;
        let definitions = match super::fitting(certificate, program) {
            Some((HornProof::Model(regions), clauses)) => {
                of_regions(regions, clauses, &program.wording).collect()
            }
            _ => of_steps(certificate, program)?,
        };
        let lines = definitions.iter().map(|definition| format!("  {definition}\n"));
        Some(format!("(\n{})\n", lines.collect::<String>()))
    }
}
