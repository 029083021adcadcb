//! The facts that lead to a broken assertion.

use std::fmt;

use itertools::Itertools;

use crate::arith::Poly;
use crate::certificate::{Deduction, HornProof};
use crate::program::{Binding, Clauses, Parameter, Program, Wording};
use crate::prove::Outcome;
use crate::report::phrases::list;

/// One step in the derivation that shows Horn clauses to be unsatisfiable.
#[derive(Clone, Debug, PartialEq, Eq, serde::Serialize)]
#[non_exhaustive]
pub struct DerivedFact {
    /// `None` in the last step, which breaks an assertion or answers a query.
    pub predicate: Option<String>,
    /// Integers, `true` and `false`, and `_` for a value whose sort is not modelled.
    pub arguments: Vec<String>,
    /// Where the clause begins.
    pub line: u32,
    /// The clause's name, if it has one.
    pub clause: Option<String>,
    /// The steps that the clause's body uses, counted from 1.
    pub premises: Vec<usize>,
    /// The names and values of the clause's variables.
    pub values: Vec<(String, String)>,
}

impl fmt::Display for DerivedFact {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.predicate.as_deref().unwrap_or("false"))?;
        if !self.arguments.is_empty() {
            write!(f, "({})", self.arguments.join(", "))?;
        }
        match &self.clause {
            Some(name) => write!(f, " by {name} (line {})", self.line)?,
            None => write!(f, " by line {}", self.line)?,
        }
        if !self.premises.is_empty() {
            write!(f, " from {}", self.premises.iter().join(", "))?;
        }
        if !self.values.is_empty() {
            let values = self.values.iter().map(|(name, value)| format!("{name} = {value}"));
            write!(f, " with {}", list(values))?;
        }
        f.write_str(".")
    }
}

/// The deductions must fit the clauses. `None` if a number grows too large.
pub(super) fn facts(
    deductions: &[Deduction],
    clauses: &Clauses,
    wording: &Wording,
) -> Option<Vec<DerivedFact>> {
    let fact = |Deduction { clause: number, values, premises }: &Deduction| {
        let (clause, origin) = (&clauses.clauses[*number], &wording.origins[*number]);
        let shown = |poly: &Poly, boolean: bool| {
            let value = poly.checked_evaluate(values)?;
            Some(if boolean { value.is_positive().to_string() } else { value.to_string() })
        };
        let mut arguments = Vec::new();
        if let Some(head) = &clause.head {
            let mut modelled = head.arguments.iter();
            for parameter in &wording.signatures[head.predicate] {
                arguments.push(match parameter {
                    Parameter::Opaque(_) => "_".to_owned(),
                    _ => shown(modelled.next()?, matches!(parameter, Parameter::Bool))?,
                });
            }
        }
        let binding = |Binding { name, boolean, value }: &Binding| {
            Some((name.clone(), shown(value, *boolean)?))
        };
        Some(DerivedFact {
            predicate: clause
                .head
                .as_ref()
                .map(|head| clauses.predicates[head.predicate].name.clone()),
            arguments,
            line: *clause.lines.first()?,
            clause: origin.name.clone(),
            premises: premises.iter().map(|premise| premise + 1).collect(),
            values: origin.bindings.iter().map(binding).collect::<Option<_>>()?,
        })
    };
    deductions.iter().map(fact).collect()
}

impl Outcome {
    /// For an UNSAFE program that was read from Horn clauses, the facts that break an assertion.
    /// `None` if the proof is a run of its transition system, which [`explain`](Self::explain) tells.
    pub fn horn_derivation(&self, program: &Program) -> Option<Vec<DerivedFact>> {
        match super::fitting(self.certificate()?, program)? {
            (HornProof::Derivation(deductions), clauses) => {
                facts(deductions, clauses, &program.wording)
            }
            _ => None,
        }
    }
}
