//! The claims of a model or a derivation as SMT-LIB queries.

use std::collections::BTreeSet;

use crate::arith::{Constraint, Poly, Rational, Var};
use crate::certificate::{Certificate, Claim, Deduction, HornProof};
use crate::formats::{smt_lib_atom, smt_lib_junction, smt_lib_term};
use crate::program::{Clause, Clauses, Program};
use crate::report::phrases::{comment, lines};

fn conjunction(parts: &[Constraint], name: &dyn Fn(Var) -> String) -> String {
    smt_lib_junction("and", parts.iter().map(|part| smt_lib_atom(part, name)).collect())
}

fn query(claim: &Claim) -> String {
    let (hypotheses, name) = (claim.hypotheses(), |var: Var| format!("v{}", var.0));
    let all = hypotheses.iter().chain(claim.excluded.iter().flatten());
    let vars: BTreeSet<Var> = all.flat_map(Constraint::vars).collect();
    let mut text = "(push 1)\n".to_owned();
    text.extend(vars.into_iter().map(|var| format!("(declare-const {} Int)\n", name(var))));
    text.extend(hypotheses.iter().map(|part| format!("(assert {})\n", smt_lib_atom(part, &name))));
    for cube in claim.excluded {
        text += &format!("(assert (not {}))\n", conjunction(cube, &name));
    }
    text + "(check-sat)\n(pop 1)\n"
}

/// The checker's own claims, for one clause at a time so that each can be named.
fn of_model(model: &HornProof, clauses: &Clauses) -> Option<String> {
    let mut single = Clauses { predicates: clauses.predicates.clone(), clauses: Vec::new() };
    let mut text = String::new();
    for (number, clause) in clauses.clauses.iter().enumerate() {
        single.clauses = vec![clause.clone()];
        let (place, mut claims) = (lines(clause.lines.iter().copied()), 0);
        let conclusion = match &clause.head {
            Some(head) => format!("implies a part of {}", clauses.predicates[head.predicate].name),
            None => "is never true".to_owned(),
        };
        let mut record = |claim: &Claim| {
            claims += 1;
            text += &comment(&format!(
                "Clause {number} ({place}), claim {claims}: the body {conclusion}"
            ));
            text += &query(claim);
            true
        };
        model.check(&single, &mut record).ok()?;
    }
    Some(text)
}

/// That each clause applies to its values, and that its body is what its premises conclude.
fn of_derivation(deductions: &[Deduction], clauses: &Clauses) -> Option<String> {
    let term = |poly: &Poly, values: &[Rational]| {
        let number =
            |var: Var| smt_lib_term(&values[var.index()].clone().into(), &|_| String::new());
        smt_lib_term(poly, &number)
    };
    let mut text = String::new();
    for (Deduction { clause, values, premises }, step) in deductions.iter().zip(1..) {
        let Clause { guard, excluded, body, lines: place, .. } = &clauses.clauses[*clause];
        let value = |var: Var| term(&var.into(), values);
        let mut demands = vec![conjunction(guard, &value)];
        demands.extend(excluded.iter().map(|cube| format!("(not {})", conjunction(cube, &value))));
        for (wanted, premise) in body.iter().zip(premises.iter().map(|&at| &deductions[at])) {
            let found = clauses.clauses[premise.clause].head.as_ref()?;
            for (ours, theirs) in wanted.arguments.iter().zip(&found.arguments) {
                demands.push(format!(
                    "(= {} {})",
                    term(ours, values),
                    term(theirs, &premise.values)
                ));
            }
        }
        let place = lines(place.iter().copied());
        text +=
            &comment(&format!("Step {step} of the derivation applies clause {clause} ({place})"));
        let demands = smt_lib_junction("and", demands);
        text += &format!("(push 1)\n(assert (not {demands}))\n(check-sat)\n(pop 1)\n");
    }
    Some(text)
}

/// The queries, if the certificate has a model or a derivation that fits the program.
pub(in crate::report) fn obligations(
    certificate: &Certificate,
    program: &Program,
) -> Option<String> {
    match super::fitting(certificate, program)? {
        (HornProof::Derivation(deductions), clauses) => of_derivation(deductions, clauses),
        (model, clauses) => of_model(model, clauses),
    }
}
