//! Proofs about Horn clauses: a model for SAFE, and a derivation for UNSAFE.

use serde::{Deserialize, Serialize};

use super::region::{Region, Situation};
use super::witness::satisfies;
use super::{Judge, fits, require};
use crate::arith::{Rational, Var};
use crate::program::{Application, Clauses};

#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub(crate) enum HornProof {
    /// By predicate, over its arguments.
    Model(Vec<Region>),
    /// The last one applies a clause without a head.
    Derivation(Vec<Deduction>),
}

/// A clause, applied to values.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Deduction {
    pub clause: usize,
    /// For each of its variables.
    pub values: Vec<Rational>,
    /// For each predicate in its body, the earlier deduction that has it as its head.
    pub premises: Vec<usize>,
}

impl HornProof {
    pub fn check(&self, clauses: &Clauses, judge: Judge) -> Result<(), String> {
        match self {
            HornProof::Model(regions) => check_model(regions, clauses, judge),
            HornProof::Derivation(deductions) => check_derivation(deductions, clauses),
        }
    }
}

fn check_model(regions: &[Region], clauses: &Clauses, judge: Judge) -> Result<(), String> {
    require(regions.len() == clauses.predicates.len(), || {
        format!("there are {} predicates", clauses.predicates.len())
    })?;
    let nowhere = Region { excluded: vec![Vec::new()], ..Region::default() };
    for (number, clause) in clauses.clauses.iter().enumerate() {
        let mut known = Situation {
            constraints: clause.guard.clone(),
            excluded: clause.excluded.clone(),
            variables: clause.booleans.len(),
        };
        for Application { predicate, arguments } in &clause.body {
            let argument = |var: Var| arguments[var.index()].clone();
            known.assume(&regions[*predicate], (arguments.len(), &argument))?;
        }
        let (region, arguments) = match &clause.head {
            Some(head) => (&regions[head.predicate], &head.arguments[..]),
            None => (&nowhere, &[][..]),
        };
        let argument = |var: Var| arguments[var.index()].clone();
        let holds = known.ensures(region, (arguments.len(), &argument), judge)?;
        require(holds, || format!("clause {number} is not shown to hold"))?;
    }
    Ok(())
}

fn check_derivation(deductions: &[Deduction], clauses: &Clauses) -> Result<(), String> {
    let mut heads: Vec<Option<(usize, Vec<Rational>)>> = Vec::new();
    for Deduction { clause: number, values, premises } in deductions {
        let clause = clauses.clauses.get(*number).filter(|clause| {
            (clause.booleans.len(), clause.body.len()) == (values.len(), premises.len())
        });
        let clause = clause.ok_or_else(|| format!("there is no such clause {number}"))?;
        require(!clause.approximate, || format!("clause {number} is over-approximated"))?;
        let escapes = |cube: &Vec<_>| {
            let fails = |side: &crate::arith::Constraint| satisfies(values, &[side.opposite()]);
            cube.iter().any(fails)
        };
        let applies = satisfies(values, &clause.guard) && clause.excluded.iter().all(escapes);
        require(applies, || format!("clause {number} does not apply to its values"))?;
        let fact = |Application { predicate, arguments }: &Application| {
            let point = arguments.iter().map(|argument| argument.checked_evaluate(values));
            Ok::<_, String>((*predicate, fits(point.collect::<Option<Vec<_>>>())?))
        };
        for (wanted, &premise) in clause.body.iter().zip(premises) {
            require(heads.get(premise) == Some(&Some(fact(wanted)?)), || {
                format!("a premise of clause {number} has not been derived")
            })?;
        }
        heads.push(clause.head.as_ref().map(fact).transpose()?);
    }
    require(heads.last() == Some(&None), || "the derivation breaks no assertion".to_owned())
}
